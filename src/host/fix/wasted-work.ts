// Tries the fix for wasted work: it must save time, and leave the code of the build as it was.
import type { Trial } from '../../model/finding';
import { formatDuration, plural, withoutRoot } from '../../model/format';
import { totalOf } from '../../model/loader-times';
import { allTraces, type Trace } from '../../model/trace';
import { firstLine } from '../checks/check';
import type { TimedBuild, Waste } from '../checks/mistakes/wasted-work';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { candidatesOf } from './candidates';
import type { ProjectJudge } from './project-judge';
import { searchForFix, type FixAttempt, type AttemptOutcome } from './search';

/** A smaller saving may be noise. */
const LEAST_SAVING_MS = 200;
const MOST_FILES_RERUN = 10;

export async function tryOnWaste(
  dispatcher: Dispatcher,
  project: ProjectJudge,
  timed: TimedBuild,
  waste: Waste,
  options: RunOptions,
): Promise<Trial> {
  const { suggestion, finding } = waste;
  const { rules: listed, setup } = timed.built;
  const rules = new Map(
    listed.flatMap(({ path, location }) => (location ? [[path, location] as const] : [])),
  );
  const { timeout, signal } = options;
  const judge = (attempt: FixAttempt) =>
    dispatcher.aside(attempt.results, async (edited) => {
      const outcome = await (waste.cachedLoader
        ? judgeCache(edited, timed, waste, { timeout, signal })
        : judgeWholeBuild(edited, project, attempt, timed));
      return 'why' in outcome
        ? outcome
        : ((await project.objectionToConfig(edited, attempt)) ?? outcome);
    });
  const trial =
    suggestion &&
    (await searchForFix(
      {
        symptom: finding.problem,
        candidates: (overlays) =>
          candidatesOf([suggestion], { config: setup?.config, rules, overlays }),
      },
      judge,
      { ...options, overlays: dispatcher.overlays },
    ));
  return trial ?? { outcome: 'not-tried', reason: 'it would change what the code does' };
}

function judgeWholeBuild(
  edited: Dispatcher,
  project: ProjectJudge,
  attempt: FixAttempt,
  { built }: TimedBuild,
): Promise<AttemptOutcome> {
  return project.withRebuilt(edited, async (after) => {
    const effects = await project.effectOnBuilds(after, attempt, { judged: [], keepsCode: true });
    if (!Array.isArray(effects)) return { why: effects.why };
    const isNew = ({ message }: { message: string }) =>
      !built.warnings.some((it) => it.message === message);
    const warning = after.report.warnings.find(isNew);
    if (warning) return { why: `the build then warns: ${firstLine(warning.message)}` };
    const [was, is] = [totalOf(built.loaderTimes), totalOf(after.report.loaderTimes)];
    const saving = weighSaving('The loaders', was, is, 'The code of every module stays the same.');
    return 'why' in saving ? saving : { ...saving, isConfirmed: true };
  });
}

/**
 * A whole build would only fill the cache. So the slowest files are built twice, and the second run
 * is timed.
 */
async function judgeCache(
  edited: Dispatcher,
  { build, part, built, outputs }: TimedBuild,
  { finding, cachedLoader }: Waste,
  options: RunOptions,
): Promise<AttemptOutcome> {
  const times = built.loaderTimes.find(({ name }) => name === cachedLoader)?.slowest ?? [];
  const importers = new Map(finding.modules.map((it) => [it.file, it]));
  const sample = times
    .filter(({ file, isFirst }) => !isFirst && importers.has(file))
    .slice(0, MOST_FILES_RERUN);
  const cachedSteps = ({ loaders, steps }: Trace) =>
    steps.filter((it) => loaders[it.loaderIndex]?.name === cachedLoader);
  let is = 0;
  for (const importer of sample.flatMap(({ file }) => importers.get(file) ?? [])) {
    const job = { ...importer, part };
    await edited.inspect(build.project, job, options);
    const { trace } = await edited.inspect(build.project, job, options);
    const name = withoutRoot(importer.file, built.setup?.root);
    const error = allTraces(trace).find((it) => it.error)?.error;
    if (error) return { why: `${name} then fails: ${firstLine(error.message)}` };
    const runs = allTraces(trace).filter((it) => cachedSteps(it).length > 0);
    if (runs.length === 0 || !runs.every((it) => outputs.hasResultOf(it))) {
      return { why: `${name} then comes out differently` };
    }
    is += totalOf(runs.flatMap(cachedSteps));
  }
  const what = `Built again, its ${plural(sample.length, 'slowest file')}`;
  return weighSaving(what, totalOf(sample), is, 'Their code stays the same.');
}

function weighSaving(what: string, was: number, is: number, proof: string): AttemptOutcome {
  if (was - is < Math.max(LEAST_SAVING_MS, was / 10)) return { why: 'it saves no time' };
  return {
    savedMs: was - is,
    result: `${what} took ${formatDuration(is)} in place of ${formatDuration(was)}, which saves ${formatDuration(was - is)}. ${proof}`,
  };
}
