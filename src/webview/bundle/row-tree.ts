import type { BundleRow } from '../../model/bundle-view';

/** A row that is on show, with its place in the list. */
export interface ShownRow {
  row: BundleRow;
  /** From the top of the list down to it. */
  indexes: number[];
  /** The same from one state to the next, so that a row stays open. */
  key: string;
  /** Absent for a row with no children. */
  isOpen?: boolean;
}

/**
 * The rows to draw. `toggled` has the user's choices by key. With `matches`, only the rows that match
 * are kept, with those above them opened.
 */
export function shownRows(
  rows: BundleRow[],
  toggled: Map<string, boolean>,
  matches?: (row: BundleRow) => boolean,
  parent?: ShownRow,
): ShownRow[] {
  return rows.flatMap((row, index) => {
    const { name, children = [] } = row;
    const shown: ShownRow = {
      row,
      indexes: [...(parent?.indexes ?? []), index],
      key: `${parent?.key ?? ''}\n${name}`,
    };
    if (matches && !matches(row)) {
      const below = shownRows(children, toggled, matches, shown);
      return below.length > 0 ? [{ ...shown, isOpen: true }, ...below] : [];
    }
    if (children.length === 0) return [shown];
    const isOpen = toggled.get(shown.key) ?? row.isOpen ?? false;
    return [
      { ...shown, isOpen },
      ...(isOpen ? shownRows(children, toggled, undefined, shown) : []),
    ];
  });
}
