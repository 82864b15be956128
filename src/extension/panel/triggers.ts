import path from 'node:path';
import * as vscode from 'vscode';
import { allTraces, type Trace } from '../../model/trace';
import { ancestorsOf, readText, realPathOf } from '../../source/files';
import { stampOf } from '../../source/stamp';
import { activeUri, pathOf } from '../targets';

export interface TriggerHooks {
  inspectedFiles(): string[];
  hasRead(file: string): boolean;
  /** A file or a setting has changed. */
  onDiskChange(delayMs: number): void;
  /** Only the text of a file that the loaders are given, or read, has changed. */
  onTyping(delayMs: number): void;
  onActiveFile(file: string): void;
}

const TYPING_DELAY_MS = 40;
/** An edit of a config or a loader takes a new process, so it waits for a longer pause. */
const SETUP_TYPING_DELAY_MS = 300;
const MAX_EXTRA_FOLDERS = 20;

/** Watches the editor and the disk for whatever should move the panel or run it again. */
export class Triggers implements vscode.Disposable {
  private readonly subscriptions: vscode.Disposable;
  private readonly extraWatchers = new Map<string, vscode.Disposable>();
  private dependencies = new Set<string>();
  /** Those of them that a loader reads each time that it runs. */
  private readBySteps = new Set<string>();
  private hasError = false;
  /** The last run failed, or found nothing that imports the file. */
  private hasFailed = false;
  private lastActive = activeUri()?.toString();
  private expectedUris: string[] = [];
  private exported?: string;
  /** The file watcher reports a save a second time, which is no reason to run again. */
  private lastSave?: { file: string; stamp: string };

  constructor(private readonly hooks: TriggerHooks) {
    const { window, workspace } = vscode;
    this.subscriptions = vscode.Disposable.from(
      window.tabGroups.onDidChangeTabs(() => this.onActiveChange()),
      window.tabGroups.onDidChangeTabGroups(() => this.onActiveChange()),
      workspace.onDidChangeTextDocument(({ document, contentChanges }) => {
        if (contentChanges.length > 0) this.onTextChange(document);
      }),
      // Closing without saving takes the unsaved text away.
      workspace.onDidCloseTextDocument(
        (document) => document.isDirty && this.onTextChange(document),
      ),
      workspace.onDidSaveTextDocument(({ uri }) => {
        this.lastSave = { file: pathOf(uri), stamp: stampOf(pathOf(uri), 'read') };
        hooks.onDiskChange(TYPING_DELAY_MS);
      }),
      workspace.onDidChangeConfiguration(
        (event) => event.affectsConfiguration('loaderChain') && hooks.onDiskChange(0),
      ),
      workspace.onDidGrantWorkspaceTrust(() => hooks.onDiskChange(0)),
      this.watch('**/*'),
    );
  }

  /** Takes note of the files that a finished run depended on. */
  track(trace: Trace, issuer: string | undefined): void {
    const files = allTraces(trace).flatMap(({ resourcePath, loaders, steps }) => [
      resourcePath,
      ...loaders.map((loader) => loader.path),
      ...steps.flatMap((step) => step.dependencies),
    ]);
    this.dependencies = new Set(
      [
        ...files,
        ...(trace.uses ?? []).map(({ issuer = '' }) => issuer),
        // A worker that has failed is not kept, so `hasRead` knows nothing of the file at fault.
        ...[trace.error, ...trace.findings].map((it) => it?.location?.file ?? ''),
        trace.setup?.config ?? '',
        issuer ?? '',
      ].filter((file) => path.isAbsolute(file)),
    );
    this.readBySteps = new Set(
      allTraces(trace).flatMap(({ steps }) => steps.flatMap((step) => step.dependencies)),
    );
    this.hasError = trace.error !== undefined;
    this.hasFailed = this.hasError || trace.uses?.length === 0;

    // The workspace's own watcher sees nothing outside its folders, and may skip node_modules.
    const isUnwatched = (file: string) =>
      file.includes('node_modules') || !vscode.workspace.getWorkspaceFolder(vscode.Uri.file(file));
    const folders = [
      ...new Set([...this.dependencies].filter(isUnwatched).map((file) => path.dirname(file))),
    ].slice(0, MAX_EXTRA_FOLDERS);
    for (const [folder, watcher] of this.extraWatchers) {
      if (folders.includes(folder)) continue;
      watcher.dispose();
      this.extraWatchers.delete(folder);
    }
    for (const folder of folders.filter((it) => !this.extraWatchers.has(it))) {
      this.extraWatchers.set(
        folder,
        this.watch(new vscode.RelativePattern(vscode.Uri.file(folder), '*')),
      );
    }
  }

  /** Whether the last run depended on this file. */
  hasUsed(file: string): boolean {
    return this.dependencies.has(file) || this.hooks.hasRead(file);
  }

  /** The file that the user was last in, which stays so while the panel has the focus. */
  get activeFile(): string | undefined {
    const uri = this.lastActive === undefined ? undefined : vscode.Uri.parse(this.lastActive);
    return uri?.scheme === 'file' ? pathOf(uri) : undefined;
  }

  /** The panel is about to open these files itself, which is no reason to follow it there. */
  expectOpening(...files: string[]): void {
    this.expectedUris = files.map((file) => vscode.Uri.file(file).toString());
  }

  /** Saving this text makes a new file the active one, which is no reason to leave the chain. */
  expectExport(text: string): void {
    this.exported = withoutSpaces(text);
  }

  dispose(): void {
    vscode.Disposable.from(this.subscriptions, ...this.extraWatchers.values()).dispose();
  }

  private onTextChange({ uri }: vscode.TextDocument): void {
    if (uri.scheme !== 'file') return;
    const { hooks } = this;
    const names = [pathOf(uri), realPathOf(pathOf(uri))];
    if (names.some((it) => hooks.inspectedFiles().includes(it) || this.readBySteps.has(it))) {
      hooks.onTyping(TYPING_DELAY_MS);
    } else if (this.hasError || names.some((it) => this.hasUsed(it))) {
      // A run that fails may not have told of all that it has read.
      hooks.onDiskChange(SETUP_TYPING_DELAY_MS);
    }
  }

  private onActiveChange(): void {
    const input = vscode.window.tabGroups.activeTabGroup.activeTab?.input;
    // The bundle's view moves the panel, so coming back from it counts as opening the file.
    if (input instanceof vscode.TabInputWebview && input.viewType.endsWith('.bundle')) {
      this.lastActive = undefined;
    }
    const uri = activeUri();
    if (uri?.scheme !== 'file' || uri.toString() === this.lastActive) return;
    this.lastActive = uri.toString();
    if (this.expectedUris.includes(this.lastActive)) return;
    if (this.exported && this.exported === withoutSpaces(readText(pathOf(uri)) ?? '')) return;
    this.expectedUris = [];
    this.hooks.onActiveFile(pathOf(uri));
  }

  private watch(pattern: vscode.GlobPattern): vscode.Disposable {
    const watcher = vscode.workspace.createFileSystemWatcher(pattern);
    const onEvent = (created: boolean) => (uri: vscode.Uri) => {
      const file = pathOf(uri);
      if (file === this.lastSave?.file && stampOf(file, 'read') === this.lastSave.stamp) return;
      const matters =
        ancestorsOf(file).some((it) => this.dependencies.has(it)) || this.hooks.hasRead(file);
      // A new file may be the very one that was missing.
      if (matters || (created && this.hasFailed && !/[\\/]\.git[\\/]/.test(file))) {
        this.hooks.onDiskChange(100);
      }
    };
    watcher.onDidCreate(onEvent(true));
    watcher.onDidChange(onEvent(false));
    watcher.onDidDelete(onEvent(false));
    return watcher;
  }
}

/** Format-on-save may have changed them. */
function withoutSpaces(text: string): string {
  return text.replace(/\s/g, '');
}
