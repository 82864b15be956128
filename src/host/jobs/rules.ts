import { joinDetails } from '../../model/detail';
import { plural } from '../../model/format';
import { joinTimes } from '../../model/loader-times';
import type { Discovery } from '../../model/project';
import { emptyRulesReport, type RulesReport } from '../../model/rules-report';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import {
  describeLeftOut,
  forEachConfig,
  isPastLastCall,
  makePlan,
  withBuildNames,
  withUsableScript,
  type Plan,
  type Site,
} from './plan';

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

async function listForPlan(dispatcher: Dispatcher, plan: Plan, options: RulesOptions) {
  const all = { ...emptyRulesReport(), notices: [...plan.notices, ...describeLeftOut(plan)] };
  const visit = async (own: Dispatcher, site: Site) => {
    if (all.error) return undefined;
    const { project } = site.build;
    const { report, opened } = options.files
      ? await withFiles(own, site, options)
      : await own.rules(project, site.part, options.tried, options);
    if (isPastLastCall(site.build, report.error)) return undefined;
    const setup = withBuildNames(report.setup, site.build, plan);
    all.setup ??= setup;
    all.engine = report.engine;
    all.error = report.error;
    all.rules.push(...report.rules.map((it) => ({ ...it, build: setup?.build })));
    all.notices = [...new Set([...all.notices, ...report.notices])];
    all.details = joinDetails([all, report]);
    if (report.loaderTimes) {
      all.loaderTimes = joinTimes([...(all.loaderTimes ?? []), ...report.loaderTimes]);
    }
    return opened;
  };
  await forEachConfig(dispatcher, plan, visit, { isWholeBuild: options.files === true });
  return all;
}

/** A build with errors still tells what the rules take, so those are no failure here. */
async function withFiles(dispatcher: Dispatcher, { build, part }: Site, options: RunOptions) {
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
