import { readFile } from 'node:fs/promises';
import * as vscode from 'vscode';
import type { Edit, Finding } from '../model/finding';
import { applyFileEdit, changedMeanwhile, decode } from '../source/edits/apply';
import { showError, sourceColumn } from './editors';
import { unsavedText } from './panel/unsaved';
import { pathOf } from './targets';

const APPLY = 'loaderChain.applyFix';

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
      vscode.commands.registerCommand(APPLY, (index: number) => apply(index).catch(showError)),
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
        command: { title, command: APPLY, arguments: [index] },
      });
    });
  }

  dispose(): void {
    this.registrations.dispose();
  }
}

/** Makes the edit as one step that Undo takes back, and saves it, since a build reads the disk. */
export async function applyInEditor({ title, files }: Edit): Promise<void> {
  const change = new vscode.WorkspaceEdit();
  const documents: vscode.TextDocument[] = [];
  for (const edit of files) {
    const uri = vscode.Uri.file(edit.file);
    const unsaved = (await unsavedText([edit.file]))?.[edit.file];
    const bytes =
      unsaved === undefined ? await readFile(edit.file) : Buffer.from(unsaved, 'base64');
    const contents = applyFileEdit(edit, bytes);
    if (!contents) throw changedMeanwhile(edit.file);
    if (edit.recodes) {
      change.createFile(uri, { overwrite: true, contents });
      continue;
    }
    // The editor may have evened out the line ends, so offsets would be off.
    const { text } = decode(bytes);
    const at = (offset: number) => {
      const lines = text.slice(0, offset).split(/\r\n?|\n/);
      return new vscode.Position(lines.length - 1, lines.at(-1)?.length ?? 0);
    };
    const document = await vscode.workspace.openTextDocument(uri);
    const evened = (it: string) => it.replace(/\r\n?/g, '\n');
    if (evened(document.getText()) !== evened(text)) throw changedMeanwhile(edit.file);
    documents.push(document);
    for (const it of edit.replacements) {
      change.replace(uri, new vscode.Range(at(it.start), at(it.end)), it.text);
    }
  }
  // Undo works in an editor that has the file.
  for (const document of documents) {
    await vscode.window.showTextDocument(document, sourceColumn(pathOf(document.uri)));
  }
  if (!(await vscode.workspace.applyEdit(change))) {
    throw new Error(`"${title}" could not be applied.`);
  }
  for (const document of documents) await document.save();
}
