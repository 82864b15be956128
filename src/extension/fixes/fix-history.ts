import * as vscode from 'vscode';
import { messageOf } from '../../model/failure';
import type { Edit } from '../../model/finding';
import { assertWritable, changedMeanwhile, writeFailed } from '../../source/edits/apply';
import { showError } from '../editors';
import { pathOf } from '../targets';
import { hasText, isSameText, saveExactly, showDocument, type Snapshot } from './exact-save';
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

  /** Edits and saves every file, or none. `beforeOpening` is told of each file that will be shown. */
  apply(edit: Edit, beforeOpening: (files: string[]) => void): Promise<void> {
    return this.enqueue(async () => {
      assertWritable(edit);
      const changes = await Promise.all(edit.files.map(planChange));
      beforeOpening(changes.map(({ document }) => pathOf(document.uri)));
      await editDocuments(changes);
      // Noted before the save, so that an Undo that comes during it is followed too.
      for (const change of changes) this.remember(change);
      for (const { document, after } of changes) {
        try {
          await saveExactly(document, after);
        } catch (error) {
          for (const change of changes) this.forgetLast(change);
          throw writeFailed(pathOf(document.uri), messageOf(error), await takeBack(changes));
        }
      }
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

  private forgetLast({ document }: FileChange): void {
    const history = this.files.get(document.uri.toString());
    if (!history) return;
    history.fixes.pop();
    history.current = undefined;
  }

  private onChange({ document, contentChanges, reason }: vscode.TextDocumentChangeEvent): void {
    const history = this.files.get(document.uri.toString());
    if (!history || contentChanges.length === 0) return;
    const { fixes, lastText } = history;
    history.lastText = document.getText();
    history.current = undefined;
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

/** Gives each document one undo step. They are shown, since Undo works only in an editor. */
async function editDocuments(changes: FileChange[]): Promise<void> {
  const versions = changes.map(({ document }) => document.version);
  const workspaceEdit = new vscode.WorkspaceEdit();
  for (const [index, { document, edits }] of changes.entries()) {
    const editor = await showDocument(document);
    if (document.version !== versions[index]) throw changedMeanwhile(pathOf(document.uri));
    workspaceEdit.set(document.uri, edits);
    if (edits.length > 0) continue;
    // A new encoding changes no text, so its undo step is the first line replaced by itself.
    // Not by a workspace edit, which would drop an edit that changes nothing.
    const line = document.lineAt(0).rangeIncludingLineBreak;
    await editor.edit((builder) => builder.replace(line, document.getText(line)));
  }
  await vscode.workspace.applyEdit(workspaceEdit);
  const refused = changes.find(
    ({ document, after }, index) =>
      document.version === versions[index] || !hasText(document, after.text),
  );
  if (refused) {
    const cause = 'the editor did not take the edit';
    throw writeFailed(pathOf(refused.document.uri), cause, await takeBack(changes));
  }
}

/** Takes a fix that failed out of the editors and off the disk. Returns the files that keep it. */
async function takeBack(changes: FileChange[]): Promise<string[]> {
  const edited = changes.filter(({ document, after }) => hasText(document, after.text));
  const saved = edited.filter(({ document }) => !document.isDirty);
  const workspaceEdit = new vscode.WorkspaceEdit();
  for (const { document, before } of edited) {
    workspaceEdit.replace(document.uri, new vscode.Range(0, 0, document.lineCount, 0), before.text);
  }
  await vscode.workspace.applyEdit(workspaceEdit);
  const unrestored: string[] = [];
  for (const { document, before } of saved) {
    const isRestored = await saveExactly(document, before).then(
      () => hasText(document, before.text),
      () => false,
    );
    if (!isRestored) unrestored.push(pathOf(document.uri));
  }
  return unrestored;
}
