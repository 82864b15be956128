import fs from 'node:fs';
import * as vscode from 'vscode';
import type { FileEdit } from '../../model/finding';
import { applyFileEdit, ChangedMeanwhile, decode, identityOf } from '../../source/edits/apply';
import { locationAt } from '../../source/request-position';
import { pathOf } from '../targets';
import { unsavedBytes } from '../unsaved';
import { awaitReload, hasText, type Snapshot } from './exact-save';

/** What a fix does to one file, in the editor's terms. */
export interface FileChange {
  document: vscode.TextDocument;
  before: Snapshot;
  after: Snapshot;
  /** The first line that the fix changes, from 0. */
  line: number;
}

/** Changes nothing. Throws if the file is no longer the one that the fix was tried on. */
export async function planChange(edit: FileEdit): Promise<FileChange> {
  const document = await documentOf(edit.file);
  const bytes = document.isDirty ? await unsavedBytes(document) : fs.readFileSync(edit.file);
  const fixed = applyFileEdit(edit, bytes);
  if (!fixed) throw new ChangedMeanwhile(edit.file);
  const { text, encoding: detected } = decode(bytes);
  const { encoding } = document;
  // The editor may not have heard yet of another program's write.
  await awaitReload(document, { text, encoding });
  if (!hasText(document, text)) {
    throw new Error(
      `The fix was not applied: the editor does not show the text that ${edit.file} has as ${detected}. ` +
        'Reopen the file with that encoding.',
    );
  }

  return {
    document,
    before: { text, bytes, encoding },
    after: { text: decode(fixed).text, bytes: fixed, encoding: edit.recodes ? 'utf8' : encoding },
    line: locationAt(edit.file, text, edit.replacements[0]?.start ?? 0).line - 1,
  };
}

/** A linked file may be open under another of its names, and have unsaved text there. */
async function documentOf(file: string): Promise<vscode.TextDocument> {
  const identity = identityOf(file);
  const open = vscode.workspace.textDocuments.filter(
    ({ uri }) => uri.scheme === 'file' && identityOf(pathOf(uri)) === identity,
  );
  const [unsaved, alsoUnsaved] = open.filter(({ isDirty }) => isDirty);
  if (alsoUnsaved) throw new ChangedMeanwhile(file);
  const visible = vscode.window.visibleTextEditors.find(({ document }) => open.includes(document));
  return unsaved ?? visible?.document ?? vscode.workspace.openTextDocument(vscode.Uri.file(file));
}
