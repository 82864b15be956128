import type { ResultView } from '../../model/panel';
import { h, iconButton, type Child } from '../dom';
import { sendOnEvent } from './connection';

/** The loaders of the chain, to switch off, move or give other options for an experiment. */
export function whatIfTab({ whatIf }: ResultView): Child {
  if (whatIf.length === 0) {
    return h('p', { class: 'quiet' }, 'This chain has no loaders to change.');
  }
  const rows = whatIf.map(({ name, enabled, edited }, index) =>
    h(
      'li',
      { class: 'row' },
      h(
        'label',
        { class: 'row grow clip' },
        h('input', {
          type: 'checkbox',
          checked: enabled,
          'data-key': `toggle ${index}`,
          onchange: sendOnEvent({ type: 'toggle-loader', index }),
        }),
        name,
      ),
      edited && h('span', { class: 'badge' }, 'options edited'),
      iconButton('arrow-up', `Run ${name} earlier`, sendOnEvent({ type: 'run-earlier', index }), {
        disabled: index === 0,
      }),
      iconButton('arrow-down', `Run ${name} later`, sendOnEvent({ type: 'run-later', index }), {
        disabled: index === whatIf.length - 1,
      }),
      iconButton(
        'edit',
        `Edit the options of ${name}`,
        sendOnEvent({ type: 'edit-options', index }),
      ),
    ),
  );
  return [
    h(
      'p',
      { class: 'quiet' },
      'Switch a loader off, move it or edit its options. The top one runs first, and the config is never changed.',
    ),
    h('ul', { class: 'what-if' }, rows),
  ];
}
