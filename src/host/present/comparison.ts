import { diffArrays } from 'diff';
import { sameContent, sizeOf } from '../../model/content';
import { formatSize } from '../../model/format';
import { isRecord } from '../../model/guards';
import type { Trace } from '../../model/trace';
import { redact } from './redact';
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
}

/** One stage in this run (`ours`) and in the other (`theirs`). Either may lack it. */
export interface Pair {
  name: string;
  ours?: Stage;
  theirs?: Stage;
  differences: { what: 'version' | 'options' | 'output'; detail: string }[];
}

/** Lines up the stages of two runs. Both are redacted first, so paths and secrets make no difference. */
export function compareRuns(ours: Trace, theirs: Trace, label: string): Comparison {
  const [left = [], right = []] = [ours, theirs].map((trace) =>
    stagesOf(redact(trace)).filter(({ role, content, call }) =>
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
  return { label, pairs, first, otherError: theirs.error?.message.split('\n')[0] };
}

function changesContent(stage: Stage | undefined): boolean {
  const [input, output] = [stage?.input?.content, stage?.content];
  return !input || !output || !sameContent(output, input);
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
    ...optionChanges(a?.options ?? {}, b?.options ?? {}, []).map((detail) => ({
      what: 'options' as const,
      detail,
    })),
  );
  const isSame =
    ours.content && theirs.content
      ? sameContent(ours.content, theirs.content)
      : ours.content === theirs.content;
  const size = ({ content }: Stage) => (content ? formatSize(sizeOf(content)) : 'none');
  if (!isSame) {
    pair.differences.push({ what: 'output', detail: `${size(ours)} here, ${size(theirs)} there` });
  }
  return pair;
}

function optionChanges(ours: unknown, theirs: unknown, keys: string[]): string[] {
  const display = (value: unknown) => (value === undefined ? 'unset' : JSON.stringify(value));
  if (display(ours) === display(theirs)) return [];
  if (!isRecord(ours) || !isRecord(theirs)) {
    return [
      `${keys.join('.') || 'the whole'} is ${display(ours).slice(0, 200)} here, ${display(theirs).slice(0, 200)} there`,
    ];
  }
  return Object.keys({ ...ours, ...theirs }).flatMap((key) =>
    optionChanges(ours[key], theirs[key], [...keys, key]),
  );
}

/** The badges of a pair in the list of steps: what differs, or which run alone has the stage. */
export function marksOf({ ours, theirs, differences }: Pair): string[] {
  if (!ours || !theirs) return [ours ? 'only here' : 'only there'];
  return [...new Set(differences.map(({ what }) => what))];
}

export function summarizeComparison({ pairs, first, otherError }: Comparison): string {
  const failure = otherError === undefined ? '' : ` That run fails: ${otherError}`;
  if (first) {
    const branch = first.ours?.parent ?? first.theirs?.parent;
    const place =
      first.ours?.role === 'source'
        ? 'in the source'
        : `at ${first.name}${branch ? `, in the ${branch.name}` : ''}`;
    return `The content first differs ${place}.${failure}`;
  }
  const isSame = pairs.every((it) => marksOf(it).length === 0);
  return (
    (isSame ? 'The two runs are the same.' : 'The chains differ, but their content does not.') +
    failure
  );
}

export function comparisonAsJson({ label, pairs, first }: Comparison): object {
  return {
    with: label,
    firstDifference: first && pairs.indexOf(first),
    steps: pairs.map(({ name, ours, theirs, differences }) => ({
      name,
      in: ours && theirs ? 'both' : ours ? 'this' : 'other',
      differences,
    })),
  };
}
