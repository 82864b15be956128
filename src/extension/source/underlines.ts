import path from 'node:path';
import * as vscode from 'vscode';
import { pnpFlags } from '../../host/project/pnp';
import { splitLoader } from '../../model/request';
import { readText } from '../../source/files';
import { withLocalImports } from '../../source/local-imports';
import type { Projects } from '../projects';
import { pathOf } from '../targets';
import { resolveByDefault } from './default-resolution';
import { LANGUAGES, requestsIn } from './located-requests';
import { resolveInline } from './navigation';

const TYPING_DELAY_MS = 400;

/**
 * Underlines inline loaders that do not resolve. Opening a file must run no project code, so the
 * config's `resolveLoader` is consulted only once a hover or the panel has loaded the config.
 */
export class Underlines implements vscode.Disposable {
  private readonly problems = vscode.languages.createDiagnosticCollection('loader-chain-requests');
  private readonly timers = new Map<vscode.TextDocument, NodeJS.Timeout>();
  private readonly mayAskConfig = new WeakSet<vscode.TextDocument>();
  private readonly subscriptions: vscode.Disposable;

  constructor(
    private readonly projects: Projects,
    private readonly isPanelVisible: () => boolean,
  ) {
    const { window, workspace } = vscode;
    const checkVisible = () =>
      window.visibleTextEditors.forEach(({ document }) => this.schedule(document));
    this.subscriptions = vscode.Disposable.from(
      this.problems,
      window.onDidChangeVisibleTextEditors(checkVisible),
      window.onDidChangeWindowState(checkVisible),
      workspace.onDidSaveTextDocument(checkVisible),
      workspace.onDidChangeTextDocument(({ document }) => this.schedule(document)),
      workspace.onDidCloseTextDocument(({ uri }) => this.problems.delete(uri)),
    );
    checkVisible();
  }

  checkWithConfig(document: vscode.TextDocument): void {
    this.mayAskConfig.add(document);
    this.schedule(document);
  }

  dispose(): void {
    this.timers.forEach((timer) => clearTimeout(timer));
    this.subscriptions.dispose();
  }

  private schedule(document: vscode.TextDocument): void {
    if (document.uri.scheme !== 'file' || !LANGUAGES.includes(document.languageId)) return;
    clearTimeout(this.timers.get(document));
    const check = () => {
      this.timers.delete(document);
      void this.check(document);
    };
    this.timers.set(document, setTimeout(check, TYPING_DELAY_MS));
  }

  private async check(document: vscode.TextDocument): Promise<void> {
    const { version } = document;
    const folder = path.dirname(pathOf(document.uri));
    const mayAsk =
      vscode.workspace.isTrusted && (this.isPanelVisible() || this.mayAskConfig.has(document));
    const diagnostics: vscode.Diagnostic[] = [];
    for (const inline of requestsIn(document)) {
      for (const { text, range } of inline.loaders) {
        const name = splitLoader(text).path;
        if (await resolveByDefault('loader', folder, name)) continue;
        const withOneLoader = { ...inline, request: `!!${text}!${inline.resource.text}` };
        const isMissing = mayAsk
          ? (await resolveInline(this.projects, document, withOneLoader)).evidence?.missingLoader
          : this.resolvesByDefault(folder);
        if (!isMissing) continue;
        const diagnostic = new vscode.Diagnostic(range, `Can't resolve the loader '${name}'.`);
        diagnostics.push(
          Object.assign(diagnostic, { source: 'Loader Chain', code: 'loader-not-found' }),
        );
      }
    }
    if (document.version === version && !document.isClosed) {
      this.problems.set(document.uri, diagnostics);
    }
  }

  /** Whether the config's text shows that loaders resolve as they do by default. */
  private resolvesByDefault(folder: string): boolean {
    try {
      const { root, config, launch, fallback } = this.projects.find(folder).chosen[0].project;
      if (pnpFlags(root).length > 0 || (launch && !fallback)) return false;
      return (
        !config ||
        ![...withLocalImports(config)].some((file) =>
          /resolveLoader|extends/.test(readText(file) ?? ''),
        )
      );
    } catch {
      // Another bundler's project, where `!` may mean something else.
      return false;
    }
  }
}
