import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import { decode, overwrite } from '../../source/edits/apply';
import { sourceColumn } from '../editors';
import { pathOf } from '../targets';

/** A file that is excluded from watching is never reported. */
const WATCHER_TIMEOUT_MS = 5000;
const MOST_SAVE_ATTEMPTS = 3;

/** A file's content, both as the editor holds it and as it should be on disk. */
export interface Snapshot {
  text: string;
  /** VS Code's name for it, such as `utf16le`. */
  encoding: string;
  bytes: Buffer;
}

/** The editor gives all the lines of a document the same ending, so endings do not count. */
export function isSameText(a: string, b: string): boolean {
  const withLf = (text: string) => text.replace(/\r\n?/g, '\n');
  return withLf(a) === withLf(b);
}

export function hasText(document: vscode.TextDocument, text: string): boolean {
  return isSameText(document.getText(), text);
}

export function showDocument(document: vscode.TextDocument): Thenable<vscode.TextEditor> {
  const viewColumn = sourceColumn(pathOf(document.uri));
  return vscode.window.showTextDocument(document, { viewColumn, preview: false });
}

/**
 * Saves a document that has the snapshot's text, and leaves exactly the snapshot's bytes on disk.
 * The editor's own save cannot: it evens out line endings, and has no API to change the encoding.
 */
export async function saveExactly(document: vscode.TextDocument, wanted: Snapshot): Promise<void> {
  if (!hasText(document, wanted.text)) return;
  const { version, uri } = document;
  for (let attempt = 1; document.isDirty && attempt <= MOST_SAVE_ATTEMPTS; attempt++) {
    await saveUnformatted(document);
    // Another editor may have become the active one meanwhile, and got the command.
    if (isActiveTab(document) || document.version !== version) break;
  }
  // The user has gone on editing, so the snapshot is out of date.
  if (document.version !== version) return;
  if (document.isDirty) throw new Error('the editor refused to save it');

  const file = pathOf(uri);
  const saved = fs.readFileSync(file);
  if (saved.equals(wanted.bytes)) return;
  if (!hasText(document, decode(saved).text)) throw new Error('it has changed on disk');
  if (document.encoding !== wanted.encoding) return changeEncoding(document, wanted);
  const { atime, mtime } = fs.statSync(file);
  overwrite(file, wanted.bytes);
  try {
    // With a later time than that of its own save, the editor would report a conflict at the next.
    fs.utimesSync(file, atime, mtime);
  } catch {
    // Only the owner may set the time. The editor's file watcher then catches up.
  }
}

/**
 * The editor reloads a file when its watcher reports a write, and tells Unicode's encodings apart by
 * itself. Once it has been told an encoding it keeps to that, and a reload could then read new bytes
 * with the old one. So it is told only where it has not found out.
 */
async function changeEncoding(
  document: vscode.TextDocument,
  { bytes, encoding }: Snapshot,
): Promise<void> {
  const isDetected = [document.encoding, encoding].every((it) => it.startsWith('utf'));
  overwrite(pathOf(document.uri), bytes);
  const deadline = Date.now() + (isDetected ? WATCHER_TIMEOUT_MS : 0);
  // The editor reloads no file with unsaved text. The next Undo, Redo or save takes over from here.
  const awaitsReload = () => document.encoding !== encoding && !document.isDirty;
  while (awaitsReload() && Date.now() < deadline) await pause(20);
  try {
    if (awaitsReload()) await vscode.workspace.openTextDocument(document.uri, { encoding });
  } catch (error) {
    if (awaitsReload()) throw error;
  }
}

/** Not `activeTextEditor`, which follows the cursor. That can stay behind when a webview becomes active. */
function isActiveTab({ uri }: vscode.TextDocument): boolean {
  const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
  return input instanceof vscode.TabInputText && input.uri.toString() === uri.toString();
}

/** `document.save()` would run format-on-save, and so save other text than was tried. */
async function saveUnformatted(document: vscode.TextDocument): Promise<void> {
  // Both commands act on the active tab.
  if (!isActiveTab(document)) await showDocument(document);
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  const areOthersSaved = tabs.every(({ isDirty, isActive, group }) => {
    return !isDirty || (isActive && group.isActive);
  });
  // Where the disk has this text already, reverting marks it as saved with no write. A write would
  // set off a reload, which could then read the bytes of the new encoding with the old one.
  const isOnDisk = hasText(document, decode(fs.readFileSync(pathOf(document.uri))).text);
  await vscode.commands.executeCommand(
    isOnDisk && areOthersSaved
      ? 'workbench.action.files.revert'
      : 'workbench.action.files.saveWithoutFormatting',
  );
}
