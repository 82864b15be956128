import fs from 'node:fs';
import * as vscode from 'vscode';
import type { FileEdit } from '../../model/finding';
import { applyFileEdit, changedMeanwhile, decode, identityOf } from '../../source/edits/apply';
import { unsavedBytes } from '../panel/unsaved';
import { pathOf } from '../targets';
import { hasText, type Snapshot } from './exact-save';

/** What a fix does to one file, in the editor's terms. */
export interface FileChange {
  document: vscode.TextDocument;
  edits: vscode.TextEdit[];
  before: Snapshot;
  after: Snapshot;
}

/** Changes nothing. Throws if the file is no longer the one that the fix was tried on. */
export async function planChange(edit: FileEdit): Promise<FileChange> {
  const document = await documentOf(edit.file);
  const bytes = document.isDirty ? await unsavedBytes(document) : fs.readFileSync(edit.file);
  const fixed = applyFileEdit(edit, bytes);
  if (!fixed) throw changedMeanwhile(edit.file);
  const { text, encoding: detected } = decode(bytes);
  if (!hasText(document, text)) {
    throw new Error(
      `The fix was not applied: the editor does not show the text that ${edit.file} has as ${detected}. ` +
        'Reopen the file with that encoding.',
    );
  }

  // By line and column, since offsets are off where the editor has evened out the line endings.
  const positionAt = (offset: number) => {
    const lines = text.slice(0, offset).split(/\r\n?|\n/);
    return new vscode.Position(lines.length - 1, lines.at(-1)?.length ?? 0);
  };
  const { encoding } = document;
  return {
    document,
    edits: edit.replacements.map((it) =>
      vscode.TextEdit.replace(new vscode.Range(positionAt(it.start), positionAt(it.end)), it.text),
    ),
    before: { text, bytes, encoding },
    after: { text: decode(fixed).text, bytes: fixed, encoding: edit.recodes ? 'utf8' : encoding },
  };
}

/** A linked file may be open under another of its names, and have unsaved text there. */
async function documentOf(file: string): Promise<vscode.TextDocument> {
  const identity = identityOf(file);
  const open = vscode.workspace.textDocuments.filter(
    ({ uri }) => uri.scheme === 'file' && identityOf(pathOf(uri)) === identity,
  );
  const [unsaved, alsoUnsaved] = open.filter(({ isDirty }) => isDirty);
  if (alsoUnsaved) throw changedMeanwhile(file);
  const visible = vscode.window.visibleTextEditors.find(({ document }) => open.includes(document));
  return unsaved ?? visible?.document ?? vscode.workspace.openTextDocument(vscode.Uri.file(file));
}
