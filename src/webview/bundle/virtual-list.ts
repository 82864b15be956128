import type { BundleRow } from '../../model/bundle-view';
import { h, icon, handleListKey } from '../dom';

/** The height of an option in `base.css`. */
const ROW_HEIGHT = 22;
/** Drawn above and below the view, so that scrolling shows no gap. */
const SPARE_ROWS = 10;

/** Draws only the rows in view, so that ten thousand scroll like ten. */
export class VirtualList {
  private readonly content = h('div');
  readonly element = h('div', { class: 'virtual', role: 'listbox', tabindex: 0 }, this.content);
  private rows: BundleRow[] = [];
  private active = 0;
  private largestAmount = 1;

  constructor(private readonly open: (row: BundleRow) => void) {
    this.element.addEventListener('scroll', () => this.draw());
    this.element.addEventListener('keydown', (event) => this.onKey(event));
    new ResizeObserver(() => this.draw()).observe(this.element);
  }

  show(label: string, rows: BundleRow[]): void {
    this.rows = rows;
    this.largestAmount = rows.reduce((most, { amount }) => Math.max(most, amount), 1);
    this.active = 0;
    this.element.scrollTop = 0;
    this.element.setAttribute('aria-label', label);
    this.element.hidden = rows.length === 0;
    this.draw();
  }

  private onKey(event: KeyboardEvent): void {
    const row = this.rows[this.active];
    if (event.key === 'Enter' && row) return this.open(row);
    const next = handleListKey(event, this.active, this.rows.length);
    if (next === undefined) return;
    this.active = next;
    const { scrollTop, clientHeight } = this.element;
    const top = next * ROW_HEIGHT;
    this.element.scrollTop = Math.min(top, Math.max(scrollTop, top + ROW_HEIGHT - clientHeight));
    this.draw();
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
    this.content.replaceChildren(...visible.map((row, offset) => this.option(row, first + offset)));
    const isDrawn = this.active >= first && this.active < first + visible.length;
    this.element.setAttribute('aria-activedescendant', isDrawn ? `row-${this.active}` : '');
  }

  private option(row: BundleRow, index: number): HTMLElement {
    const { name, detail, figure, amount, severity } = row;
    const onclick = () => {
      this.active = index;
      this.draw();
      this.open(row);
    };
    const bar = h('span', { class: 'bar' });
    bar.style.setProperty('--share', String(amount / this.largestAmount));
    return h(
      'div',
      {
        id: `row-${index}`,
        role: 'option',
        'aria-selected': index === this.active,
        'aria-posinset': index + 1,
        'aria-setsize': this.rows.length,
        title: `${name}\n${detail}`,
        onclick,
      },
      severity &&
        h('span', { class: severity, role: 'img', 'aria-label': severity }, icon(severity)),
      h('span', { class: 'name clip' }, name),
      h('span', { class: 'detail quiet clip' }, detail),
      figure && [!severity && bar, h('span', { class: 'figure' }, figure)],
    );
  }
}
