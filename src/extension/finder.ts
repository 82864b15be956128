// "Find in Loader Output": who put a text in the bundle, or what is at a place in a written file.
import * as vscode from 'vscode';
import { checkQuery, OutputSearch, type Query } from '../host/find';
import { isOutputFile } from '../host/find/output-file';
import type { RunState } from '../host/present/run-state';
import type { Target } from '../host/present/stored';
import { rootOf } from '../model/coverage';
import { FailureError, toFailure } from '../model/failure';
import {
  describeAuthor,
  describeFate,
  describeStart,
  findHeadline,
  type FindReport,
  type FoundPlace,
} from '../model/find-report';
import { describeLocation } from '../model/format';
import { splitResource } from '../model/request';
import { openLocation, withoutIcons, withoutLinks } from './editors';
import { runInFolder, runWithProgress, type JobServices } from './project-jobs';
import { fileTarget, pathOf } from './targets';

const MOST_LISTED = 100;

export class Finder implements vscode.Disposable {
  /** The last build, which serves each search until one of its files changes. */
  private kept?: { key: string; run: RunState<'find'>; search: OutputSearch };
  private lastText = '';
  private isBuilding = false;
  private readonly subscription: vscode.Disposable;

  constructor(private readonly services: JobServices) {
    this.subscription = services.runs.onDidOutdate(
      (run) => run === this.kept?.run && this.forget(),
    );
  }

  findText(given: string | undefined): Promise<void> {
    const editor = vscode.window.activeTextEditor;
    const selected = editor?.document.getText(editor.selection).trim();
    return runInFolder(this.services.projects, given, async (folder) => {
      const text =
        selected ||
        (await vscode.window.showInputBox({
          title: 'Find in Loader Output',
          prompt: 'A text that is in the bundle, or that should be',
          value: this.lastText,
        }));
      if (!text) return;
      this.lastText = text;
      await this.show(await this.search(folder, text));
    });
  }

  async isOutput({ request, issuer, folder }: Target): Promise<boolean> {
    if (issuer !== undefined || !vscode.workspace.isTrusted) return false;
    const { projects } = this.services;
    try {
      const file = splitResource(request).path;
      return await isOutputFile(await projects.withUnsaved(), projects.find(folder), file);
    } catch {
      // The panel is the place that says why a project cannot be used.
      return false;
    }
  }

  findFromCursor({ request, folder: given }: Target): Promise<void> {
    const file = splitResource(request).path;
    const editor = vscode.window.visibleTextEditors.find((it) => pathOf(it.document.uri) === file);
    const { line = 0, character = 0 } = editor?.selection.start ?? {};
    return runInFolder(this.services.projects, given, async (folder) => {
      if (editor?.document.isDirty) {
        throw new Error(
          "This file has unsaved changes, so the cursor's position may not match the built file.",
        );
      }
      await this.show(await this.search(folder, { file, line: line + 1, column: character + 1 }));
    });
  }

  dispose(): void {
    this.subscription.dispose();
    this.forget();
  }

  private async search(folder: string, query: Query): Promise<FindReport> {
    const { projects, runs } = this.services;
    const startedAt = Date.now();
    checkQuery(query);
    await runs.catchUp();
    if (this.isBuilding) throw new Error('A search is already running.');
    const discovery = projects.find(folder);
    const key = JSON.stringify([discovery.chosen, discovery.part, discovery.mode]);
    if (this.kept?.key === key && this.kept.run.status === 'current') {
      return this.kept.search.find(query, startedAt, MOST_LISTED);
    }
    this.forget();
    const dispatcher = await projects.withUnsaved();
    const run = runs.start({ kind: 'find', folders: [folder] }, dispatcher.overlays);
    this.isBuilding = true;
    try {
      const search = await runWithProgress(projects.timeoutFor(folder), run, (options) =>
        OutputSearch.build(dispatcher, discovery, options),
      );
      run.end(search.error);
      this.kept = { key, run, search };
      const report = search.find(query, startedAt, MOST_LISTED);
      if (run.status === 'outdated') report.notices.push('A file has changed during the build.');
      return report;
    } catch (error) {
      run.end(toFailure(error));
      throw error;
    } finally {
      this.isBuilding = false;
    }
  }

  private async show(report: FindReport): Promise<void> {
    const { error, places, dropped, start, unlisted } = report;
    const root = rootOf(report);
    const headline = findHeadline(report);
    const tell = (text: string) => void vscode.window.showInformationMessage(withoutLinks(text));
    this.services.projects.log.info(`Search: ${headline}`);
    if (error?.kind === 'cancelled') return tell('The search was cancelled.');
    if (error) throw new FailureError(error);

    const notices = [...report.notices, ...describeStart(report, root)];
    const [only, another] = [...places, ...dropped];
    if (!only) return tell([headline, ...notices].join(' '));
    if (start && !another) {
      tell(
        [`From ${describeLocation(only, root)}, ${describeAuthor(only)}.`, ...notices].join(' '),
      );
      return this.open(only);
    }
    if (notices.length > 0) tell(notices.join(' '));
    const items = [...places, ...dropped].map((place) => ({
      label: withoutIcons(describeLocation(place, root)),
      description: withoutIcons(`${describeAuthor(place)}; ${describeFate(place)}`),
      detail: withoutIcons(place.excerpt ?? ''),
      place,
    }));
    const picked = await vscode.window.showQuickPick(items, {
      title: withoutIcons(report.text),
      placeHolder: unlisted ? `${headline} The first ${places.length} are listed.` : headline,
      matchOnDescription: true,
    });
    if (picked) await this.open(picked.place);
  }

  private async open({ module, importer, selection, ...place }: FoundPlace): Promise<void> {
    if (module === undefined) return openLocation(place);
    const isOfImport = importer?.issuer !== undefined && importer.request.includes('!');
    const target = { ...fileTarget(module), ...(isOfImport && importer) };
    this.services.showChain(target, selection);
  }

  private forget(): void {
    this.kept?.search.clear();
    this.kept = undefined;
  }
}
