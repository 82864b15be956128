import type { FindingView, FixView } from '../model/panel';
import { h, type Child } from './dom';

/** Only what was tried, and worked, is called a fix. */
export function fixOrAdvice(
  { fix, way, fixes, trialNote }: Pick<FindingView, 'fix' | 'way' | 'fixes' | 'trialNote'>,
  index: number,
  apply: ((choice: number) => void) | undefined,
  isBusy: boolean,
): Child {
  const links = way.map((line) => h('li', {}, line));
  const button = (choice: number) =>
    apply &&
    h(
      'button',
      {
        class: 'primary',
        'data-key': choice === 0 ? `apply ${index}` : `apply ${index} ${choice}`,
        disabled: isBusy,
        onclick: () => apply(choice),
      },
      choice === 0 ? 'Apply Fix' : 'Apply This Instead',
    );
  return [
    links.length > 0 &&
      h('ol', { class: 'way', 'aria-label': 'How the file gets into the build' }, links),
    fixes.length === 0 && h('p', {}, h('strong', {}, 'Advice: '), fix),
    trialNote && h('p', { class: 'trial quiet' }, trialNote),
    fixes.map((it, choice) => fixBox(it, choice === 0 ? 'Fix: ' : 'Or: ', button(choice))),
  ];
}

function fixBox({ title, files, result }: FixView, label: string, button: Child): Child {
  return [
    h('p', {}, h('strong', {}, label), `${title}.`),
    files.map(diffBox),
    h('p', { class: 'row trial' }, button, h('span', { class: 'quiet' }, `Tried. ${result}`)),
  ];
}

/** Changed lines, each after a `-` or a `+`, under the name of what they are in. */
export function diffBox({ name, diff }: { name: string; diff: string[] }): Child {
  const lines = diff.map((it) =>
    h('div', { class: it.startsWith('+') ? 'added' : 'removed' }, it.replace(/^(.)\s*/, '$1 ')),
  );
  const attributes = { class: 'edit mono', role: 'group', 'aria-label': `Edit of ${name}` };
  return diff.length > 0 && h('div', attributes, h('div', { class: 'quiet' }, name), lines);
}
