import type { UnknownOption } from '../../../model/evidence';
import { asRecord, valueAt } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import { ruleLocation, type Trace } from '../../../model/trace';
import { firstLine, inEachStep, type Check, type Drafts, type LoaderStep } from '../check';
import { renameAt } from '../edits/changes';
import { adviseOnPackage } from '../edits/install-advice';
import { moveOptions, plansFor, pluginsFunctionIn } from '../edits/moved-options';

export const loaderOptions: Check = {
  code: 'loader-options',
  stage: 'loader-setup',
  detect: inEachStep((at, trace, root) =>
    at.step.unknownOptions
      ? rejected(at, at.step.unknownOptions, root)
      : [ignoredPlugins(at, root), ignoredBySass(at, root), misspelt(at, trace, root)].flat(),
  ),
};

function rejected({ step, loader }: LoaderStep, unknown: UnknownOption[], root: Trace): Drafts {
  const who = `${loader.name}${loader.package ? ` ${loader.package.version}` : ''}`;
  const [error = ''] = step.errors;
  const complaints = error
    .split('\n')
    .filter((it) => /^ ?- |^options/.test(it))
    .map((it) => it.replace(/^ ?- | These properties are valid:$/g, ''));
  const evidence = complaints.length > 0 ? complaints.slice(0, 5) : [firstLine(error)];
  if (unknown.length === 0) {
    const problem = `${who} rejects its options: ${evidence[0] ?? ''}`;
    return { evidence, problem, fix: 'Give the option a value of that kind.' };
  }
  const problem = unknown.map((it) => `${who} ${describeUnknown(it)}`).join(' ');
  const remedy = moveOptions(root, loader, plansFor(unknown), pluginsFunctionIn(loader));
  return { evidence, problem, ...remedy };
}

function describeUnknown({ path, meant: [likeliest] }: UnknownOption): string {
  const lack = `has no option ${path.join('.')}.`;
  if (!likeliest) return lack;
  const where = likeliest.path.join('.');
  return {
    moved: `${lack} It has that option at ${where}.`,
    spelt: `${lack} It has one that is spelt ${where}.`,
    renamed: `${lack} The nearest that it has is ${where}.`,
    'handed-on': `${lack} What is meant for its compiler goes in ${likeliest.path.slice(0, -1).join('.')}.`,
  }[likeliest.how];
}

/** The schema lets this through, although nothing calls it any more. */
function ignoredPlugins({ loader }: LoaderStep, root: Trace): Drafts {
  const path = pluginsFunctionIn(loader, 'postcssOptions');
  if (!path) return [];
  return {
    ...moveOptions(root, loader, [[]], path),
    severity: 'warning',
    problem: `${loader.name} never calls the function in ${path.join('.')}, so none of those plugins runs.`,
    evidence: [`Its options are: ${firstLine(JSON.stringify(loader.options))}`],
  };
}

/** Sass takes any option without complaint, also one that its modern API knows by another name. */
function ignoredBySass({ step, loader }: LoaderStep, root: Trace): Drafts {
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

/** The options name a preset or a plugin that is a slip for another. */
function misspelt({ step, loader }: LoaderStep, trace: Trace, root: Trace): Drafts {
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
