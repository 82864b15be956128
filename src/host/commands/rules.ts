import type { Covered } from '../../model/coverage';
import { joinDetails } from '../../model/detail';
import { CANCELLED } from '../../model/failure';
import { plural } from '../../model/format';
import { joinTimes, totalOutsideLoaders } from '../../model/loader-times';
import type { Discovery } from '../../model/project';
import type { RulesReport } from '../../model/rules-report';
import { NO_ENGINE } from '../../model/trace';
import { forEachConfig, isPastLastCall, withBuildNames } from '../inspect/build-configs';
import {
  describeLeftOut,
  makePlan,
  withUsableScript,
  type Plan,
  type BuildConfig,
} from '../inspect/plan';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { appAt, firstFailure, rulesOfApp } from './apps';

export interface RulesOptions extends RunOptions {
  /** Build in memory, to find the files that each rule takes. */
  files?: boolean;
  /** An absolute path, with any query, to try on the rules. */
  tried?: string;
}

/** The effective rules of each config of the chosen script. */
export async function listRules(
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: RulesOptions = {},
): Promise<RulesReport> {
  const plan = await makePlan(dispatcher, discovery, options);
  return withUsableScript(plan, (each) => listForPlan(dispatcher, each, options));
}

async function listForPlan(
  dispatcher: Dispatcher,
  plan: Plan,
  options: RulesOptions,
): Promise<RulesReport> {
  const reports: RulesReport[] = [];
  const covered: Covered[] = [];
  const visit = async (own: Dispatcher, buildConfig: BuildConfig) => {
    if (options.signal?.aborted) return undefined;
    const { project } = buildConfig.build;
    const { report, opened } = options.files
      ? await withFiles(own, buildConfig, options)
      : await own.rules(project, buildConfig.part, options.tried, options);
    if (isPastLastCall(buildConfig.build, report.error)) return undefined;
    const setup = withBuildNames(report.setup, buildConfig.build, plan);
    const app = appAt(plan, project.root);
    reports.push(rulesOfApp(report, setup?.build, app));
    covered.push({ app, root: project.root, engine: report.engine, setup, error: report.error });
    return opened;
  };
  await forEachConfig(dispatcher, plan, visit, { isWholeBuild: options.files === true });

  const notices = [...plan.notices, ...describeLeftOut(plan)];
  const times = reports.flatMap(({ loaderTimes = [] }) => loaderTimes);
  return {
    formatVersion: 1,
    engine: covered[0]?.engine ?? NO_ENGINE,
    setup: covered[0]?.setup,
    workspaceRoot: plan.workspaceRoot,
    covered,
    rules: reports.flatMap(({ rules }) => rules),
    loaderTimes: options.files ? joinTimes(times) : undefined,
    outsideLoadersMs: options.files ? totalOutsideLoaders(reports) : undefined,
    notices: [...new Set([...notices, ...reports.flatMap((it) => it.notices)])],
    details: joinDetails(reports),
    error: options.signal?.aborted ? CANCELLED : firstFailure(covered),
  };
}

/**
 * Builds in memory to list each rule's files. A build with errors still tells that, so its errors
 * are only a notice.
 */
async function withFiles(
  dispatcher: Dispatcher,
  { build, part }: BuildConfig,
  options: RunOptions,
) {
  const { report: built, opened } = await dispatcher.check(build.project, part, options, 'graph');
  const report: RulesReport = built;
  if (built.errors.length > 0) {
    report.error = undefined;
    report.notices.push(
      `The build has ${plural(built.errors.length, 'error')}, so it may not have reached every file. A check explains them.`,
    );
  }
  return { report, opened };
}
