import type { UnknownOption } from '../../../model/evidence';
import type { RefusedSetting, SourceLocation } from '../../../model/failure';
import { LOADER_OPTIONS } from '../../../model/suggestion';
import { asRecord, valueAt } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import { ruleLocation, type Trace } from '../../../model/trace';
import { locateOption } from '../../../source/edits/locate';
import {
  firstLine,
  inEachStep,
  loaderSteps,
  type Check,
  type FindingDraft,
  type FindingDrafts,
  type LoaderStep,
} from '../check';
import { listedLoader, placesOf, renameAt } from '../edits/changes';
import { adviseOnPackage } from '../edits/install-advice';
import { moveOptions, plansFor, pluginsFunctionIn } from '../edits/moved-options';
import { correctSettings } from '../edits/refused-settings';

interface Facts {
  /** The line of the first option that a loader rejects, and the options whose values it rejects. */
  rejectedOptions?: { location?: SourceLocation; values: RefusedSetting[] };
}

export const loaderOptions: Check<Facts> = {
  code: 'loader-options',
  stage: 'loader-setup',
  gather(trace, { overlays }, root) {
    const { step, loader } = loaderSteps(trace).find((it) => it.step.unknownOptions) ?? {};
    const listed = listedLoader(root, loader);
    if (!step || !listed) return {};
    const locate = (path: string[]) => locateOption(listed, path, placesOf(root, overlays));
    const values = (step.refusedValues ?? []).map((it) => ({ ...it, ...locate(it.path) }));
    const [unknown] = step.unknownOptions ?? [];
    const { location, isComputed } = unknown ? locate(unknown.path) : (values[0] ?? {});
    return { rejectedOptions: { location: isComputed ? undefined : location, values } };
  },
  detect: (trace, root, { rejectedOptions }) =>
    inEachStep((at) =>
      at.step.unknownOptions
        ? {
            ...rejected(at, rejectedOptions?.values ?? [], root),
            location: rejectedOptions?.location,
          }
        : [ignoredPlugins(at, root), ignoredBySass(at, root), misspelt(at, trace, root)].flat(),
    )(trace, root),
};

function rejected(
  { step, loader }: LoaderStep,
  values: RefusedSetting[],
  root: Trace,
): FindingDraft {
  const { unknownOptions: unknown = [] } = step;
  const who = `${loader.name}${loader.package ? ` ${loader.package.version}` : ''}`;
  const [error = ''] = step.errors;
  const complaints = error
    .split('\n')
    .filter((it) => /^ ?- |^options/.test(it))
    .map((it) => it.replace(/^ ?- | These properties are valid:$/g, ''));
  const evidence = complaints.length > 0 ? complaints.slice(0, 5) : [firstLine(error)];
  if (unknown.length === 0) {
    const problem = `${who} rejects its options: ${evidence[0] ?? ''}`;
    if (values.length === 0 || values.some(({ guesses }) => guesses.length === 0)) {
      return { evidence, problem, fix: 'Give the option a value of that type.' };
    }
    return {
      evidence,
      problem,
      ...correctSettings(values, root.setup?.root ?? '.', LOADER_OPTIONS),
    };
  }
  const problem = unknown.map((it) => `${who} ${describeUnknown(it)}`).join(' ');
  const advice = moveOptions(root, loader, plansFor(unknown), pluginsFunctionIn(loader));
  return { evidence, problem, ...advice };
}

function describeUnknown({ path, meant: [likeliest] }: UnknownOption): string {
  const lack = `has no option ${path.join('.')}.`;
  if (!likeliest) return lack;
  const where = likeliest.path.join('.');
  return {
    moved: `${lack} It has that option at ${where}.`,
    spelt: `${lack} It has an option named ${where}.`,
    renamed: `${lack} Its closest option is ${where}.`,
    'handed-on': `${lack} Options for its compiler go in ${likeliest.path.slice(0, -1).join('.')}.`,
  }[likeliest.how];
}

/**
 * Finds a `postcssOptions.plugins` function. The schema accepts it, although the loader no longer
 * calls it.
 */
function ignoredPlugins({ loader }: LoaderStep, root: Trace): FindingDrafts {
  const path = pluginsFunctionIn(loader, 'postcssOptions');
  if (!path) return [];
  return {
    ...moveOptions(root, loader, [[]], path),
    severity: 'warning',
    problem: `${loader.name} never calls the function in ${path.join('.')}, so none of those plugins runs.`,
    evidence: [`Its options are: ${firstLine(JSON.stringify(loader.options))}`],
  };
}

/** Finds an option that Sass's modern API knows by another name, and silently ignores. */
function ignoredBySass({ step, loader }: LoaderStep, root: Trace): FindingDrafts {
  const { options } = loader;
  const { api } = asRecord(options);
  const complaint = step.errors.find((it) => it.includes("Can't find stylesheet"));
  const moved = knownLoader(loader.name).movedOptions?.find(
    ({ from, to }) => valueAt(options, from) !== undefined && valueAt(options, to) === undefined,
  );
  if (complaint === undefined || !moved) return [];
  const major = parseInt(loader.package?.version ?? '');
  if (!(typeof api === 'string' ? api !== 'legacy' : major >= moved.since)) return [];
  return {
    ...moveOptions(root, loader, [[{ from: moved.from, to: moved.to }]]),
    problem: `${loader.name} uses Sass's modern API, which ignores ${moved.from.join('.')}, so those folders are not searched.`,
    evidence: [firstLine(complaint), `Its options are: ${firstLine(JSON.stringify(options))}`],
  };
}

/** Finds a preset or a plugin whose name is misspelt in the options. */
function misspelt({ step, loader }: LoaderStep, trace: Trace, root: Trace): FindingDrafts {
  const missing = trace.evidence?.missingPackage;
  const [complaint] = step.errors;
  if (missing?.standing !== 'misspelt' || complaint === undefined) return [];
  const written = [missing.name, missing.name.replace(/^babel-(preset|plugin)-/, '')].find((it) =>
    JSON.stringify(loader.options ?? {}).includes(`"${it}"`),
  );
  if (written === undefined) return [];
  const rename = (to: string) => [renameAt(ruleLocation(root, loader.rule), written, to)];
  return {
    ...adviseOnPackage(missing, { rename }),
    problem: `${loader.name}'s options name ${written}, and no such package is installed.`,
    evidence: [firstLine(complaint)],
  };
}
