import fs from 'node:fs';
import * as vscode from 'vscode';
import { messageOf } from '../../model/failure';
import type { Edit } from '../../model/finding';
import {
  assertWritable,
  ChangedMeanwhile,
  writeAll,
  writeFailed,
  type Rewrite,
} from '../../source/edits/apply';
import { showError } from '../editors';
import { pathOf } from '../targets';
import {
  awaitReload,
  hasText,
  isOnDisk,
  isSameText,
  saveExactly,
  saveUnsavedText,
  showDocument,
  type Snapshot,
} from './exact-save';
import { planChange, type FileChange } from './file-change';

interface AppliedFix {
  before: Snapshot;
  after: Snapshot;
  isUndone: boolean;
}

interface FileHistory {
  /** The oldest first. */
  fixes: AppliedFix[];
  /** What the last fix, or its Undo or Redo, gave. Absent once the text has been edited further. */
  current?: Snapshot;
  /** The text before the latest change. */
  lastText: string;
}

/**
 * Applies fixes, and follows them through Undo and Redo. The editor's own Undo restores only text,
 * so whenever it steps over a fix, the bytes that belong to that text are saved.
 */
export class FixHistory implements vscode.Disposable {
  /** By URI, since the editor keeps a file's undo steps after its tab is closed. */
  private readonly files = new Map<string, FileHistory>();
  private queue: Promise<unknown> = Promise.resolve();
  private readonly subscriptions = vscode.Disposable.from(
    vscode.workspace.onDidChangeTextDocument((event) => this.onChange(event)),
    vscode.workspace.onDidSaveTextDocument((document) => this.onSave(document)),
  );

  /**
   * Writes every file, or none. The bytes go straight to the disk and the editor reloads them, so
   * neither the focus nor Auto Save has a part in it. `beforeOpening` is told of the files to be shown.
   */
  apply(edit: Edit, beforeOpening: (files: string[]) => void): Promise<void> {
    return this.enqueue(async () => {
      assertWritable(edit);
      const changes = await Promise.all(edit.files.map(planChange));
      beforeOpening(changes.map(({ document }) => pathOf(document.uri)));
      for (const change of changes) await prepare(change);
      writeAll(changes.map(rewriteOf));
      for (const change of changes) this.remember(change);
      for (const { document, after } of changes) await awaitReload(document, after);
    });
  }

  dispose(): void {
    this.subscriptions.dispose();
  }

  private remember({ document, before, after }: FileChange): void {
    const key = document.uri.toString();
    const earlier = this.files.get(key)?.fixes.filter(({ isUndone }) => !isUndone) ?? [];
    const fixes = [...earlier, { before, after, isUndone: false }];
    this.files.set(key, { fixes, current: after, lastText: document.getText() });
  }

  private onChange({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    const history = this.files.get(document.uri.toString());
    if (!history || contentChanges.length === 0) return;
    const { fixes, lastText } = history;
    history.lastText = document.getText();
    if (history.current && !hasText(document, history.current.text)) history.current = undefined;
    if (reason === undefined) return;

    const isUndo = reason === vscode.TextDocumentChangeReason.Undo;
    const fix = isUndo ? fixes.findLast((it) => !it.isUndone) : fixes.find((it) => it.isUndone);
    if (!fix) return;
    const [from, to] = isUndo ? [fix.after, fix.before] : [fix.before, fix.after];
    if (!isSameText(lastText, from.text) || !isSameText(history.lastText, to.text)) return;
    fix.isUndone = isUndo;
    history.current = to;
    this.saveCurrent(document, history);
  }

  /** A save out of habit, right after Undo, must not even out the line endings again. */
  private onSave(document: vscode.TextDocument): void {
    const history = this.files.get(document.uri.toString());
    if (history?.current?.encoding === document.encoding) this.saveCurrent(document, history);
  }

  private saveCurrent(document: vscode.TextDocument, history: FileHistory): void {
    const save = async () => history.current && saveExactly(document, history.current);
    this.enqueue(save).catch((error: unknown) =>
      showError(`${pathOf(document.uri)} could not be saved (${messageOf(error)}).`),
    );
  }

  private enqueue<Result>(task: () => Promise<Result>): Promise<Result> {
    const result = this.queue.then(task);
    this.queue = result.catch(() => undefined);
    return result;
  }
}

/** Shows the file, since Undo works only in an editor, and saves any unsaved text in it. */
async function prepare({ document, before, after, line }: FileChange): Promise<void> {
  const editor = await showDocument(document);
  editor.revealRange(
    new vscode.Range(line, 0, line, 0),
    vscode.TextEditorRevealType.InCenterIfOutsideViewport,
  );
  if (isSameText(before.text, after.text)) {
    // A new encoding changes no text, so its undo step is the first line replaced by itself.
    const first = document.lineAt(0).rangeIncludingLineBreak;
    await editor.edit((builder) => builder.replace(first, document.getText(first)));
  }
  await saveUnsavedText(document);
}

/** Throws unless the editor and the disk both have the text that the fix was tried on. */
function rewriteOf({ document, before, after }: FileChange): Rewrite {
  const file = pathOf(document.uri);
  if (!hasText(document, before.text)) throw new ChangedMeanwhile(file);
  if (!isOnDisk(document)) {
    throw document.isDirty
      ? writeFailed(file, 'the disk has other text')
      : new ChangedMeanwhile(file);
  }
  return { file, before: fs.readFileSync(file), after: after.bytes };
}
