import { joinResults, type BuildReport } from '../../model/build-report';
import type { Covered } from '../../model/coverage';
import { joinDetails } from '../../model/detail';
import { totalOutsideLoaders } from '../../model/loader-times';
import type { Build, Discovery } from '../../model/project';
import { withBuildNames } from '../inspect/build-configs';
import {
  describeLeftOut,
  defaultBuildConfig,
  makePlan,
  withUsableScript,
  type Plan,
} from '../inspect/plan';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { appAt, buildOfApp, firstFailure } from './apps';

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
  // With `--entry`, each step would overwrite the output of the one before, so only one runs.
  const { build: single } = defaultBuildConfig(plan);
  const [first, ...rest] = single.project.overrides.entries ? [single] : plan.chosen;
  const covered: Covered[] = [];
  const run = async (build: Build) => {
    const { project } = build;
    const report = await dispatcher.build(project, plan.part, options);
    const setup = withBuildNames(report.setup, build, plan);
    const app = appAt(plan, project.root);
    covered.push({ app, root: project.root, engine: report.engine, setup, error: report.error });
    return { ...buildOfApp(report, setup?.build, app), setup };
  };
  const firstReport = await run(first);
  const reports = [firstReport];
  for (const build of rest) if (!reports.at(-1)?.error) reports.push(await run(build));

  const result = joinResults(reports);
  const leftOut = first.leftOut.map((it) => `\`${it}\``).join(', ');
  const notRun = rest.slice(reports.length - 1).map(({ name }) => name);
  return {
    ...firstReport,
    ...result,
    workspaceRoot: plan.workspaceRoot,
    covered,
    ms: reports.reduce((sum, { ms }) => sum + ms, 0),
    outsideLoadersMs: totalOutsideLoaders(reports),
    details: joinDetails(reports),
    error: firstFailure(covered),
    notices: [
      ...plan.notices,
      ...describeLeftOut(plan),
      ...(leftOut
        ? [`These steps of the script "${first.script ?? ''}" were left out: ${leftOut}.`]
        : []),
      ...(notRun.length > 0 ? [`After the failure, these did not run: ${notRun.join(', ')}.`] : []),
      ...result.notices,
    ],
  };
}
