import * as vscode from 'vscode';
import { displayText } from '../../host/present/stage-content';
import type { Stage } from '../../host/present/stages';
import { legible } from '../../model/content';
import { baseName } from '../../model/format';
import type { Trace } from '../../model/trace';

const SCHEME = 'loader-chain';

/** Serves a stage's content as a read-only document, for as long as that is open. */
export class StageDocuments implements vscode.Disposable {
  private readonly texts = new Map<string, string>();
  private served = 0;
  private readonly registrations = vscode.Disposable.from(
    vscode.workspace.registerTextDocumentContentProvider(SCHEME, {
      provideTextDocumentContent: ({ query }) =>
        this.texts.get(query) ?? 'This step is no longer kept. Open it from the panel again.',
    }),
    vscode.workspace.onDidCloseTextDocument(
      ({ uri }) => uri.scheme === SCHEME && this.texts.delete(uri.query),
    ),
  );

  /** The editor picks the language by the name's ending. */
  uriFor(trace: Trace, { name, content = { text: '' }, language }: Stage): vscode.Uri {
    const query = `${Date.now()}-${this.served++}`;
    this.texts.set(query, displayText(content));
    const title = `${baseName(trace.resourcePath)} (${name.replaceAll('/', ' ')})`;
    return vscode.Uri.from({
      scheme: SCHEME,
      path: `/${title}.${legible(content) ? language : 'txt'}`,
      query,
    });
  }

  dispose(): void {
    this.registrations.dispose();
  }
}
