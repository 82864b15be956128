import { diffArrays } from 'diff';
import { sameContent, sizeOf } from '../../model/content';
import { formatSize } from '../../model/format';
import { isRecord } from '../../model/guards';
import type { Trace } from '../../model/trace';
import { redact } from './redact';
import { branchOf, stagesOf, type Stage } from './stages';

/** Two runs of one file, lined up. */
export interface Comparison {
  /** What the other run is. */
  label: string;
  pairs: Pair[];
  /** The first pair whose content differs. */
  first?: Pair;
  /** Why the other run failed, if it did. */
  otherError?: string;
}

/** A stage that only one run has is paired with nothing. */
export interface Pair {
  name: string;
  ours?: Stage;
  theirs?: Stage;
  differences: { what: 'version' | 'options' | 'output'; detail: string }[];
}

/** Both are compared as they would be exported, so that neither a folder nor a masked secret makes a difference. */
export function compareRuns(ours: Trace, theirs: Trace, label: string): Comparison {
  const [left = [], right = []] = [ours, theirs].map((trace) =>
    stagesOf(redact(trace)).filter(({ role, content, call }) =>
      role === 'step'
        ? call?.step.phase === 'normal' || content || call?.step.errors.length
        : role !== 'plugin' && content,
    ),
  );
  // What ships is generated on demand, so that one run has it is no difference.
  const hasShips = [ours, theirs].every(({ shipped }) => shipped);
  const hasCode = [ours, theirs].every(({ bundled }) => bundled);
  const isComparable = ({ role }: Stage) =>
    role === 'file' ? hasShips : role !== 'bundle' || hasCode;
  const [own, other] = [left.filter(isComparable), right.filter(isComparable)];
  const keyOf = (stage: Stage) => `${branchOf(stage)?.id ?? ''} ${stage.name}`;

  const pairs = diffArrays(own.map(keyOf), other.map(keyOf)).flatMap(({ added, removed, count }) =>
    Array.from({ length: count }, () =>
      pairOf(added ? undefined : own.shift(), removed ? undefined : other.shift()),
    ),
  );
  const first = pairs.find((it) =>
    it.ours && it.theirs ? marksOf(it).includes('output') : changesContent(it.ours ?? it.theirs),
  );
  return { label, pairs, first, otherError: theirs.error?.message.split('\n')[0] };
}

function changesContent(stage: Stage | undefined): boolean {
  return !(
    stage?.content &&
    stage.input?.content &&
    sameContent(stage.content, stage.input.content)
  );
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
  const shown = (value: unknown) => (value === undefined ? 'unset' : JSON.stringify(value));
  if (shown(ours) === shown(theirs)) return [];
  if (!isRecord(ours) || !isRecord(theirs)) {
    return [
      `${keys.join('.') || 'the whole'} is ${shown(ours).slice(0, 200)} here, ${shown(theirs).slice(0, 200)} there`,
    ];
  }
  return Object.keys({ ...ours, ...theirs }).flatMap((key) =>
    optionChanges(ours[key], theirs[key], [...keys, key]),
  );
}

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
