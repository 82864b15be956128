import type { Detail } from '../model/detail';
import { disclosure, h, icon, type Child } from './dom';

const ICONS = { error: 'error', warning: 'warning', note: 'info', log: 'output' };

/** A line or a box with the icon of its level, which a screen reader and a tooltip name. */
export function message(
  level: keyof typeof ICONS,
  style: 'boxed' | 'plain',
  ...content: Child[]
): HTMLElement {
  return h(
    'div',
    { class: `message ${level} ${style}` },
    Object.assign(icon(ICONS[level]), {
      role: 'img',
      ariaLabel: level,
      ariaHidden: null,
      title: level,
    }),
    h('div', {}, content),
  );
}

/** Background that few readers need, each piece folded to one quiet line. */
export function foldedDetails(details: Detail[] = []): Child {
  return details.map(({ summary, text }, index) => {
    const key = `detail ${index}`;
    // A long text scrolls, so the keyboard must be able to reach it.
    const body = h('pre', { tabindex: 0, 'data-key': `${key} text` }, text);
    return h('div', { class: 'background' }, disclosure(key, summary, body));
  });
}
