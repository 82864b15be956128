import type { ResultView, StageView } from '../../model/panel';
import { h, icon, handleListKey, type Child } from '../dom';
import { send, sendOnEvent } from './connection';

const STATES: Record<StageView['state'], { iconName: string; spokenLabel?: string }> = {
  source: { iconName: 'file-code' },
  ok: { iconName: 'pass-filled' },
  passed: { iconName: 'circle-small', spokenLabel: 'passed' },
  running: { iconName: 'loading codicon-modifier-spin' },
  waiting: { iconName: 'circle-large', spokenLabel: 'not run' },
  warning: { iconName: 'warning', spokenLabel: 'has a warning' },
  failed: { iconName: 'error', spokenLabel: 'failed' },
  bundle: { iconName: 'package' },
  file: { iconName: 'package' },
  open: { iconName: 'chevron-down', spokenLabel: 'unfolded' },
  closed: { iconName: 'chevron-right', spokenLabel: 'folded' },
  plugin: { iconName: 'plug' },
};

/** The list of steps, in the order in which the content flows through them. */
export function pipeline({ stages, selected }: ResultView): Child {
  if (stages.length === 0) return undefined;
  const selectable = stages.filter(({ action }) => action === 'selects');
  const onkeydown = (event: Event) => {
    const rowBelow = stages[stages.findIndex(({ id }) => id === selected?.id) + 1];
    if ((event as KeyboardEvent).key === 'Enter' && rowBelow?.action === 'opens') {
      return send({ type: 'toggle-inside' });
    }
    const current = selectable.findIndex(({ id }) => id === selected?.id);
    const next = selectable[handleListKey(event, current, selectable.length) ?? -1];
    if (!next) return;
    send({ type: 'select', stage: next.id });
    document.getElementById(`stage-${stages.indexOf(next)}`)?.scrollIntoView({ block: 'nearest' });
  };
  const attributes = {
    class: 'pipeline',
    role: 'listbox',
    tabindex: 0,
    'aria-label': 'Steps, in the order that they run',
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
  const { iconName, spokenLabel } = STATES[state];
  const attributes = {
    id: `stage-${index}`,
    class: `stage ${state} ${action}`,
    role: 'option',
    'aria-selected': isSelected,
    'aria-disabled': action === 'none',
    'aria-description': spokenLabel,
    onclick: sendOnEvent(
      action === 'opens' ? { type: 'toggle-inside' } : { type: 'select', stage: id },
    ),
  };
  return h(
    'div',
    attributes,
    Array.from({ length: depth }, () => h('span', { class: 'rail' })),
    icon(iconName),
    h('span', { class: 'name clip' }, name),
    badges.map((it) => h('span', { class: 'badge' }, it)),
    h('span', { class: 'remark quiet clip', title: remark }, remark),
    action !== 'opens' && [
      h('span', { class: 'figure' }, size),
      h('span', { class: 'figure' }, time),
    ],
  );
}
