// Bisects changed lines, to find the smallest set whose reversal removes a difference.
import type { Overlays } from '../../../model/job';
import { changesCode, singleLinesOf, withoutHunks, type Hunk } from './hunks';

/** Whether the difference is gone when the project is built with these overlays. */
export type Probe = (overlays: Overlays) => Promise<boolean>;
type Test<Item> = (items: Item[]) => Promise<boolean>;

/**
 * A set that is larger than this is not searched for a smaller subset that bisection has missed.
 */
const MOST_PRUNED = 6;

/**
 * Reverting all of `hunks` must be known to remove the difference. The hunks that are not
 * `isLikely` are tried as one group, which is split only if the cause is among them.
 */
export async function findCausingHunks(
  hunks: Hunk[],
  isLikely: (hunk: Hunk) => boolean,
  probe: Probe,
): Promise<Hunk[]> {
  const undoes: Test<Hunk> = (some) => probe(withoutHunks(some));
  const isSuspect = (it: Hunk) => isLikely(it) && changesCode(it);
  const others = hunks.filter((it) => !isSuspect(it));
  const groups = [
    ...hunks.filter(isSuspect).map((it) => [it]),
    ...(others.length > 0 ? [others] : []),
  ];
  const found = await smallestSet(groups, (some) => undoes(some.flat()));
  let culprits = found.flat();
  if (found.includes(others)) culprits = await smallestSet(culprits, undoes);

  for (const hunk of [...culprits]) {
    const inPlaceOf = (single: Hunk) => culprits.map((it) => (it === hunk ? single : it));
    const single = await firstOf(singleLinesOf(hunk), (it) => undoes(inPlaceOf(it)));
    if (single) culprits = inPlaceOf(single);
  }
  return culprits;
}

/**
 * The smallest subset of the items that suffices. All the items together must be known to suffice.
 */
export async function smallestSet<Item>(items: Item[], suffices: Test<Item>): Promise<Item[]> {
  const narrow = async (open: Item[], fixed: Item[]): Promise<Item[]> => {
    if (open.length < 2) return open;
    const [first, second] = [open.slice(0, open.length >> 1), open.slice(open.length >> 1)];
    const half = await firstOf([first, second], (it) => suffices([...fixed, ...it]));
    if (half) return narrow(half, fixed);
    const ofFirst = await narrow(first, [...fixed, ...second]);
    return [...ofFirst, ...(await narrow(second, [...fixed, ...ofFirst]))];
  };
  const found = await narrow(items, []);
  if (found.length > MOST_PRUNED) return found;
  // Two harmless changes that need each other, such as a constant and its use, both seem needed
  // once bisection has separated them. So smaller subsets are tried.
  const singles = found.map((it) => [it]);
  const pairs = found.flatMap((one, index) => found.slice(index + 1).map((other) => [one, other]));
  const withoutPair = pairs.map((pair) => found.filter((it) => !pair.includes(it)));
  const smaller = [...singles, ...pairs, ...withoutPair].filter(
    ({ length }) => length > 0 && length < found.length,
  );
  return (await firstOf(smaller, suffices)) ?? found;
}

/** Two are tried at a time, since each try starts a process. */
async function firstOf<Item>(
  items: Item[],
  passes: (item: Item) => Promise<boolean>,
): Promise<Item | undefined> {
  for (let at = 0; at < items.length; at += 2) {
    const index = (await Promise.all(items.slice(at, at + 2).map(passes))).indexOf(true);
    if (index >= 0) return items[at + index];
  }
  return undefined;
}
