import type { ResultView, RuleView } from '../../model/panel';
import { disclosure, h, icon, type Child } from '../dom';
import { projectLink, sendOnEvent } from './connection';

const OUTCOMES = {
  matched: ['check', 'Matched'],
  missed: ['close', 'Did not match'],
  dropped: ['circle-slash', 'Dropped'],
  'not-tried': ['dash', 'Not tried'],
} as const;

/** Each rule of the config, with whether it matched the file and why. */
export function rulesTab({ rules, typeExplanation }: ResultView): Child {
  const rows = rules.map((rule, index) => ({ rule, item: row(rule, index) }));
  const listOf = (keep: (rule: RuleView) => boolean) =>
    rows.filter(({ rule }) => keep(rule)).map(({ item }) => item);
  // The user's own rules are listed, and others only if they affected the file.
  const isProminent = (rule: RuleView) =>
    !rule.folded && (rule.canOpen || rule.outcome !== 'missed');
  const [prominent, rest] = [listOf(isProminent), listOf((rule) => !isProminent(rule))];
  return [
    prominent.length > 0
      ? h('ul', { class: 'rules' }, prominent)
      : h('p', { class: 'quiet' }, 'The config has no rules.'),
    typeExplanation && [h('h2', {}, 'Module type'), h('p', {}, typeExplanation)],
    rest.length > 0 &&
      disclosure(
        'other rules',
        h('span', { class: 'quiet' }, `${rest.length} default and plugin rules that had no effect`),
        h('ul', { class: 'rules' }, rest),
      ),
  ];
}

function row(
  { path, outcome, reason, gives, label, canOpen }: RuleView,
  index: number,
): HTMLElement {
  const [iconName, spokenLabel] = OUTCOMES[outcome];
  return h(
    'li',
    { class: outcome },
    h('span', { role: 'img', 'aria-label': spokenLabel, title: spokenLabel }, icon(iconName)),
    h(
      'div',
      {},
      canOpen
        ? projectLink(path, sendOnEvent({ type: 'open-rule', index }), { title: 'Open this rule' })
        : path,
      gives && h('span', { class: 'gives' }, gives),
      label && h('span', { class: 'badge' }, label),
      h('div', { class: 'mono quiet' }, reason),
    ),
  );
}
