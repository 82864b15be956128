import * as vscode from 'vscode';
import { buildBundle } from '../host/jobs/build';
import { checkProject } from '../host/jobs/check';
import { buildHeadline, sortedBySize } from '../host/present/bundle-state';
import type { Target } from '../host/present/stored';
import { Dispatcher } from '../host/workers/dispatcher';
import type { RunOptions } from '../host/workers/orders';
import type { BuildReport } from '../model/build-report';
import { checkHeadline, type CheckReport } from '../model/check-report';
import { toFailure } from '../model/failure';
import type { Finding } from '../model/finding';
import { baseName } from '../model/format';
import type { Discovery } from '../model/project';
import { requestForFile } from '../model/request';
import { isInside } from '../source/paths';
import { BundleView } from './bundle-view';
import { withoutLinks } from './editors';
import { setDiagnostics, problemsOfFinding, type ProblemEntry } from './problems';
import { manageTrust, NEEDS_TRUST, type Projects } from './projects';
import { activeUri, pathOf } from './targets';

/** The commands Build Bundle and Check Project. */
export class Builder implements vscode.Disposable {
  private readonly built = new vscode.EventEmitter<void>();
  readonly onDidBuild = this.built.event;
  private readonly problems = vscode.languages.createDiagnosticCollection('loader-chain-build');
  private readonly view: BundleView;
  private lastBuild?: BuildReport;
  private isBuilding = false;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly projects: Projects,
    showChain: (target: Target) => void,
  ) {
    this.view = new BundleView(context.extensionUri, showChain, (folder, isCheck) =>
      isCheck ? this.check(folder) : this.build(folder),
    );
  }

  /** The last build of this project, if it got far enough to know its modules. */
  reportFor(root: string | undefined): BuildReport | undefined {
    return this.lastBuild?.setup?.root === root && this.lastBuild?.modules.length
      ? this.lastBuild
      : undefined;
  }

  /** `entry` is a file to build from, in place of the config's entries. */
  build(given: string | undefined, entry?: string): Promise<void> {
    return this.runInFolder(given, async (folder) => {
      const choices = entry === undefined ? undefined : { entries: [requestForFile(entry)] };
      const active = activeUri();
      const discovery = this.projects.find(folder, choices);
      this.showBuild(
        await this.runWithProgress('Building the bundle', buildBundle, discovery, folder),
        folder,
        active,
      );
    });
  }

  check(given: string | undefined): Promise<void> {
    return this.runInFolder(given, async (folder) => {
      const report = await this.runWithProgress(
        'Checking the project',
        checkProject,
        this.projects.find(folder),
        folder,
      );
      this.projects.log.info(`Check of ${report.setup?.root ?? folder}: ${checkHeadline(report)}`);
      if (report.error?.kind === 'cancelled') return;
      this.showProblems(report, folder, report.findings);
      this.view.show(report, folder);
    });
  }

  dispose(): void {
    vscode.Disposable.from(this.built, this.problems, this.view).dispose();
  }

  /** Runs one build or check at a time, in a trusted workspace, and shows what it throws. */
  private async runInFolder(
    given: string | undefined,
    work: (folder: string) => Promise<void>,
  ): Promise<void> {
    if (!vscode.workspace.isTrusted) {
      void vscode.window
        .showWarningMessage(NEEDS_TRUST, 'Manage Workspace Trust')
        .then((it) => it && manageTrust());
      return;
    }
    // Two builds would write over each other.
    if (this.isBuilding) {
      return void vscode.window.showInformationMessage('A bundle is already being built.');
    }
    this.isBuilding = true;
    try {
      const folder = await chooseFolder(given);
      if (folder !== undefined) {
        await this.projects.askConsentOnce(folder, true);
        await work(folder);
      }
    } catch (error) {
      const { message, hint = '' } = toFailure(error);
      void vscode.window.showErrorMessage(withoutLinks(`${message} ${hint}`));
    } finally {
      this.isBuilding = false;
    }
  }

  private runWithProgress<Report>(
    title: string,
    job: (dispatcher: Dispatcher, discovery: Discovery, options: RunOptions) => Promise<Report>,
    discovery: Discovery,
    folder: string,
  ): Thenable<Report> {
    const options = {
      location: vscode.ProgressLocation.Notification,
      title,
      cancellable: true,
    };
    return vscode.window.withProgress(options, (progress, token) => {
      const controller = new AbortController();
      token.onCancellationRequested(() => controller.abort());
      let shownFraction = 0;
      return job(this.projects.dispatcher, discovery, {
        timeout: this.projects.timeoutFor(folder),
        signal: controller.signal,
        onProgress({ fraction = shownFraction, message }) {
          progress.report({
            message,
            increment: fraction > shownFraction ? (fraction - shownFraction) * 100 : undefined,
          });
          shownFraction = Math.max(shownFraction, fraction);
        },
      });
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
    if (report.modules.length > 0) this.view.show(this.lastBuild, folder);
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

/** The given folder if it belongs to the workspace, or else a workspace folder. */
async function chooseFolder(given: string | undefined): Promise<string | undefined> {
  const folders = vscode.workspace.workspaceFolders ?? [];
  if (
    given !== undefined &&
    (folders.length === 0 || folders.some(({ uri }) => isInside(pathOf(uri), given)))
  ) {
    return given;
  }
  if (folders.length === 0) {
    throw new Error("There is nothing to build. Open a project's folder, or one of its files.");
  }
  const folder = folders.length === 1 ? folders[0] : await vscode.window.showWorkspaceFolderPick();
  return folder && pathOf(folder.uri);
}
