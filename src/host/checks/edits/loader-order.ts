// The orders in which a list of loaders is worth trying. The table tells where a known loader belongs.
import { knownLoader, type KnownLoader } from '../../../model/loaders';
import type { Change, Suggestion } from '../../../model/suggestion';
import type { Loader, Trace } from '../../../model/trace';

/** A loader of a chain, or one to add, which has no rule yet. */
export type ChainLoader = Pick<Loader, 'name' | 'rule' | 'options'>;

/**
 * The correct order of loaders, as tests. It is the order of a request, so the last of these runs
 * first.
 */
const CORRECT_ORDER: ((it: KnownLoader) => unknown)[] = [
  (it) => it.takes === 'anything' || it.role === 'injects-css' || it.role === 'extracts-css',
  (it) => it.takesCssModule,
  (it) => it.gives === 'JavaScript' && it.compiler !== 'TypeScript',
  (it) => it.role === 'preprocesses' && it.takes === it.gives,
  (it) => it.role === 'rebases-urls',
  (it) => it.extensions,
];

/** A loader's rank in that order. Undefined for a loader that may stand anywhere. */
function placeOf({ name }: ChainLoader): number | undefined {
  const index = CORRECT_ORDER.findIndex((fits) => fits(knownLoader(name)));
  return index < 0 ? undefined : index;
}

/** Sorts the loaders of each rule. Those that may stand anywhere keep their positions. */
export function inCorrectOrder<T extends ChainLoader>(chain: T[]): T[] {
  const placed = chain.filter((it) => placeOf(it) !== undefined);
  const sorted = placed.toSorted((a, b) => (placeOf(a) ?? 0) - (placeOf(b) ?? 0));
  return chain.flatMap((loader) => {
    if (!placed.includes(loader)) return loader;
    const next = sorted.findIndex(({ rule }) => rule === loader.rule);
    return sorted.splice(next, 1);
  });
}

/**
 * The correct order. If the chain has an unknown loader, also each swap of neighbours, and the
 * reversed list.
 */
export function likelyOrders<T extends ChainLoader>(chain: T[], failing: Trace): T[][] {
  const hasUnknown = chain.some(
    (it) => placeOf(it) === undefined && !knownLoader(it.name).keepsImports,
  );
  // If the first loader to run fails, the order is not the cause, since no other loader has touched
  // its input.
  const firstRun = failing.steps.find(({ phase }) => phase === 'normal');
  const mayBeOrder = hasUnknown && failing.error !== undefined && firstRun?.status === 'ok';
  const swaps = chain
    .slice(1)
    .map((loader, index) => chain.toSpliced(index, 2, loader, ...chain.slice(index, index + 1)));
  const guesses = mayBeOrder ? [...swaps.toReversed(), chain.toReversed()] : [];
  return [inCorrectOrder(chain), ...guesses].filter(
    (order) =>
      order.some((it, index) => it !== chain[index]) &&
      order.every((it, index) => it.rule === chain[index]?.rule),
  );
}

/**
 * Edits for neighbouring loaders that two rules give in the wrong order. `enforce` decides first,
 * and then the order of the rules.
 */
export function ruleOrders(chain: Loader[]): Suggestion[] {
  const placed = chain.filter((it) => placeOf(it) !== undefined);
  return placed.flatMap((left, index): Suggestion | Suggestion[] => {
    const right = placed[index + 1];
    const [before, rule] = [left.rule, right?.rule];
    if (!right || before === undefined || rule === undefined || before === rule) return [];
    if ((placeOf(left) ?? 0) <= (placeOf(right) ?? 0)) return [];
    const move: Change = { type: 'move-rule', rule, before };
    const where = `${rule} above ${before}`;
    if (left.enforce === right.enforce) return { title: `Move ${where}`, changes: [move] };
    const enforced = left.enforce === 'post' ? before : rule;
    const free: Change = { type: 'remove-field', rule: enforced, path: ['enforce'] };
    const title = `Remove enforce from ${enforced}`;
    return [
      { title, changes: [free] },
      { title: `${title}, and move ${where}`, changes: [free, move] },
    ];
  });
}
