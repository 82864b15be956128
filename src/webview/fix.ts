import type { FindingView } from '../model/panel';
import { h, type Child } from './dom';

/** Only what was tried, and worked, is called a fix. */
export function fixOrAdvice(
  { fix, edit, trialNote }: Pick<FindingView, 'fix' | 'edit' | 'trialNote'>,
  index: number,
  apply: (() => void) | undefined,
  isBusy: boolean,
): Child {
  if (!edit) {
    return [
      h('p', {}, h('strong', {}, 'Advice: '), fix),
      trialNote && h('p', { class: 'trial quiet' }, trialNote),
    ];
  }
  const lines = (diff: string[]) =>
    diff.map((it) =>
      h('div', { class: it.startsWith('+') ? 'added' : 'removed' }, it.replace(/^(.)\s*/, '$1 ')),
    );
  return [
    h('p', {}, h('strong', {}, 'Fix: '), `${edit.title}.`),
    edit.files.map(
      ({ name, diff }) =>
        diff.length > 0 &&
        h(
          'div',
          { class: 'edit mono', role: 'group', 'aria-label': `Edit of ${name}` },
          h('div', { class: 'quiet' }, name),
          lines(diff),
        ),
    ),
    h(
      'p',
      { class: 'row trial' },
      apply &&
        h(
          'button',
          {
            class: 'primary',
            'data-key': `apply ${index}`,
            disabled: isBusy,
            onclick: apply,
          },
          'Apply Fix',
        ),
      h('span', { class: 'quiet' }, `Tried. ${edit.result}`),
    ),
  ];
}
