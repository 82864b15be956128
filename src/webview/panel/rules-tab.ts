import type { ResultView, RuleView } from '../../model/panel';
import { disclosure, h, icon, type Child } from '../dom';
import { projectLink, sends } from './connection';

const OUTCOMES = {
  matched: ['check', 'Matched'],
  missed: ['close', 'Did not match'],
  dropped: ['circle-slash', 'Dropped'],
  'not-tried': ['dash', 'Not tried'],
} as const;

export function rulesTab({ rules, typeExplanation }: ResultView): Child {
  const rows = rules.map((rule, index) => ({ rule, item: row(rule, index) }));
  const listOf = (keep: (rule: RuleView) => boolean) =>
    rows.filter(({ rule }) => keep(rule)).map(({ item }) => item);
  // What the user wrote comes first, with whatever else had a say.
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
        h(
          'span',
          { class: 'quiet' },
          `${rest.length} default and plugin rules that decided nothing`,
        ),
        h('ul', { class: 'rules' }, rest),
      ),
  ];
}

function row(
  { path, outcome, reason, gives, label, canOpen }: RuleView,
  index: number,
): HTMLElement {
  const [glyph, said] = OUTCOMES[outcome];
  return h(
    'li',
    { class: outcome },
    h('span', { role: 'img', 'aria-label': said, title: said }, icon(glyph)),
    h(
      'div',
      {},
      canOpen
        ? projectLink(path, sends({ type: 'open-rule', index }), { title: 'Open this rule' })
        : path,
      gives && h('span', { class: 'gives' }, gives),
      label && h('span', { class: 'badge' }, label),
      h('div', { class: 'mono quiet' }, reason),
    ),
  );
}
