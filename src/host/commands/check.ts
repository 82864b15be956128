import { emptyBuildResult, type BuildReport, type Problem } from '../../model/build-report';
import { emptyCheckReport, groupProblems, type CheckReport } from '../../model/check-report';
import { inApp, type Covered } from '../../model/coverage';
import { joinDetails } from '../../model/detail';
import { CANCELLED, type Failure } from '../../model/failure';
import { listed, plural } from '../../model/format';
import { joinTimes, totalOutsideLoaders } from '../../model/loader-times';
import type { Discovery } from '../../model/project';
import type { Opened } from '../../model/protocol';
import { NO_ENGINE } from '../../model/trace';
import { ProjectDisk } from '../checks/disk';
import { BuildOutputs } from '../checks/facts/build-outputs';
import { explainOrder } from '../checks/mistakes/conflicting-order';
import { findWaste, type TimedBuild } from '../checks/mistakes/wasted-work';
import { whileReadingAhead } from '../checks/read-ahead';
import { silencerFor } from '../checks/silenced';
import type { SeenBuild } from '../fix/build-effects';
import type { ProjectJudge } from '../fix/project-judge';
import { forEachConfig, isPastLastCall, withBuildNames } from '../inspect/build-configs';
import {
  describeLeftOut,
  makePlan,
  needsScript,
  withUsableScript,
  type Plan,
  type BuildConfig,
} from '../inspect/plan';
import { uncheckedBuilds } from '../project/unchecked-builds';
import type { WorkspaceApps } from '../project/workspace-apps';
import { BuildRecord } from '../workers/build-record';
import type { Checked } from '../workers/checked-build';
import type { Dispatcher } from '../workers/dispatcher';
import { appAt, buildOfApp, nameOfCovered } from './apps';
import { CheckCauses } from './check-causes';
import { ModuleChecks } from './check-modules';
import { CheckSyntax } from './check-syntax';
import { CheckTrials, type CheckedConfig, type CheckOptions } from './check-trials';

/** Builds each config of the chosen script in memory, and gathers the findings of its modules by cause. */
export async function checkProject(
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: CheckOptions = {},
): Promise<CheckReport> {
  const startedAt = Date.now();
  const plan = await makePlan(dispatcher, discovery, options);
  const run = async (each: Plan) => {
    const check = new Check(each.workspaceRoot, [each], options);
    await check.follow(dispatcher, each);
    return check.finish();
  };
  const report = await withUsableScript(plan, run, { mustReportFailure: true });
  return { ...report, ms: Date.now() - startedAt };
}

/** Like `checkProject`, for a workspace whose apps no single script builds. */
export async function checkWorkspace(
  dispatcher: Dispatcher,
  { root, discoveries, unreadable }: WorkspaceApps,
  options: CheckOptions = {},
): Promise<CheckReport> {
  const [only, another] = discoveries;
  if (only && !another && unreadable.length === 0) return checkProject(dispatcher, only, options);
  const startedAt = Date.now();
  const plans: Plan[] = [];
  for (const discovery of discoveries) plans.push(await makePlan(dispatcher, discovery, options));
  const check = new Check(root, plans, options);
  for (const plan of plans) await check.follow(dispatcher, plan);
  for (const { folder, error } of unreadable) check.cover(folder, { engine: NO_ENGINE, error });
  return { ...check.finish(), ms: Date.now() - startedAt };
}

class Check {
  private readonly report = emptyCheckReport();
  private readonly covered: Covered[] = [];
  private judge?: ProjectJudge;
  private readonly causes = new CheckCauses((cause, first) => this.trials.add(cause, first));
  private readonly trials: CheckTrials;
  private readonly syntax: CheckSyntax;

  constructor(
    private readonly workspaceRoot: string | undefined,
    private readonly plans: Plan[],
    private readonly options: CheckOptions,
  ) {
    this.trials = new CheckTrials(options);
    this.syntax = new CheckSyntax(this.causes, this.trials, options);
  }

  /** Checks each config of a plan, also after one that fails. */
  follow(dispatcher: Dispatcher, plan: Plan): Promise<void> {
    this.report.notices.push(...plan.notices, ...describeLeftOut(plan));
    return forEachConfig(
      dispatcher,
      plan,
      (own, buildConfig) => this.withRecord(own, buildConfig, plan),
      {
        isWholeBuild: true,
      },
    );
  }

  cover(root: string, outcome: Omit<Covered, 'root' | 'app'>): Covered {
    const { workspaceRoot } = this;
    const covered = { app: appAt({ workspaceRoot }, root), root, ...outcome };
    this.covered.push(covered);
    return covered;
  }

  finish(): CheckReport {
    const { report, causes, covered, workspaceRoot } = this;
    const errors = report.errors.filter((it) => !causes.explains(it) && !it.isUnconfirmed);
    const findings = causes.all;
    const count =
      groupProblems(errors).length + findings.filter(({ severity }) => severity === 'error').length;
    const found = `Found ${plural(count, 'error')} in ${plural(report.moduleCount, 'module')}.`;
    const stopped = covered.filter(({ error }) => error);
    let error: Failure | undefined = stopped[0]?.error;
    // With several configs, each one's failure is listed as an error, and the summary names them
    // all.
    if (error && covered.length > 1) {
      const names = listed([...new Set(stopped.map(nameOfCovered))]);
      error = { ...error, message: `${names} could not be checked. ${found}` };
      errors.unshift(...stopped.flatMap(({ error: it, app }) => (it ? asProblem(it, app) : [])));
    }
    if (count > 0) error ??= { kind: 'build', message: found };
    return {
      ...report,
      engine: covered[0]?.engine ?? NO_ENGINE,
      setup: covered[0]?.setup,
      workspaceRoot,
      covered,
      uncheckedBuilds: uncheckedBuilds(this.plans),
      findings,
      errors,
      warnings: report.warnings.filter((it) => !causes.explains(it)),
      notices: [...new Set(report.notices)],
      notLookedAt: [...new Set(report.notLookedAt)],
      silenced: causes.silencedCount || undefined,
      error: this.options.signal?.aborted ? CANCELLED : error,
    };
  }

  private async withRecord(
    dispatcher: Dispatcher,
    buildConfig: BuildConfig,
    plan: Plan,
  ): Promise<Opened | undefined> {
    const disk = new ProjectDisk(buildConfig.build.project.root, dispatcher.overlays);
    const record = new BuildRecord();
    return this.visit(dispatcher, buildConfig, plan, record, disk).finally(() => {
      record.clear();
      this.judge?.clear();
      this.judge = undefined;
    });
  }

  /** Checks one config. Returns undefined if the build's other configs should not be visited. */
  private async visit(
    dispatcher: Dispatcher,
    buildConfig: BuildConfig,
    plan: Plan,
    record: BuildRecord,
    disk: ProjectDisk,
  ): Promise<Opened | undefined> {
    const { report, options, causes, trials } = this;
    const { project } = buildConfig.build;
    if (options.signal?.aborted) return undefined;
    const checked = withCommandRefusal(
      await whileReadingAhead(record, disk, () =>
        dispatcher.check(project, buildConfig.part, { ...options, record }),
      ),
    );
    if (record.failure) throw record.failure;
    const { opened, commandFailure } = checked;
    const { engine } = checked.report;
    const { error } = checked.report;
    if (isPastLastCall(buildConfig.build, error)) return undefined;
    const setup = withBuildNames(checked.report.setup, buildConfig.build, plan);
    const covered = this.cover(project.root, { engine, setup });
    const { app } = covered;
    const built = buildOfApp(checked.report, setup?.build, app);
    causes.app = app;
    causes.isSilenced = silencerFor(project.root);
    causes.hasBuildFailed = error !== undefined;
    const entryError = built.errors.find(({ isEntry }) => isEntry);
    const isGuess =
      buildConfig.build.command === undefined && (setup?.config === undefined || plan.unfollowed);
    if (entryError && isGuess && plan.scripts?.length && !plan.isUsersChoice) {
      covered.error = needsScript(plan, { kind: 'build', message: entryError.message });
      return undefined;
    }
    this.add(built);
    if (opened?.resolve) disk.resolve = opened.resolve;
    disk.refusal = checked.refusal;
    const modules = new ModuleChecks(dispatcher, buildConfig, disk, causes, options);
    const seen = { report: { ...checked.report, setup }, record, overlays: dispatcher.overlays };
    const config = {
      dispatcher,
      modules,
      judge: () => this.judgeFor(dispatcher, buildConfig, seen),
    };
    const tryFixes = async () => {
      report.notices.push(...(await trials.findCausesByExperiment(config, causes)));
      await trials.tryCauses(config);
    };
    if (error && built.errors.length === 0) {
      await modules.explainStop(error, setup);
      if (checked.runsOnOtherEngine) this.addRefusal(error, app);
      else covered.error = error;
      if (error.kind === 'timeout') trials.skipWaiting();
      await tryFixes();
      return opened;
    }
    // The config may build when we load it ourselves, but the project's own command fails, which is
    // an error.
    if (commandFailure) {
      report.errors.push({ message: commandFailure.message, app });
      report.notices.push(
        'The modules were checked with the config alone, since its command fails.',
      );
    }

    await modules.checkAll(record, { ...built, setup });
    report.errors.push(...inApp(modules.confirmed, app));
    await tryFixes();
    report.notLookedAt.push(...(await this.syntax.check(config, seen)));
    // Wasted work is not reported for a build that fails, whose times say little and where a fix
    // cannot be judged. Under Turbopack there are no outputs to compare.
    if (opened && !error && engine.name !== 'turbopack') {
      await this.addWaste(config, {
        ...buildConfig,
        built,
        opened,
        outputs: new BuildOutputs(record),
      });
    }
    return opened;
  }

  /**
   * Reports a config that webpack refuses but another engine can run. That is an error of the
   * project, and not a check that could not be made.
   */
  private addRefusal({ message }: Failure, app: string | undefined): void {
    const isExplained = this.causes.all.some(
      (it) => it.code === 'refused-config' && it.app === app,
    );
    if (!isExplained) this.report.errors.push({ message, app });
  }

  private async judgeFor(
    dispatcher: Dispatcher,
    buildConfig: BuildConfig,
    built: SeenBuild,
  ): Promise<ProjectJudge> {
    const { ProjectJudge } = await import('../fix/project-judge');
    const builds = {
      checked: this.plans.flatMap(({ chosen, part }) => (part === undefined ? chosen : [])),
      listed: this.plans.flatMap(({ listed }) => listed),
    };
    return (this.judge ??= new ProjectJudge(dispatcher, buildConfig, builds, this.options, built));
  }

  private add(built: BuildReport): void {
    const { report } = this;
    report.rules.push(...built.rules);
    report.loaderTimes = joinTimes([...report.loaderTimes, ...built.loaderTimes]);
    report.outsideLoadersMs = totalOutsideLoaders([report, built]);
    report.moduleCount += built.modules.length;
    report.notices.push(...built.notices);
    report.notLookedAt.push(...(built.notLookedAt ?? []));
    report.details = joinDetails([report, built]);
    report.errors.push(...built.errors);
    report.warnings.push(...built.warnings.filter((it) => !this.explainsOrder(it, built)));
  }

  private explainsOrder(warning: Problem, { modules, setup }: BuildReport): boolean {
    const finding = explainOrder(warning, modules, setup?.root ?? '');
    if (!finding) return false;
    this.causes.addForBuild(finding);
    return true;
  }

  private async addWaste(config: CheckedConfig, timed: TimedBuild): Promise<void> {
    for (const waste of findWaste(timed)) {
      const { finding } = waste;
      // Configs that share a rule would each report it.
      const isKnown = this.causes.all.some(
        ({ code, fix, app }) =>
          code === finding.code && fix === finding.fix && app === this.causes.app,
      );
      if (isKnown || !this.causes.addForBuild(finding)) continue;
      await this.trials.tryOn(finding, async () => {
        const { tryOnWaste } = await import('../fix/wasted-work');
        return tryOnWaste(config.dispatcher, await config.judge(), timed, waste, this.options);
      });
    }
  }
}

/**
 * If webpack refused the config under the project's command, that is the result, even if another
 * engine could build the config.
 */
function withCommandRefusal(checked: Checked): Checked & { runsOnOtherEngine?: boolean } {
  const { report, commandFailure } = checked;
  if (!commandFailure?.refused) return checked;
  return {
    ...checked,
    opened: undefined,
    report: { ...report, ...emptyBuildResult(), error: commandFailure },
    runsOnOtherEngine: report.error?.kind !== 'config',
  };
}

function asProblem({ message, hint, location }: Failure, app: string | undefined): Problem {
  return { message: hint === undefined ? message : `${message}\n${hint}`, location, app };
}
