import path from 'node:path';
import type { CheckReport, TimeChange } from '../../model/check-report';
import { FailureError } from '../../model/failure';
import { formatDuration, withoutRoot } from '../../model/format';
import { asList, asRecord, asString } from '../../model/guards';
import { groupBy } from '../../model/lists';
import { totalOf } from '../../model/loader-times';
import { readJson } from '../../source/files';

/** Two runs of the same build can differ by this much, so a smaller change is not reported. */
const NOISE = { ms: 50, msOfFile: 5, part: 0.2 };

/** What a comparison needs of a check or a build. */
export interface KeptTimes {
  setup?: { root: string };
  loaderTimes: { name: string; slowest: { file: string; ms: number }[] }[];
}

/**
 * Files are matched by their paths within the project, so the saved check may come from another
 * checkout.
 */
export function compareTimes(now: CheckReport, kept: KeptTimes): TimeChange[] {
  const root = now.setup?.root ?? '';
  const timesIn = ({ loaderTimes, setup }: KeptTimes, loader: string) => {
    const files = loaderTimes.flatMap(({ name, slowest }) => (name === loader ? slowest : []));
    const named = groupBy(files, ({ file }) =>
      withoutRoot(file, setup?.root).replaceAll('\\', '/'),
    );
    return new Map(named.map(([file, each]) => [file, totalOf(each)]));
  };
  const names = new Set([...now.loaderTimes, ...kept.loaderTimes].map(({ name }) => name));
  const changes = [...names].map((name) => {
    const [before, after] = [timesIn(kept, name), timesIn(now, name)];
    const files = [...after]
      .map(([file, ms]) => ({
        file: path.resolve(root, file),
        before: before.get(file),
        after: ms,
      }))
      .filter((it) => it.before === undefined || (lossOf(it) > 0 && differs(it, NOISE.msOfFile)));
    const sum = (times: Map<string, number>) => [...times.values()].reduce((a, b) => a + b, 0);
    return { name, before: sum(before), after: sum(after), files: worstFirst(files) };
  });
  return worstFirst(changes.filter((it) => differs(it, NOISE.ms)));
}

interface Change {
  before?: number;
  after: number;
}

export const lossOf = ({ before = 0, after }: Change) => after - before;

const worstFirst = <T extends Change>(all: T[]) => all.sort((a, b) => lossOf(b) - lossOf(a));

function differs(change: Change, leastMs: number): boolean {
  return Math.abs(lossOf(change)) > Math.max(leastMs, (change.before ?? 0) * NOISE.part);
}

export function describeLoss(change: Change): string {
  return (lossOf(change) < 0 ? '−' : '+') + formatDuration(Math.abs(lossOf(change)));
}

export function describeChange({ before, after }: Change): string {
  return before ? `${formatDuration(before)} → ${formatDuration(after)}` : 'new';
}

/** Reads what `check --json` or `build --json` has printed. */
export function readKeptTimes(file: string): KeptTimes {
  const { formatVersion, loaderTimes, setup } = asRecord(readJson(file));
  const isFileTime = (it: unknown) =>
    typeof asRecord(it).file === 'string' && typeof asRecord(it).ms === 'number';
  const isLoaderTime = (it: unknown): it is KeptTimes['loaderTimes'][number] => {
    const { name, slowest } = asRecord(it);
    return typeof name === 'string' && Array.isArray(slowest) && slowest.every(isFileTime);
  };
  const times = asList(loaderTimes);
  if (formatVersion !== 1 || !Array.isArray(loaderTimes) || !times.every(isLoaderTime)) {
    throw new FailureError({
      kind: 'usage',
      message: `${file} cannot be read as a check with loader times.`,
      hint: 'Keep one with: loader-chain check --json > before.json',
    });
  }
  return { loaderTimes: times, setup: { root: asString(asRecord(setup).root) ?? '' } };
}
