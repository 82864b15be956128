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
};

export function pipeline({ stages, selected }: ResultView): Child {
  if (stages.length === 0) return undefined;
  const selectable = stages.filter(({ id }) => !id.startsWith('waiting/'));
  const onkeydown = (event: Event) => {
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
    'aria-label': 'Steps, in run order',
    'aria-activedescendant': `stage-${stages.findIndex(({ id }) => id === selected?.id)}`,
    'data-key': 'pipeline',
    onkeydown,
  };
  return h(
    'div',
    attributes,
    stages.map((stage, index) =>
      row(stage, index, stage.id === selected?.id, selectable.includes(stage)),
    ),
  );
}

function row(stage: StageView, index: number, isSelected: boolean, isSelectable: boolean): Child {
  const { id, name, state, depth, remark, size, time, findingCodes } = stage;
  const { glyph, said } = STATES[state];
  const attributes = {
    id: `stage-${index}`,
    class: `stage ${state}`,
    role: 'option',
    'aria-selected': isSelected,
    'aria-disabled': !isSelectable,
    'aria-description': said,
    // Not on click: a redraw between press and release would swallow it.
    onmousedown: sends({ type: 'select', stage: id }),
    onclick: sends({ type: 'select', stage: id }),
  };
  return h(
    'div',
    attributes,
    Array.from({ length: depth }, () => h('span', { class: 'rail' })),
    icon(glyph),
    h('span', { class: 'name clip' }, name),
    findingCodes.map((code) => h('span', { class: 'badge' }, code)),
    h('span', { class: 'remark quiet clip', title: remark }, remark),
    h('span', { class: 'figure' }, size),
    h('span', { class: 'figure' }, time),
  );
}
