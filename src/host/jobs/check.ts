import path from 'node:path';
import type { BuildReport, Importer, Problem } from '../../model/build-report';
import {
  emptyCheckReport,
  groupProblems,
  type CheckReport,
  type SharedFinding,
} from '../../model/check-report';
import { joinDetails } from '../../model/detail';
import { CANCELLED, type Failure } from '../../model/failure';
import { plural } from '../../model/format';
import { joinTimes } from '../../model/loader-times';
import type { Discovery } from '../../model/project';
import type { Opened } from '../../model/protocol';
import { requestForFile } from '../../model/request';
import type { Inspected } from '../fixes';
import { silencerFor } from '../project/silenced';
import { tryCure } from '../waste/cure';
import { findWaste, type TimedBuild } from '../waste/find';
import { BuildOutputs } from '../waste/outputs';
import { Dispatcher } from '../workers/dispatcher';
import { CheckTrials, type CheckOptions } from './check-trials';
import { explainOrder } from './conflicting-order';
import { inspect } from './inspect';
import {
  describeLeftOut,
  discoveryOf,
  forEachConfig,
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
  private readonly causes = new Map<string, SharedFinding>();
  /** The files whose errors a finding explains, and the imports whose warnings one does. */
  private readonly explained = new Set<string>();
  private readonly silenced = new Set<string>();
  /** These two are of the config that is being checked. */
  private isSilenced: ReturnType<typeof silencerFor> = () => false;
  private hasBuildFailed = false;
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
    const { report, options } = this;
    const { project } = site.build;
    if (report.error) return undefined;
    this.isSilenced = silencerFor(project.root);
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
    if (project.launch?.call && error?.code === 'bundler-not-called') return undefined;
    this.hasBuildFailed = error !== undefined;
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
      await this.stopAt(dispatcher, site, error);
      return undefined;
    }
    // However well the config builds by itself, the project's own command does not get that far.
    if (commandFailure) {
      report.errors.push({ message: commandFailure.message });
      report.notices.push(
        'The modules were checked with the config alone, since its command fails.',
      );
    }

    const groups = screen.groups(built);
    const suspects = groups.filter(({ isSuspect }) => isSuspect);
    const chosen = [...suspects.slice(0, MOST_SUSPECTS), ...groups.slice(suspects.length)].slice(
      0,
      MOST_GROUPS,
    );
    if (chosen.length < groups.length) {
      report.notices.push(
        `Of ${groups.length} kinds of module, only ${chosen.length} were looked at for findings.`,
      );
    }
    for (const [index, group] of chosen.entries()) {
      options.onProgress?.({
        fraction: 0.85 + (0.15 * index) / chosen.length,
        message: 'looking for causes',
      });
      await this.examine(dispatcher, site, group);
    }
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
    const { report, explained } = this;
    const isUnexplained = ({ module = '', location, message }: Problem) =>
      !explained.has(module || (location?.file ?? '')) &&
      !explained.has(`${module}\n${/was not found in '([^']+)'/.exec(message)?.[1] ?? ''}`);
    const errors = report.errors.filter((it) => isUnexplained(it) && !it.isUnconfirmed);
    const findings = [...this.causes.values()].sort(
      (a, b) => a.severity.localeCompare(b.severity) || b.modules.length - a.modules.length,
    );
    const count =
      groupProblems(errors).length + findings.filter(({ severity }) => severity === 'error').length;
    const message = `Found ${plural(count, 'error')} in ${plural(report.moduleCount, 'module')}.`;
    return {
      ...report,
      findings,
      errors,
      warnings: report.warnings.filter(isUnexplained),
      notices: [...new Set(report.notices)],
      silenced: this.silenced.size || undefined,
      error: report.error ?? (count > 0 ? { kind: 'build', message } : undefined),
    };
  }

  private explainsOrder(warning: Problem, { modules, setup }: BuildReport): boolean {
    const finding = explainOrder(warning, modules, setup?.root ?? '');
    if (!finding) return false;
    this.addUnlessSilenced(finding);
    return true;
  }

  private async addWaste(dispatcher: Dispatcher, timed: TimedBuild): Promise<void> {
    for (const waste of findWaste(timed)) {
      const { finding } = waste;
      // Configs that share a rule would each report it.
      const isKnown = [...this.causes.values()].some(
        ({ code, fix }) => code === finding.code && fix === finding.fix,
      );
      if (isKnown || !this.addUnlessSilenced(finding)) continue;
      await this.trials.tryCure(finding, () => tryCure(dispatcher, timed, waste, this.options));
    }
  }

  /** For a finding on the whole build. False if it is silenced. */
  private addUnlessSilenced(finding: SharedFinding): boolean {
    const silenced = finding.modules.find(({ file }) => this.isSilenced(finding.code, file));
    if (silenced) this.silenced.add(`${finding.code} ${silenced.file}`);
    else this.causes.set(finding.problem, finding);
    return !silenced;
  }

  /** A loader that hangs or crashes ends the build, and its file is the one to look at. */
  private async stopAt(dispatcher: Dispatcher, site: Site, error: Failure): Promise<void> {
    const file = /^(timeout|crash)$/.test(error.kind) ? error.location?.file : undefined;
    this.report.error = error;
    if (file === undefined) return;
    const importer = { request: requestForFile(file), context: path.dirname(file) };
    this.addFindings(await this.inspectFully(dispatcher, site, importer), [{ ...importer, file }]);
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
    this.addFindings(
      inspected,
      members.with(0, { ...first, file: trace.resourcePath || first.file }),
    );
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
    // An import whose loader is missing has no module, and the build blames its importer.
    const request =
      trace.error?.kind === 'import' &&
      trace.findings.length === 0 &&
      trace.evidence?.unresolved?.request;
    if (!request) return;
    const inner = { request, issuer: first.file, context: path.dirname(first.file) };
    const target = await this.inspectFully(dispatcher, site, inner);
    this.addFindings(
      target,
      [{ ...inner, file: target.trace.resourcePath || first.file }, ...members.slice(1)],
      members,
    );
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

  /** Files a trace's findings under their causes. The build's errors for `blamed` are then explained. */
  private addFindings(inspected: Inspected, all: Group['members'], blamed = all): void {
    const { findings, error } = inspected.trace;
    for (const given of findings) {
      const members = all.filter(({ file }) => !this.isSilenced(given.code, file));
      for (const { file } of all) {
        if (!members.some((it) => it.file === file)) this.silenced.add(`${given.code} ${file}`);
      }
      if (members.length === 0) continue;
      // A chain that fails only when we run it alone is no error of the project's.
      const finding =
        error && !this.hasBuildFailed ? { ...given, severity: 'warning' as const } : given;
      // A setting is one cause, whichever rule's loader asks for it.
      const place = finding.code === 'setting-needed' ? '' : (finding.rule ?? finding.location);
      const key = JSON.stringify([finding.code, place, finding.fix]);
      const cause = this.causes.get(key) ?? { ...finding, modules: [] };
      if (!this.causes.has(key)) this.trials.add(cause, inspected);
      this.causes.set(key, cause);
      const known = new Set(cause.modules.map(({ file }) => file));
      for (const member of members) {
        if (!known.has(member.file)) cause.modules.push(member);
        known.add(member.file);
      }
      const explainsError = error !== undefined && finding.severity === 'error';
      const explainsImport =
        explainsError ||
        (finding.code === 'missing-export' &&
          (finding.severity === 'error' || !this.hasBuildFailed));
      for (const { file, issuer = '', request } of blamed) {
        if (explainsError || finding.code === 'setting-needed') this.explained.add(file);
        const unresolved = inspected.trace.evidence?.unresolved?.request;
        if (explainsError && unresolved !== undefined) this.explained.add(unresolved);
        if (explainsImport) this.explained.add(`${issuer}\n${request}`);
      }
    }
  }
}
