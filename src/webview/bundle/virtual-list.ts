import type { BundleRow } from '../../model/bundle-view';
import { h, icon, handleListKey } from '../dom';
import { shownRows, type ShownRow } from './row-tree';

/** The height of a row in `base.css`. */
const ROW_HEIGHT = 22;
/** Drawn above and below the view, so that scrolling shows no gap. */
const SPARE_ROWS = 10;

/** A list or a tree. It draws only the rows in view, so that ten thousand scroll like ten. */
export class VirtualList {
  private readonly content = h('div');
  readonly element = h('div', { class: 'virtual', tabindex: 0 }, this.content);
  private rows: ShownRow[] = [];
  private listRows = (): ShownRow[] => [];
  private readonly toggled = new Map<string, boolean>();
  private isTree = false;
  private active = 0;
  private largestAmount = 1;

  constructor(private readonly open: (indexes: number[]) => void) {
    this.element.addEventListener('scroll', () => this.draw());
    this.element.addEventListener('keydown', (event) => this.onKey(event));
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  /** Gives how many of the list's own rows are left by `matches`. */
  show(label: string, all: BundleRow[], matches?: (row: BundleRow) => boolean): number {
    const activeKey = this.element.ariaLabel === label ? this.rows[this.active]?.key : undefined;
    this.listRows = () => shownRows(all, this.toggled, matches);
    this.rows = this.listRows();
    this.isTree = all.some(({ children }) => children);
    this.largestAmount = this.rows.reduce((most, { row }) => Math.max(most, row.amount ?? 0), 1);
    this.active = Math.max(
      0,
      this.rows.findIndex(({ key }) => key === activeKey),
    );
    Object.assign(this.element, {
      role: this.isTree ? 'tree' : 'listbox',
      ariaLabel: label,
      hidden: this.rows.length === 0,
    });
    this.moveTo(this.active);
    return this.rows.filter(({ indexes }) => indexes.length === 1).length;
  }

  private onKey(event: KeyboardEvent): void {
    const { indexes = [], isOpen } = this.rows[this.active] ?? {};
    const { key } = event;
    if (
      key === 'Enter' ||
      (key === (isOpen ? 'ArrowLeft' : 'ArrowRight') && isOpen !== undefined)
    ) {
      return this.choose(this.active);
    }
    const isParent = (it: ShownRow, at: number) =>
      at < this.active && it.indexes.length < indexes.length;
    const next =
      key === 'ArrowLeft' && this.isTree
        ? this.rows.findLastIndex(isParent)
        : handleListKey(event, this.active, this.rows.length);
    if (next !== undefined && next >= 0) this.moveTo(next);
  }

  private moveTo(index: number): void {
    this.active = index;
    const { scrollTop, clientHeight } = this.element;
    const top = index * ROW_HEIGHT;
    this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    this.draw();
  }

  private choose(index: number): void {
    const shown = this.rows[index];
    if (!shown) return;
    this.active = index;
    if (shown.isOpen !== undefined) this.toggled.set(shown.key, !shown.isOpen);
    this.rows = this.listRows();
    this.draw();
    if (shown.isOpen === undefined) this.open(shown.indexes);
  }

  private draw(): void {
    const { scrollTop, clientHeight } = this.element;
    const first = Math.max(0, Math.floor(scrollTop / ROW_HEIGHT) - SPARE_ROWS);
    const visible = this.rows.slice(
      first,
      first + Math.ceil(clientHeight / ROW_HEIGHT) + 2 * SPARE_ROWS,
    );
    this.content.style.height = `${this.rows.length * ROW_HEIGHT}px`;
    this.content.style.paddingTop = `${first * ROW_HEIGHT}px`;
    this.content.replaceChildren(...visible.map((row, offset) => this.item(row, first + offset)));
    const isDrawn = this.active >= first && this.active < first + visible.length;
    this.element.setAttribute('aria-activedescendant', isDrawn ? `row-${this.active}` : '');
  }

  private item({ row, indexes, isOpen }: ShownRow, index: number): HTMLElement {
    const { name, detail = '', figure, amount, isMatch, warning } = row;
    const indent = h('span', { class: 'indent' });
    indent.style.setProperty('--depth', String(indexes.length - 1));
    const twistie = isOpen === undefined ? 'blank' : `chevron-${isOpen ? 'down' : 'right'}`;
    return h(
      'div',
      {
        id: `row-${index}`,
        'aria-selected': index === this.active,
        title: [name, detail, warning].filter(Boolean).join('\n'),
        onclick: () => this.choose(index),
        ...(this.isTree
          ? { role: 'treeitem', 'aria-level': indexes.length, 'aria-expanded': isOpen }
          : { role: 'option', 'aria-posinset': index + 1, 'aria-setsize': this.rows.length }),
      },
      this.isTree && [indent, icon(twistie)],
      isMatch !== undefined && verdictIcon(isMatch),
      h('span', { class: 'name clip' }, name),
      h('span', { class: 'detail quiet clip' }, detail),
      warning &&
        h('span', { class: 'mark' }, icon('warning'), h('span', { class: 'clip' }, warning)),
      amount !== undefined && this.bar(row),
      figure && h('span', { class: 'figure' }, figure),
    );
  }

  private bar({ amount = 0, amountInPackages = 0, isRemainder }: BundleRow): HTMLElement {
    const filled = h('span');
    filled.style.setProperty('--share', String(Math.min(1, amount / this.largestAmount)));
    filled.style.setProperty('--in-packages', String(amountInPackages / (amount || 1)));
    return h('span', { class: isRemainder ? 'bar remainder' : 'bar' }, filled);
  }
}

function verdictIcon(isMatch: boolean): HTMLElement {
  const [style, label, name] = isMatch
    ? ['matched', 'Matches', 'check']
    : ['missed', 'Does not match', 'close'];
  return h('span', { class: style, role: 'img', 'aria-label': label }, icon(name));
}
