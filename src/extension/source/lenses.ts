import * as vscode from 'vscode';
import { baseName } from '../../model/format';
import { splitLoader } from '../../model/request';
import { withoutIcons } from '../editors';
import { pathOf } from '../targets';
import { requestsIn } from './located-requests';

/** Puts a lens above each inline request. It reads only the document's text. */
export class LensProvider implements vscode.CodeLensProvider, vscode.Disposable {
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onDidChangeCodeLenses = this.changed.event;
  private readonly onSetting = vscode.workspace.onDidChangeConfiguration(
    (event) => event.affectsConfiguration('loaderChain.codeLens') && this.changed.fire(),
  );

  provideCodeLenses(document: vscode.TextDocument): vscode.CodeLens[] {
    if (!vscode.workspace.getConfiguration('loaderChain', document).get('codeLens')) return [];
    return requestsIn(document).map(({ range, request, dependency, loaders }) => {
      const names = loaders
        .map(({ text }) => splitLoader(text).path)
        .map((name) => (/^(\.|\/|\w:)/.test(name) ? baseName(name) : name));
      return new vscode.CodeLens(range, {
        title: withoutIcons(`Show Loader Chain: ${names.join(' ! ') || 'no inline loaders'}`),
        command: 'loaderChain.show',
        arguments: [{ request, dependency, issuer: pathOf(document.uri) }],
      });
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.changed, this.onSetting).dispose();
  }
}
