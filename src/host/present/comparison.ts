import { diffArrays } from 'diff';
import { sameContent, sizeOf, type Content } from '../../model/content';
import { formatSize } from '../../model/format';
import { isRecord } from '../../model/guards';
import type { Loader, Trace } from '../../model/trace';
import { redactForComparison } from './redact';
import { hasMaskedSettings } from './secrets';
import { branchOf, stagesOf, type Stage } from './stages';

/** Two runs of one file, lined up. */
export interface Comparison {
  /** Names the other run. */
  label: string;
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
  differences: { what: 'version' | 'options' | 'output'; detail: string }[];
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

  const pairs: Pair[] = [];
  for (const { added, removed, count } of diffArrays(
    ourStages.map(keyOf),
    theirStages.map(keyOf),
  )) {
    const oursInPart = added ? [] : ourStages.splice(0, count);
    const theirsInPart = removed ? [] : theirStages.splice(0, count);
    for (let at = 0; at < count; at++) pairs.push(pairOf(oursInPart[at], theirsInPart[at]));
  }
  const first = pairs.find((it) =>
    it.ours && it.theirs ? marksOf(it).includes('output') : changesContent(it.ours ?? it.theirs),
  );
  const otherError = runs[1]?.error?.message.split('\n')[0];
  const hasUnknownValues = runs.some(
    (it) => hasMaskedSettings(it) && !it.loaders.some(({ optionDigests }) => optionDigests),
  );
  return { label, pairs, first, otherError, hasUnknownValues };
}

/** Masking can make two texts alike, or one unlike the other, so their digests decide. */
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

function pairOf(ours: Stage | undefined, theirs: Stage | undefined): Pair {
  const pair: Pair = { name: (ours ?? theirs)?.name ?? '', ours, theirs, differences: [] };
  if (!ours || !theirs) return pair;
  const [a, b] = [ours.call?.loader, theirs.call?.loader];
  if (a?.package && b?.package && a.package.version !== b.package.version) {
    pair.differences.push({
      what: 'version',
      detail: `${a.package.version} here, ${b.package.version} there`,
    });
  }
  pair.differences.push(
    ...optionChanges(a, b).map((detail) => ({
      what: 'options' as const,
      detail,
    })),
  );
  const isSame =
    ours.content && theirs.content
      ? wereSame(ours.content, theirs.content)
      : ours.content === theirs.content;
  const size = ({ content }: Stage) => (content ? formatSize(sizeOf(content)) : 'none');
  if (!isSame) {
    const detail = differsOnlyWhereMasked(pair)
      ? 'only in masked values'
      : `${size(ours)} here, ${size(theirs)} there`;
    pair.differences.push({ what: 'output', detail });
  }
  return pair;
}

function optionChanges(a: Loader | undefined, b: Loader | undefined): string[] {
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
      : [`${name} is ${here.slice(0, 200)} here, ${there.slice(0, 200)} there`];
  };
  return changesAt(a?.options ?? {}, b?.options ?? {}, []);
}

/** The badges of a pair in the list of steps: what differs, or which run alone has the stage. */
export function marksOf({ ours, theirs, differences }: Pair): string[] {
  if (!ours || !theirs) return [ours ? 'only here' : 'only there'];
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
  const isSame = pairs.every((it) => marksOf(it).length === 0);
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
