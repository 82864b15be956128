import * as vscode from 'vscode';
import type { Cause } from '../host/present/causes';
import type { Target } from '../host/present/stored';
import {
  readBundleMessage,
  type BundleRow,
  type BundleState,
  type FromBundleView,
  type Opening,
} from '../model/bundle-view';
import type { Edit } from '../model/finding';
import { openLocation, showError } from './editors';
import { afterFocusReport, loadWebview } from './webview-page';

const TITLES = { build: 'Bundle', check: 'Check', rules: 'Rules' };

/** What the view shows, and what its buttons do. */
export interface Shown {
  folder: string;
  state: BundleState;
  causes?: Cause[];
  runAgain(): Promise<void>;
  applyFix?(edit: Edit): Promise<void>;
  keep?(): void;
  tryPath?(path: string): Promise<void>;
}

/** The view of a whole project: of its last build or check, or of its rules. */
export class BundleView implements vscode.Disposable {
  private panel?: vscode.WebviewPanel;
  private shown?: Shown;

  constructor(
    private readonly extensionUri: vscode.Uri,
    private readonly showChain: (target: Target) => void,
  ) {}

  show(shown: Shown): void {
    if (this.panel) this.panel.reveal(undefined, true);
    else {
      // In the column of the files, so that a module's chain opens beside it.
      const title = TITLES[shown.state.kind];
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
      loadWebview(this.panel, this.extensionUri, 'bundle');
    }
    this.update(shown);
  }

  /** Changes the content, and neither opens the view nor brings it forward. */
  update(shown: Shown): void {
    this.shown = shown;
    if (!this.panel) return;
    const { state, causes } = shown;
    this.panel.title = TITLES[state.kind];
    const lists = Object.entries(state.lists).map(
      ([id, rows]) => [id, withoutOpenings(rows)] as const,
    );
    void this.panel.webview.postMessage({
      ...state,
      lists: Object.fromEntries(lists),
      causes: causes?.map(({ view }) => view),
    });
  }

  dispose(): void {
    this.panel?.dispose();
  }

  private async receive(message: FromBundleView, shown: Shown): Promise<void> {
    if (this.panel) await afterFocusReport(this.panel, message.type);
    const {
      location,
      edit,
      importers = [],
    } = ('index' in message && shown.causes?.[message.index]) || {};
    switch (message.type) {
      case 'ready':
        return this.update(shown);
      case 'build':
        return shown.runAgain();
      case 'keep':
        return shown.keep?.();
      case 'try-path':
        return shown.tryPath?.(message.path);
      case 'problems':
        return vscode.commands.executeCommand('workbench.actions.view.problems');
      case 'apply-fix':
        return edit && shown.applyFix?.(edit);
      case 'open-place':
        return location && openLocation(location);
      case 'open-file': {
        const importer = importers[message.file];
        return this.open(importer && { importer }, shown);
      }
      case 'open': {
        const top: BundleRow = { name: '', children: shown.state.lists[message.list] };
        const row = message.indexes.reduce<BundleRow | undefined>(
          (it, at) => it?.children?.[at],
          top,
        );
        return this.open(row?.opens, shown);
      }
    }
  }

  private async open(opening: Opening | undefined, { folder }: Shown): Promise<void> {
    if (!opening) return;
    if ('location' in opening) await openLocation(opening.location);
    else this.showChain({ ...opening.importer, folder });
  }
}

function withoutOpenings(rows: BundleRow[] | undefined): BundleRow[] | undefined {
  return rows?.map((row) => ({
    ...row,
    opens: undefined,
    children: withoutOpenings(row.children),
  }));
}
