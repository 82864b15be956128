// Tries the cure for wasted work: it must save time, and leave the code of the build as it was.
import type { BuildReport } from '../../model/build-report';
import type { Edit, Trial } from '../../model/finding';
import { formatDuration, plural, withoutRoot } from '../../model/format';
import { totalOf } from '../../model/loader-times';
import { NotEditable } from '../../model/repair';
import { allTraces, type Trace } from '../../model/trace';
import { firstLine } from '../checks/check';
import { BuildOutputs } from '../checks/facts/build-outputs';
import type { TimedBuild, Waste } from '../checks/mistakes/wasted-work';
import { BuildRecord } from '../workers/build-record';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';

/** A smaller saving may be noise. */
const LEAST_SAVING_MS = 200;
const MOST_FILES_RERUN = 10;

type Verdict = { why: string } | { savedMs: number; result: string };

export async function tryCure(
  dispatcher: Dispatcher,
  timed: TimedBuild,
  waste: Waste,
  options: RunOptions,
): Promise<Trial> {
  if (!waste.repair) return { outcome: 'not-tried', reason: 'it would change what the code does' };
  // Most checks find no waste, and need not load the editing of code.
  const { makeEdits, resultsOf } = await import('../../source/edits');
  const rules = new Map(
    timed.built.rules.flatMap(({ path, location }) =>
      location ? [[path, location] as const] : [],
    ),
  );
  const { overlays } = dispatcher;
  let edits: Edit[];
  try {
    edits = makeEdits(waste.repair, { config: timed.built.setup?.config, rules, overlays });
  } catch (error) {
    if (error instanceof NotEditable) return { outcome: 'not-tried', reason: error.message };
    throw error;
  }

  const reasons: string[] = [];
  for (const edit of edits) {
    options.onProgress?.({ activity: 'Trying a fix', message: edit.title });
    const judge = waste.cachedLoader ? judgeCache : judgeWholeBuild;
    const verdict = await dispatcher.aside(resultsOf(edit, overlays), (edited) =>
      judge(edited, timed, waste, { timeout: options.timeout, signal: options.signal }),
    );
    if ('savedMs' in verdict) return { outcome: 'works', edit, ...verdict };
    reasons.push(`"${edit.title}" was tried, but ${verdict.why}`);
  }
  return { outcome: 'fails', reason: reasons[0] ?? '' };
}

async function judgeWholeBuild(
  edited: Dispatcher,
  timed: TimedBuild,
  _: Waste,
  options: RunOptions,
): Promise<Verdict> {
  const { build, part, built: before } = timed;
  const record = new BuildRecord();
  const { report: after } = await edited.check(build.project, part, { ...options, record });
  const why = differenceIn(after, new BuildOutputs(record), timed);
  record.clear();
  if (why !== undefined) return { why };
  const [was, is] = [totalOf(before.loaderTimes), totalOf(after.loaderTimes)];
  return weighSaving('The loaders', was, is, 'The code of every module stays the same.');
}

/** A whole build would only fill the cache. So the slowest files are built twice, and read from it. */
async function judgeCache(
  edited: Dispatcher,
  { build, part, built, outputs }: TimedBuild,
  { finding, cachedLoader }: Waste,
  options: RunOptions,
): Promise<Verdict> {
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

function weighSaving(what: string, was: number, is: number, proof: string): Verdict {
  if (was - is < Math.max(LEAST_SAVING_MS, was / 10)) return { why: 'it saves no time' };
  return {
    savedMs: was - is,
    result: `${what} took ${formatDuration(is)} in place of ${formatDuration(was)}, which saves ${formatDuration(was - is)}. ${proof}`,
  };
}

/** How the edited build differs from the project's own, as a clause. */
function differenceIn(
  after: BuildReport,
  outputs: BuildOutputs,
  { built: before, outputs: outputsBefore }: TimedBuild,
): string | undefined {
  const failure = after.errors[0] ?? after.error;
  if (failure) return `the build then fails: ${firstLine(failure.message)}`;
  const warning = after.warnings.find(
    (it) => !before.warnings.some((old) => old.message === it.message),
  );
  if (warning) return `the build then warns: ${firstLine(warning.message)}`;

  const kindsOf = ({ modules }: BuildReport) =>
    new Set(modules.map((it) => `${it.type} ${it.resource}`));
  const [kindsBefore, kindsAfter] = [kindsOf(before), kindsOf(after)];
  const changed =
    [...before.modules, ...after.modules].find(
      ({ type, resource }) =>
        !kindsBefore.has(`${type} ${resource}`) || !kindsAfter.has(`${type} ${resource}`),
    ) ??
    before.modules.find(({ resourcePath }) => !outputsBefore.isEquivalent(resourcePath, outputs));
  return (
    changed && `${withoutRoot(changed.resource, before.setup?.root)} then comes out differently`
  );
}
