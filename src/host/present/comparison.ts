import { diffArrays } from 'diff';
import { sameContent, sizeOf, type Content } from '../../model/content';
import { formatSize } from '../../model/format';
import { isRecord } from '../../model/guards';
import type { Loader, Step, Trace } from '../../model/trace';
import { redactForComparison } from './redact';
import { hasMaskedSettings } from './secrets';
import { branchOf, stagesOf, type Stage } from './stages';

/** Two runs of one file, with their stages paired up. */
export interface Comparison {
  /** The other run's name. */
  label: string;
  /** This run's name. */
  ownLabel: string;
  pairs: Pair[];
  /** The first pair whose content differs. */
  first?: Pair;
  /** Why the other run failed, if it did. */
  otherError?: string;
  /** One run is an export with masked values, so a difference in those cannot be seen. */
  hasUnknownValues: boolean;
}

/** One stage in this run (`ours`) and in the other (`theirs`). Either may lack it. */
export interface Pair {
  name: string;
  ours?: Stage;
  theirs?: Stage;
  differences: {
    what: 'version' | 'options' | 'settings' | 'loader' | 'name' | 'output';
    detail: string;
  }[];
}

/** Lines up the stages of two runs. Both are redacted, so a folder is no difference and no secret shows. */
export function compareRuns(ours: Trace, theirs: Trace, label: string): Comparison {
  const runs = [redactForComparison(ours, theirs), redactForComparison(theirs, ours)];
  const [left = [], right = []] = runs.map((trace) =>
    stagesOf(trace).filter(({ role, content, call }) =>
      role === 'step'
        ? call?.step.phase === 'normal' || content || call?.step.errors.length
        : role !== 'plugin' && content,
    ),
  );
  // What ships is generated on demand, so it is compared only if both runs have it.
  const bothHaveShipped = [ours, theirs].every(({ shipped }) => shipped);
  const bothHaveBundled = [ours, theirs].every(({ bundled }) => bundled);
  const isComparable = ({ role }: Stage) =>
    role === 'file' ? bothHaveShipped : role !== 'bundle' || bothHaveBundled;
  const [ourStages, theirStages] = [left.filter(isComparable), right.filter(isComparable)];
  const keyOf = (stage: Stage) => `${branchOf(stage)?.id ?? ''} ${stage.name}`;

  const labels: Labels = [ownLabelOf(ours, theirs), label];
  const pairs: Pair[] = [];
  for (const { added, removed, count } of diffArrays(
    ourStages.map(keyOf),
    theirStages.map(keyOf),
  )) {
    const oursInPart = added ? [] : ourStages.splice(0, count);
    const theirsInPart = removed ? [] : theirStages.splice(0, count);
    for (let at = 0; at < count; at++) {
      const [one, other] = [oursInPart[at], theirsInPart[at]];
      // If one loader has replaced another, they are paired as one step, so that their outputs are
      // compared.
      const last = pairs.at(-1);
      const isSwap =
        at === 0 && !one && other?.role === 'step' && last?.ours?.role === 'step' && !last.theirs;
      if (isSwap) pairs[pairs.length - 1] = pairOf(last.ours, other, labels);
      else pairs.push(pairOf(one, other, labels));
    }
  }
  const first = pairs.find((it) =>
    it.ours && it.theirs
      ? it.differences.some(({ what }) => what === 'output')
      : changesContent(it.ours ?? it.theirs),
  );
  const otherError = runs[1]?.error?.message.split('\n')[0];
  const hasUnknownValues = runs.some(
    (it) => hasMaskedSettings(it) && !it.loaders.some(({ optionDigests }) => optionDigests),
  );
  return { label, ownLabel: labels[0], pairs, first, otherError, hasUnknownValues };
}

/** The names of this run and of the other. */
type Labels = [ours: string, theirs: string];

const inEach = ([ours, theirs]: Labels, a: string, b: string) =>
  `${a} in ${ours}, ${b} in ${theirs}`;

function ownLabelOf({ setup, uses }: Trace, other: Trace): string {
  if (setup && other.setup && setup.mode !== other.setup.mode) return `mode ${setup.mode}`;
  if (setup?.build !== undefined && setup.build !== other.setup?.build) {
    return `the build ${setup.build}`;
  }
  const [number, otherNumber] = [uses?.[0]?.number, other.uses?.[0]?.number];
  return number !== undefined && number !== otherNumber ? `use ${number}` : "today's run";
}

/**
 * Compares by the digests from before masking, since masking can hide a difference or create one.
 */
function wereSame(a: Content, b: Content): boolean {
  return a.digest && b.digest ? a.digest === b.digest : sameContent(a, b);
}

function differsOnlyWhereMasked({ ours, theirs }: Pair): boolean {
  const [a, b] = [ours?.content, theirs?.content];
  return a !== undefined && b !== undefined && sameContent(a, b) && !wereSame(a, b);
}

function changesContent(stage: Stage | undefined): boolean {
  const [input, output] = [stage?.input?.content, stage?.content];
  return !input || !output || !wereSame(output, input);
}

function pairOf(ours: Stage | undefined, theirs: Stage | undefined, labels: Labels): Pair {
  const pair: Pair = { name: (ours ?? theirs)?.name ?? '', ours, theirs, differences: [] };
  if (!ours || !theirs) return pair;
  const [a, b] = [ours.call?.loader, theirs.call?.loader];
  const add = (what: Pair['differences'][number]['what'], ...details: string[]) =>
    pair.differences.push(...details.map((detail) => ({ what, detail })));
  if (ours.name !== theirs.name) add('loader', inEach(labels, ours.name, theirs.name));
  else {
    if (a?.package && b?.package && a.package.version !== b.package.version) {
      add('version', inEach(labels, a.package.version, b.package.version));
    }
    add('options', ...optionChanges(a, b, labels));
    add(
      'settings',
      ...settingChanges(ours.call?.step.settings, theirs.call?.step.settings, labels),
    );
  }
  if (ours.file !== theirs.file) add('name', inEach(labels, ours.file ?? '', theirs.file ?? ''));
  const isSame =
    ours.content && theirs.content
      ? wereSame(ours.content, theirs.content)
      : ours.content === theirs.content;
  const size = ({ content }: Stage) => (content ? formatSize(sizeOf(content)) : 'none');
  if (!isSame) {
    const detail = differsOnlyWhereMasked(pair)
      ? 'only in masked values'
      : inEach(labels, size(ours), size(theirs));
    add('output', detail);
  }
  return pair;
}

/**
 * Describes how the settings files of two steps differ. A trace from an earlier release has no
 * digests, so no change can be told from it.
 */
function settingChanges(a: Step['settings'], b: Step['settings'], labels: Labels): string[] {
  if (!a?.digests || !b?.digests) return [];
  const [ours, theirs] = [a, b].map(
    ({ found, digests = [] }) => new Map(found.map((it, at) => [it, digests[at]])),
  );
  const files = [...new Set([...a.found, ...b.found])].flatMap((file) => {
    const [one, other] = [ours?.get(file), theirs?.get(file)];
    if (one === other) return [];
    return one && other ? `${file} differs` : `${file} is read only in ${labels[one ? 0 : 1]}`;
  });
  const targets = inEach(labels, a.browsers ?? 'not read', b.browsers ?? 'not read');
  return a.browsers === b.browsers ? files : [`the browser targets are ${targets}`, ...files];
}

function optionChanges(a: Loader | undefined, b: Loader | undefined, labels: Labels): string[] {
  const display = (value: unknown) => (value === undefined ? 'unset' : JSON.stringify(value));
  const changesAt = (ours: unknown, theirs: unknown, keys: string[]): string[] => {
    if (isRecord(ours) && isRecord(theirs)) {
      return Object.keys({ ...ours, ...theirs }).flatMap((key) =>
        changesAt(ours[key], theirs[key], [...keys, key]),
      );
    }
    const [here, there] = [display(ours), display(theirs)];
    const [ourDigest, theirDigest] = [a, b].map((it) => it?.optionDigests?.[JSON.stringify(keys)]);
    if (ourDigest && theirDigest ? ourDigest === theirDigest : here === there) return [];
    const name = keys.join('.') || 'the whole';
    return here === there
      ? [`${name} differs in a masked value`]
      : [`${name} is ${inEach(labels, here.slice(0, 200), there.slice(0, 200))}`];
  };
  return changesAt(a?.options ?? {}, b?.options ?? {}, []);
}

/** The badges of a pair in the list of steps: what differs, or which run alone has the stage. */
export function marksOf(
  { ours, theirs, differences }: Pair,
  { ownLabel, label }: Comparison,
): string[] {
  if (!ours || !theirs) return [`only in ${ours ? ownLabel : label}`];
  return [...new Set(differences.map(({ what }) => what))];
}

export function summarizeComparison(comparison: Comparison): string {
  const { pairs, first, otherError, hasUnknownValues } = comparison;
  const unknown = hasUnknownValues ? ' The values that an export masks were not compared.' : '';
  const failure = otherError === undefined ? '' : ` That run fails: ${otherError}`;
  if (first) {
    const branch = first.ours?.parent ?? first.theirs?.parent;
    const place =
      first.ours?.role === 'source'
        ? 'in the source'
        : `at ${first.name}${branch ? `, in the ${branch.name}` : ''}`;
    const masked = differsOnlyWhereMasked(first) ? ', only in masked values' : '';
    return `The content first differs ${place}${masked}.${unknown}${failure}`;
  }
  const isSame = pairs.every((it) => marksOf(it, comparison).length === 0);
  const isOnlyRenamed = pairs.every((it) =>
    marksOf(it, comparison).every((mark) => mark === 'name'),
  );
  if (!isSame && isOnlyRenamed) {
    return `The content is the same, and its file has another name.${failure}`;
  }
  if (!isSame) return `The chains differ, but their content does not.${unknown}${failure}`;
  return hasUnknownValues
    ? `No difference shows.${unknown}${failure}`
    : `The two runs are the same.${failure}`;
}

export function comparisonAsJson({ label, pairs, first, hasUnknownValues }: Comparison): object {
  return {
    with: label,
    firstDifference: first && pairs.indexOf(first),
    hasUnknownValues: hasUnknownValues || undefined,
    steps: pairs.map(({ name, ours, theirs, differences }) => ({
      name,
      in: ours && theirs ? 'both' : ours ? 'this' : 'other',
      differences,
    })),
  };
}
