import * as vscode from 'vscode';
import type { Cause } from '../host/present/causes';
import type { RunState } from '../host/present/run-state';
import {
  CANCELLATIONS,
  readBundleMessage,
  type BundleRow,
  type BundleState,
  type FromBundleView,
  type Opening,
  type ReportView,
} from '../model/bundle-view';
import { rootOf, type Coverage } from '../model/coverage';
import type { Edit } from '../model/finding';
import { NO_ENGINE } from '../model/trace';
import { openLocation, showError } from './editors';
import type { JobServices } from './project-jobs';
import { afterFocusReport, loadWebview } from './webview-page';

const TITLES = { build: 'Bundle', check: 'Check', rules: 'Rules', diff: 'Comparison' };

/** What the view shows, and what its buttons do. */
export interface Shown {
  run: RunState;
  coverage: Coverage;
  report: ReportView;
  causes?: Cause[];
  runAgain(): Promise<void>;
  applyFix?(edit: Edit): Promise<void>;
  keep?(): void;
  pickPart?(): Promise<void>;
  tryPath?(path: string): Promise<void>;
}

/** The view of a whole project: of its last build or check, or of its rules. */
export class BundleView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private shown?: Shown;
  /** The latest job, which may not have a result to show. */
  private run?: RunState;
  private isApplyingFix = false;
  private readonly subscription: vscode.Disposable;

  constructor(private readonly services: JobServices) {
    this.subscription = services.runs.onDidOutdate((run) => run === this.run && this.draw());
  }

  show(shown: Shown): void {
    if (this.panel) this.panel.reveal(undefined, true);
    else {
      // In the column of the files, so that a module's chain opens beside it.
      const title = TITLES[shown.run.asked.kind];
      this.panel = vscode.window.createWebviewPanel(
        'loaderChain.bundle',
        title,
        vscode.ViewColumn.One,
      );
      this.panel.onDidDispose(() => (this.panel = undefined));
      this.panel.webview.onDidReceiveMessage((raw) => {
        const message = readBundleMessage(raw);
        if (message && this.shown) this.receive(message, this.shown).catch(showError);
      });
      loadWebview(this.panel, this.services.context.extensionUri, 'bundle');
    }
    this.update(shown);
  }

  /** Changes the content, and neither opens the view nor brings it forward. */
  update(shown: Shown): void {
    this.shown = shown;
    this.follow(shown.run);
  }

  /** An open view gives up its older result. The notification is for where none is open. */
  showCancelled(run: RunState, runAgain: Shown['runAgain']): void {
    const headline = CANCELLATIONS[run.asked.kind];
    const report = { headline, failed: false, covers: [], notices: [], lists: {} };
    this.update({ run, coverage: { engine: NO_ENGINE }, report, runAgain });
    if (!this.panel?.visible) void vscode.window.showInformationMessage(headline);
  }

  /** From now on the view tells this job's state. Until its result is in, the last one stays, in grey. */
  follow(run: RunState): void {
    this.run = run;
    this.draw();
  }

  close(): void {
    this.panel?.dispose();
  }

  dispose(): void {
    this.subscription.dispose();
    this.close();
  }

  private draw(): void {
    const { panel, shown, run, isApplyingFix } = this;
    if (!panel || !shown || !run) return;
    const { report, causes, coverage } = shown;
    panel.title = TITLES[run.asked.kind];
    const lists = Object.entries(report.lists).map(
      ([id, rows]) => [id, withoutOpenings(rows)] as const,
    );
    const state: BundleState = {
      ...report,
      run: run.view(rootOf(coverage)),
      isApplyingFix,
      lists: Object.fromEntries(lists),
      causes: causes?.map(({ view }) => view),
    };
    void panel.webview.postMessage(state);
  }

  /** A second click may be on its way before the buttons are disabled. */
  private async applyFix(edit: Edit | undefined, shown: Shown): Promise<void> {
    if (!edit || this.isApplyingFix || shown.run !== this.run) return this.draw();
    this.isApplyingFix = true;
    this.draw();
    try {
      await shown.applyFix?.(edit);
    } finally {
      this.isApplyingFix = false;
      this.draw();
    }
  }

  private async receive(message: FromBundleView, shown: Shown): Promise<void> {
    if (this.panel) await afterFocusReport(this.panel, message.type);
    const {
      location,
      edits = [],
      openings = [],
    } = ('index' in message && shown.causes?.[message.index]) || {};
    switch (message.type) {
      case 'ready':
        return this.draw();
      case 'build':
        return shown.runAgain();
      case 'keep':
        return shown.keep?.();
      case 'pick-part':
        return shown.pickPart?.();
      case 'try-path':
        return shown.tryPath?.(message.path);
      case 'problems':
        return vscode.commands.executeCommand('workbench.actions.view.problems');
      case 'apply-fix':
        return this.applyFix(edits[message.choice], shown);
      case 'open-place':
        return location && openLocation(location);
      case 'open-file':
        return this.open(openings[message.file], shown);
      case 'open': {
        const top: BundleRow = { name: '', children: shown.report.lists[message.list] };
        const row = message.indexes.reduce<BundleRow | undefined>(
          (it, at) => it?.children?.[at],
          top,
        );
        return this.open(row?.opens, shown);
      }
    }
  }

  private async open(opening: Opening | undefined, { coverage, run }: Shown): Promise<void> {
    if (!opening) return;
    if ('location' in opening) return openLocation(opening.location);
    const ofApp = coverage.covered?.find(({ app }) => app !== undefined && app === opening.app);
    const folder = ofApp?.root ?? run.asked.folders[0];
    this.services.showChain({ ...opening.importer, folder }, opening.step);
  }
}

function withoutOpenings(rows: BundleRow[] | undefined): BundleRow[] | undefined {
  return rows?.map((row) => ({
    ...row,
    opens: undefined,
    children: withoutOpenings(row.children),
  }));
}
