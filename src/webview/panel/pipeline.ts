import type { ResultView, StageView } from '../../model/panel';
import { h, icon, indexAfterKey, type Child } from '../dom';
import { send, sends } from './connection';

const STATES: Record<StageView['state'], { glyph: string; said?: string }> = {
  source: { glyph: 'file-code' },
  ok: { glyph: 'pass-filled' },
  passed: { glyph: 'circle-small', said: 'passed' },
  running: { glyph: 'loading codicon-modifier-spin' },
  waiting: { glyph: 'circle-large', said: 'not run' },
  warning: { glyph: 'warning', said: 'has a warning' },
  failed: { glyph: 'error', said: 'failed' },
  bundle: { glyph: 'package' },
  file: { glyph: 'package' },
  open: { glyph: 'chevron-down', said: 'unfolded' },
  closed: { glyph: 'chevron-right', said: 'folded' },
  plugin: { glyph: 'plug' },
};

export function pipeline({ stages, selected }: ResultView): Child {
  if (stages.length === 0) return undefined;
  const selectable = stages.filter(({ action }) => action === 'selects');
  const onkeydown = (event: Event) => {
    const below = stages[stages.findIndex(({ id }) => id === selected?.id) + 1];
    if ((event as KeyboardEvent).key === 'Enter' && below?.action === 'opens') {
      return send({ type: 'toggle-inside' });
    }
    const current = selectable.findIndex(({ id }) => id === selected?.id);
    const next = selectable[indexAfterKey(event, current, selectable.length) ?? -1];
    if (!next) return;
    send({ type: 'select', stage: next.id });
    document.getElementById(`stage-${stages.indexOf(next)}`)?.scrollIntoView({ block: 'nearest' });
  };
  const attributes = {
    class: 'pipeline',
    role: 'listbox',
    tabindex: 0,
    'aria-label': 'Steps, as the content flows',
    'aria-description': 'Enter opens a Babel or PostCSS step into its plugins.',
    'aria-activedescendant': `stage-${stages.findIndex(({ id }) => id === selected?.id)}`,
    'data-key': 'pipeline',
    onkeydown,
  };
  return h(
    'div',
    attributes,
    stages.map((stage, index) => row(stage, index, stage.id === selected?.id)),
  );
}

function row(stage: StageView, index: number, isSelected: boolean): Child {
  const { id, name, state, depth, remark, size, time, badges, action } = stage;
  const { glyph, said } = STATES[state];
  const attributes = {
    id: `stage-${index}`,
    class: `stage ${state} ${action}`,
    role: 'option',
    'aria-selected': isSelected,
    'aria-disabled': action === 'none',
    'aria-description': said,
    // Not on click: a redraw between press and release would swallow it.
    onmousedown: sends({ type: 'select', stage: id }),
    onclick: sends(action === 'opens' ? { type: 'toggle-inside' } : { type: 'select', stage: id }),
  };
  return h(
    'div',
    attributes,
    Array.from({ length: depth }, () => h('span', { class: 'rail' })),
    icon(glyph),
    h('span', { class: 'name clip' }, name),
    badges.map((it) => h('span', { class: 'badge' }, it)),
    h('span', { class: 'remark quiet clip', title: remark }, remark),
    action !== 'opens' && [
      h('span', { class: 'figure' }, size),
      h('span', { class: 'figure' }, time),
    ],
  );
}
