import path from 'node:path';
import * as vscode from 'vscode';
import { checkWorkspace } from '../host/commands/check';
import { checkState } from '../host/present/bundle-state';
import { causesOf } from '../host/present/causes';
import { applyToCurrentText } from '../host/present/apply-fix';
import type { Asked, RunState } from '../host/present/run-state';
import { compareTimes } from '../host/present/time-changes';
import {
  findAppsOfPart,
  findWorkspaceApps,
  type WorkspaceApps,
} from '../host/project/workspace-apps';
import { checkHeadline, type CheckReport } from '../model/check-report';
import { rootOf } from '../model/coverage';
import type { Edit } from '../model/finding';
import { isInside } from '../source/paths';
import { withoutIcons } from './editors';
import type { FixHistory } from './fixes/fix-history';
import { runIfTrusted, type JobServices } from './project-jobs';
import type { ReportRuns } from './report-runs';
import { workspaceRoots } from './targets';

export interface CheckScope {
  /** The folder that the user has picked. Without one, the check covers the workspace. */
  part?: string;
  /** The folder of the file that the user is in. */
  active?: string;
}

/** The command Check Project. */
export class Checker {
  /** By the apps that it covers: the check that later ones are compared with. */
  private readonly kept = new Map<string, CheckReport>();

  constructor(
    private readonly services: JobServices,
    private readonly reports: ReportRuns,
    private readonly fixes: FixHistory,
  ) {}

  check(scope: CheckScope): Promise<void> {
    return this.reports.alone(() =>
      runIfTrusted(async () => {
        await this.run(scope);
      }),
    );
  }

  private async run(scope: CheckScope): Promise<CheckReport> {
    const { projects } = this.services;
    const folders = foldersOf(scope);
    const { active } = scope;
    const within = folders.some((it) => active && isInside(it, active)) ? active : undefined;
    // A folder that cannot be used is named in the report, or by the search for the apps.
    await projects.askConsentOnce(within ?? folders[0], true).catch(() => undefined);
    const apps = this.appsOf(scope, within);
    const dispatcher = await projects.withUnsaved();
    const roots = apps.discoveries.flatMap(({ chosen }) => chosen.map((it) => it.project.root));
    const [first, ...others] = apps.discoveries.length === 1 && within ? [within] : folders;
    const asked: Asked = { kind: 'check', folders: [first, ...others, ...roots] };
    const { report, run } = await this.reports.run(asked, dispatcher.overlays, (options) =>
      checkWorkspace(dispatcher, apps, { ...options, tries: 'each', offersChoice: true }),
    );
    projects.log.info(`Check of ${rootOf(report) ?? apps.root}: ${checkHeadline(report)}`);
    this.show(report, run, scope);
    return report;
  }

  private appsOf(scope: CheckScope, active: string | undefined): WorkspaceApps {
    const find = (folder: string) => this.services.projects.find(folder);
    const { part } = scope;
    if (part === undefined) return findWorkspaceApps(foldersOf(scope), active, find);
    return findAppsOfPart(part, workspaceRoots().find((it) => isInside(it, part)) ?? part, find);
  }

  private show(report: CheckReport, run: RunState, scope: CheckScope): void {
    const { view, problems } = this.reports;
    const runAgain = () => this.check(scope);
    if (run.status === 'cancelled') return view.showCancelled(run, runAgain);
    const key = JSON.stringify(report.covered?.map(({ root }) => root));
    const kept = this.kept.get(key);
    problems.take(report);
    this.services.lenses.takeFigures(report, run);
    view.show({
      run,
      coverage: report,
      report: checkState({ ...report, comparison: kept && compareTimes(report, kept) }),
      causes: causesOf(report),
      runAgain,
      applyFix: (edit) => this.reports.alone(() => this.applyFix(edit, run, scope)),
      pickPart: () => this.pickPart(scope),
      keep: () => {
        this.kept.set(key, report);
        void vscode.window.showInformationMessage(
          'Later checks in this window are compared with this one.',
        );
      },
    });
  }

  private applyFix(chosen: Edit, run: RunState, scope: CheckScope): Promise<void> {
    return applyToCurrentText(chosen, {
      isOutdated: run.status === 'outdated',
      apply: async (edit) => {
        await this.fixes.apply(edit, () => undefined);
        await this.run(scope);
      },
      tryAgain: async () => {
        const { findings, error } = await this.run(scope);
        return error?.kind === 'cancelled' ? undefined : findings;
      },
    });
  }

  private async pickPart({ active }: CheckScope): Promise<void> {
    const all = this.appsOf({ active }, active);
    const roots = all.discoveries.flatMap(({ chosen }) => chosen.map((it) => it.project.root));
    const picked = await vscode.window.showQuickPick(
      [
        { label: 'The whole workspace', part: undefined },
        ...[...new Set(roots)].map((part) => ({
          label: withoutIcons(path.relative(all.root, part) || path.basename(part)),
          part,
        })),
      ],
      { title: 'What to check' },
    );
    if (picked) await this.check({ part: picked.part, active });
  }
}

function foldersOf({ part, active }: CheckScope): [string, ...string[]] {
  const [first = active, ...others] = part === undefined ? workspaceRoots() : [part];
  if (first === undefined) {
    throw new Error("There is nothing to check. Open a project's folder, or one of its files.");
  }
  return [first, ...others];
}
