import * as vscode from 'vscode';
import { bundleState } from '../host/present/bundle-state';
import type { Target } from '../host/present/stored';
import type { BuildReport } from '../model/build-report';
import { readBundleMessage, type BundleList } from '../model/bundle-view';
import { openLocation, reportError } from './editors';
import { fileTarget } from './targets';
import { loadShell } from './webview-shell';

/** The view of the last build: its files, chunks, modules, loader times and unused rules. */
export class BundleView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private shown?: { report: BuildReport; folder: string };

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly showChain: (target: Target) => void,
    private readonly rebuild: (folder: string) => Promise<void>,
  ) {}

  show(report: BuildReport, folder: string): void {
    this.shown = { report, folder };
    if (this.panel) {
      this.panel.reveal(undefined, true);
      return this.send();
    }
    // In the column of the files, so that a module's chain opens beside it.
    this.panel = vscode.window.createWebviewPanel(
      'loaderChain.bundle',
      'Bundle',
      vscode.ViewColumn.One,
    );
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage(
      (message) => void this.receive(message).catch(reportError),
    );
    loadShell(this.panel, this.extensionUri, 'bundle');
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private send(): void {
    if (this.shown) void this.panel?.webview.postMessage(bundleState(this.shown.report));
  }

  private async receive(raw: unknown): Promise<void> {
    const message = readBundleMessage(raw);
    if (!message || !this.shown) return;
    if (message.type === 'ready') this.send();
    if (message.type === 'build') await this.rebuild(this.shown.folder);
    if (message.type === 'problems') {
      await vscode.commands.executeCommand('workbench.actions.view.problems');
    }
    if (message.type === 'open') await this.open(this.shown, message.list, message.index);
  }

  private async open(
    { report, folder }: { report: BuildReport; folder: string },
    list: BundleList,
    index: number,
  ) {
    const module = list === 'modules' ? report.modules[index] : undefined;
    if (module) {
      return this.showChain({
        ...(module.importers[0] ?? fileTarget(module.resourcePath)),
        folder,
      });
    }

    const file =
      list === 'files'
        ? report.assets[index]?.path
        : list === 'loaders'
          ? report.loaderTimes[index]?.path
          : undefined;
    const location = list === 'rules' ? report.unusedRules[index]?.location : file && { file };
    if (location) await openLocation(location);
  }
}
