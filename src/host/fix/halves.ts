/**
 * What happens to a symptom when some settings are removed. `other` means that something else fails
 * instead.
 */
export type RemovalEffect = 'same' | 'gone' | 'other';

/**
 * Bisects the items, and returns the first one whose removal makes the symptom go away. `without`
 * returns undefined to stop the search.
 */
export async function findByHalves<Item>(
  items: Item[],
  without: (items: Item[]) => Promise<RemovalEffect | undefined>,
  /** Removing all the items is already known to make a difference. */
  isKnownToMatter = false,
): Promise<Item | undefined> {
  const [only, second] = items;
  if (only === undefined) return undefined;
  const effect = isKnownToMatter && second !== undefined ? 'other' : await without(items);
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
