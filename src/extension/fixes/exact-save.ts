import fs from 'node:fs';
import { setTimeout as pause } from 'node:timers/promises';
import * as vscode from 'vscode';
import { decode } from '../../source/edits/apply';
import { overwrite } from '../../source/edits/overwrite';
import { sourceColumn } from '../editors';
import { pathOf } from '../targets';

/** A file that is excluded from watching is never reported. */
const WATCHER_TIMEOUT_MS = 3000;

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

/** Whether the document's text is on disk, whatever the editor says of its own saves. */
export function isOnDisk(document: vscode.TextDocument): boolean {
  return hasText(document, decode(fs.readFileSync(pathOf(document.uri))).text);
}

/**
 * Saves a document that has the snapshot's text, and leaves exactly the snapshot's bytes on disk.
 * The editor's own save cannot: it evens out line endings, and has no API to change the encoding.
 */
export async function saveExactly(document: vscode.TextDocument, wanted: Snapshot): Promise<void> {
  if (!hasText(document, wanted.text)) return;
  const { version, uri } = document;
  await saveUnsavedText(document);
  // The text has been edited further, so the snapshot is out of date.
  if (document.version !== version) return;

  const file = pathOf(uri);
  if (fs.readFileSync(file).equals(wanted.bytes)) return;
  if (!isOnDisk(document)) throw new Error('the disk has other text');
  const { atime, mtime } = fs.statSync(file);
  overwrite(file, wanted.bytes);
  if (document.encoding !== wanted.encoding) return awaitReload(document, wanted);
  try {
    // With a later time than that of its own save, the editor would report a conflict at the next.
    fs.utimesSync(file, atime, mtime);
  } catch {
    // Only the owner may set the time. The editor's file watcher then catches up.
  }
}

/**
 * Only a command on the active tab saves without formatting. Any other tab may have the focus by
 * now, so that is never relied on: the document's own save needs no focus.
 */
export async function saveUnsavedText(document: vscode.TextDocument): Promise<void> {
  const { version } = document;
  if (document.isDirty && isActiveTab(document)) {
    // A needless write would set off a reload, which could read a new encoding's bytes with the old one.
    await vscode.commands.executeCommand(
      isOnDisk(document) && areOthersSaved(document)
        ? 'workbench.action.files.revert'
        : 'workbench.action.files.saveWithoutFormatting',
    );
  }
  if (document.isDirty && document.version === version) await document.save();
}

/**
 * Waits until the editor shows what we wrote. It reloads a file when its watcher reports a write, as
 * one undo step, and tells Unicode's encodings apart by itself. Once it has been told an encoding it
 * keeps to that, so it is told only where it has not found out.
 */
export async function awaitReload(
  document: vscode.TextDocument,
  { text, encoding }: Pick<Snapshot, 'text' | 'encoding'>,
): Promise<void> {
  const { version } = document;
  const hasOldEncoding = () => document.encoding !== encoding;
  // The editor reloads no file with unsaved text. The next Undo, Redo or save takes over from here.
  const isBehind = () =>
    !document.isDirty &&
    !document.isClosed &&
    (hasOldEncoding() || (document.version === version && !hasText(document, text)));
  const isDetected =
    !hasOldEncoding() || [document.encoding, encoding].every((it) => it.startsWith('utf'));
  // The watcher reports a write only under the file's real path.
  const isWatched = !fs.lstatSync(pathOf(document.uri)).isSymbolicLink();
  const deadline = Date.now() + (isDetected && isWatched ? WATCHER_TIMEOUT_MS : 0);
  while (isBehind() && Date.now() < deadline) await pause(20);
  if (!isBehind()) return;
  try {
    if (hasOldEncoding()) await vscode.workspace.openTextDocument(document.uri, { encoding });
    else await reload(document);
  } catch (error) {
    if (isBehind()) throw error;
  }
}

/** The command acts on whichever tab is active, so it runs only where no tab has text to lose. */
async function reload(document: vscode.TextDocument): Promise<void> {
  await showDocument(document);
  if (document.isDirty || !areOthersSaved(document)) return;
  await vscode.commands.executeCommand('workbench.action.files.revert');
}

function isTabOf({ uri }: vscode.TextDocument, tab: vscode.Tab | undefined): boolean {
  return tab?.input instanceof vscode.TabInputText && tab.input.uri.toString() === uri.toString();
}

/** Not `activeTextEditor`, which follows the cursor. That can stay behind when a webview becomes active. */
function isActiveTab(document: vscode.TextDocument): boolean {
  return isTabOf(document, vscode.window.tabGroups.activeTabGroup.activeTab);
}

/** With Auto Save on, a tab may not show that its document has unsaved text. */
function areOthersSaved(document: vscode.TextDocument): boolean {
  const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
  return (
    tabs.every((tab) => !tab.isDirty || isTabOf(document, tab)) &&
    vscode.workspace.textDocuments.every((it) => !it.isDirty || it === document)
  );
}
