import * as vscode from 'vscode';
import type { Finding } from '../../model/finding';
import { showError } from '../editors';

const APPLY_COMMAND = 'loaderChain.applyFix';

/** Offers each fix that worked as a Quick Fix, at its finding's place. */
export class QuickFixes implements vscode.CodeActionProvider, vscode.Disposable {
  private readonly registrations: vscode.Disposable;

  constructor(
    private readonly findings: () => Finding[],
    apply: (index: number) => Promise<void>,
  ) {
    const metadata = { providedCodeActionKinds: [vscode.CodeActionKind.QuickFix] };
    this.registrations = vscode.Disposable.from(
      vscode.languages.registerCodeActionsProvider({ scheme: 'file' }, this, metadata),
      vscode.commands.registerCommand(APPLY_COMMAND, (index: number) =>
        apply(index).catch(showError),
      ),
    );
  }

  provideCodeActions(
    _document: unknown,
    _range: unknown,
    { diagnostics }: vscode.CodeActionContext,
  ): vscode.CodeAction[] {
    return this.findings().flatMap(({ message, trial }, index) => {
      const own = diagnostics.filter((it) => it.message === message);
      if (trial?.outcome !== 'works' || own.length === 0) return [];
      const { title } = trial.edit;
      const action = new vscode.CodeAction(title, vscode.CodeActionKind.QuickFix);
      return Object.assign(action, {
        diagnostics: own,
        isPreferred: true,
        command: { title, command: APPLY_COMMAND, arguments: [index] },
      });
    });
  }

  dispose(): void {
    this.registrations.dispose();
  }
}
