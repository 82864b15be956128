import type { ResultView } from '../../model/panel';
import { h, iconButton, type Child } from '../dom';
import { sends } from './connection';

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
          onchange: sends({ type: 'toggle-loader', index }),
        }),
        name,
      ),
      edited && h('span', { class: 'badge' }, 'options edited'),
      iconButton('arrow-up', `Run ${name} earlier`, sends({ type: 'run-earlier', index }), {
        disabled: index === 0,
      }),
      iconButton('arrow-down', `Run ${name} later`, sends({ type: 'run-later', index }), {
        disabled: index === whatIf.length - 1,
      }),
      iconButton('edit', `Edit the options of ${name}`, sends({ type: 'edit-options', index })),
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
