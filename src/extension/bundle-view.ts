import * as vscode from 'vscode';
import { bundleState, causesOf, checkState } from '../host/present/bundle-state';
import type { Target } from '../host/present/stored';
import type { BuildReport } from '../model/build-report';
import { readBundleMessage, type BundleList } from '../model/bundle-view';
import type { CheckReport } from '../model/check-report';
import { openLocation, showError } from './editors';
import { fileTarget } from './targets';
import { loadWebview } from './webview-page';

type Report = BuildReport | CheckReport;

const isCheck = (report: Report): report is CheckReport => 'findings' in report;

/** The view of the last build or check: its problems, files, chunks, modules, loader times and unused rules. */
export class BundleView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private shown?: { report: Report; folder: string };

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly showChain: (target: Target) => void,
    private readonly runAgain: (folder: string, isCheck: boolean) => Promise<void>,
  ) {}

  show(report: Report, folder: string): void {
    this.shown = { report, folder };
    const title = isCheck(report) ? 'Check' : 'Bundle';
    if (this.panel) {
      this.panel.title = title;
      this.panel.reveal(undefined, true);
      return this.sendState();
    }
    // In the column of the files, so that a module's chain opens beside it.
    this.panel = vscode.window.createWebviewPanel(
      'loaderChain.bundle',
      title,
      vscode.ViewColumn.One,
    );
    this.panel.onDidDispose(() => (this.panel = undefined));
    this.panel.webview.onDidReceiveMessage(
      (message) => void this.receive(message).catch(showError),
    );
    loadWebview(this.panel, this.extensionUri, 'bundle');
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private sendState(): void {
    const { report } = this.shown ?? {};
    if (!report) return;
    const state = isCheck(report) ? checkState(report) : bundleState(report);
    void this.panel?.webview.postMessage({ ...state, details: report.details });
  }

  private async receive(raw: unknown): Promise<void> {
    const message = readBundleMessage(raw);
    if (!message || !this.shown) return;
    if (message.type === 'ready') this.sendState();
    if (message.type === 'build') {
      await this.runAgain(this.shown.folder, isCheck(this.shown.report));
    }
    if (message.type === 'problems') {
      await vscode.commands.executeCommand('workbench.actions.view.problems');
    }
    if (message.type === 'open') await this.openRow(this.shown, message.list, message.index);
  }

  private async openRow(
    { report, folder }: { report: Report; folder: string },
    list: BundleList,
    index: number,
  ) {
    const { importer, location: place } =
      (list === 'problems' ? causesOf(report)[index] : undefined) ?? {};
    if (importer) return this.showChain({ ...importer, folder });
    if (place) return openLocation(place);
    if (isCheck(report)) return;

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
