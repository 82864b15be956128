import * as vscode from 'vscode';
import { RunState, type Asked, type JobKind } from '../host/present/run-state';
import type { Overlays } from '../model/job';
import { showError } from './editors';
import { pathOf } from './targets';
import { unsavedBytes } from './unsaved';

/** Tells the state of each job on a whole project of the changes in the editors and on disk. */
export class RunWatcher implements vscode.Disposable {
  private readonly outdated = new vscode.EventEmitter<RunState<JobKind>>();
  readonly onDidOutdate = this.outdated.event;
  /** A state is watched for as long as a view or a lens holds it. */
  private states: WeakRef<RunState<JobKind>>[] = [];
  /** The changes that have been heard of, and whose unsaved text is still being read. */
  private readonly pending = new Set<Promise<void>>();
  private subscriptions?: vscode.Disposable;

  start<Kind extends JobKind>(asked: Asked<Kind>, overlays: Overlays): RunState<Kind> {
    const state = new RunState(asked, overlays);
    this.states = [...this.states.filter((it) => it.deref()), new WeakRef(state)];
    this.subscriptions ??= this.subscribe();
    return state;
  }

  /** Waits until each state knows of every change so far. */
  async catchUp(): Promise<void> {
    await Promise.all(this.pending);
  }

  dispose(): void {
    this.subscriptions?.dispose();
    this.outdated.dispose();
  }

  private subscribe(): vscode.Disposable {
    const watcher = vscode.workspace.createFileSystemWatcher('**/*');
    const notify = (uri: vscode.Uri) => {
      const told: Promise<void> = this.tell(uri)
        .catch(showError)
        .then(() => void this.pending.delete(told));
      this.pending.add(told);
    };
    for (const event of [watcher.onDidCreate, watcher.onDidChange, watcher.onDidDelete]) {
      event(notify);
    }
    return vscode.Disposable.from(
      watcher,
      // This also tells of a save, and of unsaved text that is thrown away.
      vscode.workspace.onDidChangeTextDocument(({ document }) => notify(document.uri)),
    );
  }

  private async tell(uri: vscode.Uri): Promise<void> {
    if (uri.scheme !== 'file') return;
    const file = pathOf(uri);
    const affected = this.states
      .flatMap((it) => it.deref() ?? [])
      .filter((it) => it.isAffectedBy(file));
    if (affected.length === 0) return;
    const edited = vscode.workspace.textDocuments.find(
      (it) => it.isDirty && it.uri.toString() === uri.toString(),
    );
    const unsaved = edited && (await unsavedBytes(edited)).toString('base64');
    for (const state of affected) if (state.noteChange(file, unsaved)) this.outdated.fire(state);
  }
}
