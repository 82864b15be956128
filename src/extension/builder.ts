import * as vscode from 'vscode';
import { buildBundle } from '../host/commands/build';
import { buildHeadline, bundleState, sortedBySize } from '../host/present/bundle-state';
import { causesOf } from '../host/present/causes';
import type { Asked, RunState } from '../host/present/run-state';
import type { BuildReport } from '../model/build-report';
import { rootOf } from '../model/coverage';
import { baseName, listed, withoutRoot } from '../model/format';
import { requestForFile } from '../model/request';
import type { Shown } from './bundle-view';
import { withoutLinks } from './editors';
import { runInFolder, type JobServices } from './project-jobs';
import type { ReportRuns } from './report-runs';
import { activeUri, pathOf } from './targets';
import { unsavedDocuments } from './unsaved';

/** The command Build Bundle. */
export class Builder implements vscode.Disposable {
  private readonly built = new vscode.EventEmitter<void>();
  readonly onDidBuild = this.built.event;
  private last?: { report: BuildReport; run: RunState };

  constructor(
    private readonly services: JobServices,
    private readonly reports: ReportRuns,
  ) {}

  /** What the last build made of this app, if it got as far as the modules, and with today's config. */
  reportFor(root: string | undefined): BuildReport | undefined {
    const { report, run } = this.last ?? {};
    const covered = report?.covered?.find((it) => (it.setup?.root ?? it.root) === root);
    if (!report || !covered || run?.hasConfigChanged) return undefined;
    const modules = report.modules.filter(({ app }) => app === covered.app);
    return modules.length > 0 ? { ...report, setup: covered.setup, modules } : undefined;
  }

  /** `entry` is a file to build from, in place of the config's entries. */
  build(given: string | undefined, entry?: string): Promise<void> {
    const { projects } = this.services;
    const active = activeUri();
    const build = async (folder: string) => {
      const choices = entry === undefined ? undefined : { entries: [requestForFile(entry)] };
      const discovery = projects.find(folder, choices);
      const asked: Asked = { kind: 'build', folders: [folder] };
      const { report, run } = await this.reports.run(asked, {}, (options) =>
        buildBundle(projects.dispatcher, discovery, options),
      );
      projects.log.info(`Build of ${rootOf(report) ?? folder}: ${buildHeadline(report)}`);
      this.showBuild(sortedBySize(report), run, () => this.build(folder, entry));
      this.announce(report, folder, active);
    };
    return this.reports.alone(() => runInFolder(projects, given, build));
  }

  dispose(): void {
    this.built.dispose();
  }

  private showBuild(report: BuildReport, run: RunState, runAgain: Shown['runAgain']): void {
    const { view, problems } = this.reports;
    if (run.status === 'cancelled') return view.showCancelled(run, runAgain);
    const unsaved = run
      .inputsAmong(unsavedDocuments().map(({ uri }) => pathOf(uri)))
      .map((it) => withoutRoot(it, rootOf(report)));
    if (unsaved.length > 0) {
      report.notices.push(
        `A build reads saved files, so it lacks the edits of ${listed(unsaved)}.`,
      );
    }
    problems.take(report);
    this.last = { report, run };
    this.built.fire();
    this.services.lenses.takeFigures(report, run);
    const causes = causesOf(report);
    const shown = {
      run,
      coverage: report,
      report: bundleState(report),
      causes: causes.length > 0 ? causes : undefined,
      runAgain,
    };
    // With nothing to list, the notification says enough. An open view must not keep an older build.
    if (report.modules.length > 0) view.show(shown);
    else view.update(shown);
  }

  private announce(report: BuildReport, folder: string, active: vscode.Uri | undefined): void {
    const { error, errors } = report;
    const headline = buildHeadline(report);
    if (error?.kind === 'cancelled') return;
    if (!error) return void vscode.window.setStatusBarMessage(`$(check) ${headline}`, 10_000);
    const entry =
      errors.some(({ isEntry }) => isEntry) && active?.scheme === 'file'
        ? pathOf(active)
        : undefined;
    const offers = entry === undefined ? [] : [`Build from ${baseName(entry)}`];
    const hint = errors.find(({ isEntry }) => isEntry)?.message.split('\n')[0] ?? error.hint ?? '';
    void vscode.window
      .showErrorMessage(withoutLinks(`${headline} ${hint}`), ...offers, 'Show Problems')
      .then((it) => {
        if (it === 'Show Problems') {
          void vscode.commands.executeCommand('workbench.actions.view.problems');
        } else if (it) void this.build(folder, entry);
      });
  }
}
