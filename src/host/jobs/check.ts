import path from 'node:path';
import type { BuildReport, Importer, Problem } from '../../model/build-report';
import { emptyCheckReport, groupProblems, type CheckReport } from '../../model/check-report';
import { joinDetails } from '../../model/detail';
import { CANCELLED, type Failure } from '../../model/failure';
import { plural } from '../../model/format';
import { joinTimes } from '../../model/loader-times';
import type { Discovery, Setup } from '../../model/project';
import type { Opened } from '../../model/protocol';
import { requestForFile } from '../../model/request';
import type { Trace } from '../../model/trace';
import { withLocalImports } from '../../source/local-imports';
import { findMisspeltInConfig } from '../evidence/missing-package';
import type { Inspected } from '../fixes';
import { silencerFor } from '../project/silenced';
import { sourceFilesOf } from '../search/project-files';
import { tryCure } from '../waste/cure';
import { findWaste, type TimedBuild } from '../waste/find';
import { BuildOutputs } from '../waste/outputs';
import { Dispatcher } from '../workers/dispatcher';
import { CheckCauses } from './check-causes';
import { CheckTrials, type CheckOptions } from './check-trials';
import { explainOrder } from './conflicting-order';
import { inspect } from './inspect';
import {
  describeLeftOut,
  discoveryOf,
  forEachConfig,
  isPastLastCall,
  makePlan,
  needsScript,
  withBuildNames,
  withUsableScript,
  type Plan,
  type Site,
} from './plan';
import { ModuleScreen, type Group } from './suspects';

/** Each group costs one inspection. */
const MOST_GROUPS = 300;
const MOST_SUSPECTS = 60;

/** Builds each config of the chosen script in memory, and gathers the findings of its modules by cause. */
export async function checkProject(
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: CheckOptions = {},
): Promise<CheckReport> {
  const startedAt = Date.now();
  const plan = await makePlan(dispatcher, discovery, options);
  const report = await withUsableScript(plan, async (each) => {
    const check = new Check(each, options);
    await forEachConfig(dispatcher, each, (own, site) => check.visit(own, site), {
      isWholeBuild: true,
    });
    return check.finish();
  });
  return { ...report, ms: Date.now() - startedAt };
}

class Check {
  private readonly report = emptyCheckReport();
  private readonly causes = new CheckCauses((cause, first) => this.trials.add(cause, first));
  private readonly trials: CheckTrials;

  constructor(
    private readonly plan: Plan,
    private readonly options: CheckOptions,
  ) {
    this.trials = new CheckTrials(options);
    this.report.notices.push(...plan.notices, ...describeLeftOut(plan));
  }

  /** Checks one config. Gives nothing where the check cannot go on to the next. */
  async visit(dispatcher: Dispatcher, site: Site): Promise<Opened | undefined> {
    const { report, options, causes } = this;
    const { project } = site.build;
    if (report.error) return undefined;
    causes.isSilenced = silencerFor(project.root);
    const screen = new ModuleScreen();
    const outputs = new BuildOutputs();
    const checked = await dispatcher.check(project, site.part, {
      ...options,
      onSketch(sketch) {
        screen.read(sketch);
        outputs.read(sketch);
      },
    });
    const { report: built, opened, commandFailure } = checked;
    const { engine, setup, error, errors } = built;
    if (isPastLastCall(site.build, error)) return undefined;
    causes.hasBuildFailed = error !== undefined;
    const entryError = errors.find(({ isEntry }) => isEntry);
    const isGuess =
      site.build.command === undefined && (setup?.config === undefined || this.plan.unfollowed);
    if (entryError && isGuess && this.plan.scripts?.length && !this.plan.isUsersChoice) {
      report.error = needsScript(this.plan, { kind: 'build', message: entryError.message });
      return undefined;
    }
    const named = withBuildNames(setup, site.build, this.plan);
    report.setup ??= named;
    report.rules.push(...built.rules.map((it) => ({ ...it, build: named?.build })));
    report.loaderTimes = joinTimes([...report.loaderTimes, ...built.loaderTimes]);
    report.engine = engine;
    report.moduleCount += built.modules.length;
    report.notices.push(...built.notices);
    report.details = joinDetails([report, built]);
    report.errors.push(...errors);
    report.warnings.push(...built.warnings.filter((it) => !this.explainsOrder(it, built)));
    if (error && errors.length === 0) {
      await this.stopAt(dispatcher, site, error, setup);
      return undefined;
    }
    // However well the config builds by itself, the project's own command does not get that far.
    if (commandFailure) {
      report.errors.push({ message: commandFailure.message });
      report.notices.push(
        'The modules were checked with the config alone, since its command fails.',
      );
    }

    await this.examineAll(dispatcher, site, screen.groups(built));
    await this.trials.tryCauses(dispatcher);
    // The times of a build that fails say little, and a cure could not be judged.
    // Under Turbopack, the outputs to compare are not at hand.
    if (opened && !error && engine.name !== 'turbopack') {
      await this.addWaste(dispatcher, { site, built, opened, outputs });
    }
    if (options.signal?.aborted) report.error = CANCELLED;
    return opened;
  }

  finish(): CheckReport {
    const { report, causes } = this;
    const errors = report.errors.filter((it) => !causes.explains(it) && !it.isUnconfirmed);
    const findings = causes.all;
    const count =
      groupProblems(errors).length + findings.filter(({ severity }) => severity === 'error').length;
    const message = `Found ${plural(count, 'error')} in ${plural(report.moduleCount, 'module')}.`;
    return {
      ...report,
      findings,
      errors,
      warnings: report.warnings.filter((it) => !causes.explains(it)),
      notices: [...new Set(report.notices)],
      silenced: causes.silencedCount || undefined,
      error: report.error ?? (count > 0 ? { kind: 'build', message } : undefined),
    };
  }

  private explainsOrder(warning: Problem, { modules, setup }: BuildReport): boolean {
    const finding = explainOrder(warning, modules, setup?.root ?? '');
    if (!finding) return false;
    this.causes.addForBuild(finding);
    return true;
  }

  private async addWaste(dispatcher: Dispatcher, timed: TimedBuild): Promise<void> {
    for (const waste of findWaste(timed)) {
      const { finding } = waste;
      // Configs that share a rule would each report it.
      const isKnown = this.causes.all.some(
        ({ code, fix }) => code === finding.code && fix === finding.fix,
      );
      if (isKnown || !this.causes.addForBuild(finding)) continue;
      await this.trials.tryCure(finding, () => tryCure(dispatcher, timed, waste, this.options));
    }
  }

  /** The build has not come to its end, so there is one file to look at, at most. */
  private async stopAt(
    dispatcher: Dispatcher,
    site: Site,
    error: Failure,
    setup: Setup | undefined,
  ): Promise<void> {
    const file = fileToShow(error, setup);
    this.report.error = error;
    if (file === undefined) return;
    const importer = { request: requestForFile(file), context: path.dirname(file) };
    this.causes.addForModules(await this.inspectFully(dispatcher, site, importer), [
      { ...importer, file },
    ]);
    if (!isHangOrCrash(error)) await this.trials.tryCauses(dispatcher);
  }

  private async examineAll(dispatcher: Dispatcher, site: Site, groups: Group[]): Promise<void> {
    const suspects = groups.filter(({ isSuspect }) => isSuspect);
    const others = groups.slice(suspects.length);
    const chosen = [...suspects.slice(0, MOST_SUSPECTS), ...others].slice(0, MOST_GROUPS);
    if (chosen.length < groups.length) {
      this.report.notices.push(
        `Of ${groups.length} kinds of module, only ${chosen.length} were looked at for findings.`,
      );
    }
    for (const [index, group] of chosen.entries()) {
      this.options.onProgress?.({
        fraction: 0.85 + (0.15 * index) / chosen.length,
        message: 'looking for causes',
      });
      await this.examine(dispatcher, site, group);
    }
  }

  /** Inspects the first of a group, and gives its findings to the whole group. */
  private async examine(
    dispatcher: Dispatcher,
    site: Site,
    { members, isSuspect }: Group,
  ): Promise<void> {
    const [first] = members;
    if (!first) return;
    if (!isSuspect) {
      // Without a search for the real import, which is needed only to confirm that something is wrong.
      const { findings } = await dispatcher.inspect(
        site.build.project,
        { ...first, part: site.part, bundle: 'if-it-has-urls' },
        this.options,
      );
      if (findings.length === 0) return;
    }
    const inspected = await this.inspectFully(dispatcher, site, first);
    const { trace } = inspected;
    // The file of an import that was never built is only a guess until then.
    const blamed = members.with(0, { ...first, file: trace.resourcePath || first.file });
    this.causes.addForModules(inspected, importsWithoutLoader(trace) ?? blamed, blamed);
    if (
      trace.error &&
      this.report.errors.some(({ module, isUnconfirmed }) => module === first.file && isUnconfirmed)
    ) {
      this.report.errors.push({
        message: trace.error.message,
        location: trace.error.location,
        module: first.file,
      });
    }
  }

  private async inspectFully(
    dispatcher: Dispatcher,
    site: Site,
    importer: Importer,
  ): Promise<Inspected> {
    const discovery = discoveryOf(site);
    const job = { ...importer, bundle: 'if-it-has-urls' as const };
    const trace = await inspect(dispatcher, discovery, 'inspect', job, {
      ...this.options,
      keepsSilenced: true,
    });
    return this.trials.withCauseByExperiment(dispatcher, { discovery, job, trace });
  }
}

/** An import whose loader is missing has no module, so the build blames its importer. */
function importsWithoutLoader({ children, resourcePath }: Trace): Group['members'] | undefined {
  const lacking = children
    .filter(({ via, error }) => via === 'import' && error?.kind === 'loader-not-found')
    .map(({ rawRequest, resourcePath: file }) => ({
      request: rawRequest,
      issuer: resourcePath,
      context: path.dirname(resourcePath),
      file: file || resourcePath,
    }));
  return lacking.length > 0 ? lacking : undefined;
}

function isHangOrCrash({ kind }: Failure): boolean {
  return kind === 'timeout' || kind === 'crash';
}

/** That of a loader which hangs or crashes. A slip that keeps the config from loading shows on any script. */
function fileToShow(error: Failure, setup: Setup | undefined): string | undefined {
  if (isHangOrCrash(error)) return error.location?.file;
  if (!setup?.config || !findMisspeltInConfig({ error, setup, resourcePath: '' }, setup.root)) {
    return undefined;
  }
  const ofConfig = withLocalImports(setup.config);
  return sourceFilesOf(setup.root).find(
    (it) => /(?<!\.(config|d))\.[jt]sx?$/.test(it) && !ofConfig.has(it),
  );
}
