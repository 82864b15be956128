import { h, icon, type Child } from './dom';

const ICONS = { error: 'error', warning: 'warning', note: 'info', log: 'output' };

export function message(
  level: keyof typeof ICONS,
  boxed: boolean,
  ...content: Child[]
): HTMLElement {
  return h(
    'div',
    { class: `message ${level}${boxed ? ' boxed' : ''}` },
    icon(ICONS[level]),
    h('div', {}, content),
  );
}
