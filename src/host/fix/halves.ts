/** What becomes of a symptom without some settings. With `other`, something else fails in its place. */
export type RemovalEffect = 'same' | 'gone' | 'other';

/**
 * Takes items away by halves, and gives the first one without which the symptom is gone. `without`
 * gives nothing once the search is to end.
 */
export async function findByHalves<Item>(
  items: Item[],
  without: (items: Item[]) => Promise<RemovalEffect | undefined>,
  /** Taking them all away is known to make a difference. */
  matter = false,
): Promise<Item | undefined> {
  const [only, second] = items;
  if (only === undefined) return undefined;
  const effect = matter && second !== undefined ? 'other' : await without(items);
  if (effect === undefined || effect === 'same') return undefined;
  if (second === undefined) return effect === 'gone' ? only : undefined;

  const [first, rest] = [items.slice(0, items.length >> 1), items.slice(items.length >> 1)];
  const inFirst = await without(first);
  if (inFirst === undefined) return undefined;
  if (inFirst === 'same') return findByHalves(rest, without, true);
  const found =
    first.length > 1
      ? await findByHalves(first, without, true)
      : inFirst === 'gone'
        ? first[0]
        : undefined;
  return found ?? findByHalves(rest, without);
}
