import { joinResults, type BuildReport } from '../../model/build-report';
import { joinDetails } from '../../model/detail';
import type { Build, Discovery } from '../../model/project';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import {
  describeLeftOut,
  firstSite,
  makePlan,
  withBuildNames,
  withUsableScript,
  type Plan,
} from './plan';

/** Runs the chosen script's bundler steps for real, one after another, until one fails. */
export async function buildBundle(
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: RunOptions = {},
): Promise<BuildReport> {
  const plan = await makePlan(dispatcher, discovery, options);
  return withUsableScript(plan, (each) => buildSteps(dispatcher, each, options));
}

async function buildSteps(
  dispatcher: Dispatcher,
  plan: Plan,
  options: RunOptions,
): Promise<BuildReport> {
  // With other entries, each step would only write over the last.
  const { build: single } = firstSite(plan);
  const [first, ...rest] = single.project.overrides.entries ? [single] : plan.chosen;
  const run = ({ project }: Build) => dispatcher.build(project, plan.part, options);
  const firstReport = await run(first);
  const reports = [firstReport];
  for (const build of rest) if (!reports.at(-1)?.error) reports.push(await run(build));

  const result = joinResults(reports);
  const leftOut = first.leftOut.map((it) => `\`${it}\``).join(', ');
  return {
    ...firstReport,
    ...result,
    setup: withBuildNames(firstReport.setup, first, plan),
    rules: reports.flatMap(({ rules, setup }, index) => {
      const build = [first, ...rest][index] ?? first;
      return rules.map((it) => ({ ...it, build: withBuildNames(setup, build, plan)?.build }));
    }),
    ms: reports.reduce((sum, { ms }) => sum + ms, 0),
    details: joinDetails(reports),
    error: reports.at(-1)?.error,
    notices: [
      ...plan.notices,
      ...describeLeftOut(plan),
      ...(leftOut
        ? [`These steps of the script "${first.script ?? ''}" were left out: ${leftOut}.`]
        : []),
      ...result.notices,
    ],
  };
}
