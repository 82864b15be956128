import * as vscode from 'vscode';
import { buildBundle } from '../host/jobs/build';
import { checkProject } from '../host/jobs/check';
import { buildHeadline, bundleState, checkState, sortedBySize } from '../host/present/bundle-state';
import { causesOf } from '../host/present/causes';
import type { Target } from '../host/present/stored';
import { compareTimes } from '../host/present/time-changes';
import type { BuildReport } from '../model/build-report';
import { checkHeadline, type CheckReport } from '../model/check-report';
import type { Finding } from '../model/finding';
import { baseName } from '../model/format';
import { requestForFile } from '../model/request';
import { BundleView } from './bundle-view';
import { withoutLinks } from './editors';
import type { FixHistory } from './fixes/fix-history';
import { setDiagnostics, problemsOfFinding, type ProblemEntry } from './problems';
import { runInFolder, runWithProgress } from './project-jobs';
import type { Projects } from './projects';
import type { RuleLenses } from './rules/rule-lenses';
import { activeUri, pathOf } from './targets';

/** The commands Build Bundle and Check Project. */
export class Builder implements vscode.Disposable {
  private readonly built = new vscode.EventEmitter<void>();
  readonly onDidBuild = this.built.event;
  private readonly problems = vscode.languages.createDiagnosticCollection('loader-chain-build');
  private readonly view: BundleView;
  private lastBuild?: BuildReport;
  /** By the project's folder: the check that later ones are compared with. */
  private readonly keptChecks = new Map<string | undefined, CheckReport>();
  private isBuilding = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly projects: Projects,
    private readonly fixes: FixHistory,
    private readonly lenses: RuleLenses,
    showChain: (target: Target) => void,
  ) {
    this.view = new BundleView(context.extensionUri, showChain);
  }

  /** The last build of this project, if it got far enough to know its modules. */
  reportFor(root: string | undefined): BuildReport | undefined {
    return this.lastBuild?.setup?.root === root && this.lastBuild?.modules.length
      ? this.lastBuild
      : undefined;
  }

  /** `entry` is a file to build from, in place of the config's entries. */
  build(given: string | undefined, entry?: string): Promise<void> {
    return this.runAlone(given, async (folder) => {
      const { projects } = this;
      const choices = entry === undefined ? undefined : { entries: [requestForFile(entry)] };
      const active = activeUri();
      const discovery = projects.find(folder, choices);
      const report = await runWithProgress(
        'Building the bundle',
        projects.timeoutFor(folder),
        (options) => buildBundle(projects.dispatcher, discovery, options),
      );
      this.showBuild(report, folder, active);
    });
  }

  check(given: string | undefined): Promise<void> {
    return this.runAlone(given, async (folder) => {
      const { projects } = this;
      const discovery = projects.find(folder);
      const report = await runWithProgress(
        'Checking the project',
        projects.timeoutFor(folder),
        (options) => checkProject(projects.dispatcher, discovery, { ...options, tries: 'each' }),
      );
      projects.log.info(`Check of ${report.setup?.root ?? folder}: ${checkHeadline(report)}`);
      if (report.error?.kind !== 'cancelled') this.showCheck(report, folder);
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.built, this.problems, this.view).dispose();
  }

  /** Two builds would write over each other. */
  private async runAlone(
    given: string | undefined,
    work: (folder: string) => Promise<void>,
  ): Promise<void> {
    if (this.isBuilding) {
      return void vscode.window.showInformationMessage('A bundle is already being built.');
    }
    this.isBuilding = true;
    await runInFolder(this.projects, given, work);
    this.isBuilding = false;
  }

  private showCheck(report: CheckReport, folder: string): void {
    const root = report.setup?.root;
    const kept = this.keptChecks.get(root);
    this.showProblems(report, folder, report.findings);
    this.lenses.takeFigures(report, report.ms);
    this.view.show({
      folder,
      state: checkState({ ...report, comparison: kept && compareTimes(report, kept) }),
      causes: causesOf(report),
      runAgain: () => this.check(folder),
      applyFix: async (edit) => {
        await this.fixes.apply(edit, () => undefined);
        await this.check(folder);
      },
      keep: () => {
        this.keptChecks.set(root, report);
        void vscode.window.showInformationMessage(
          'Later checks in this window are compared with this one.',
        );
      },
    });
  }

  private showProblems(
    { error, errors, warnings, setup }: BuildReport | CheckReport,
    folder: string,
    findings: Finding[],
  ): void {
    const fallback = { file: setup?.config ?? setup?.root ?? folder };
    const withSeverity =
      (severity: ProblemEntry['severity']) =>
      (it: { message: string; location?: ProblemEntry['location'] }) => ({
        message: it.message,
        severity,
        location: it.location ?? fallback,
      });
    const fatal = error && errors.length + findings.length === 0 ? [error] : [];
    setDiagnostics(this.problems, [
      ...findings.flatMap((it) => problemsOfFinding(it, this.context.extensionUri)),
      ...[...fatal, ...errors].map(withSeverity('error')),
      ...warnings.map(withSeverity('warning')),
    ]);
  }

  private showBuild(report: BuildReport, folder: string, active: vscode.Uri | undefined): void {
    const { error, errors, setup } = report;
    const headline = buildHeadline(report);
    this.projects.log.info(`Build of ${setup?.root ?? folder}: ${headline}`);
    if (error?.kind === 'cancelled') {
      return void vscode.window.showInformationMessage('The build was cancelled.');
    }

    this.showProblems(report, folder, []);

    this.lastBuild = sortedBySize(report);
    this.built.fire();
    if (report.modules.length > 0) {
      const causes = causesOf(report);
      this.lenses.takeFigures(report, report.ms);
      this.view.show({
        folder,
        state: bundleState(this.lastBuild),
        causes: causes.length > 0 ? causes : undefined,
        runAgain: () => this.build(folder),
      });
    }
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
