import type { FindingView, ResultView } from '../../model/panel';
import { disclosure, h, linkButton, type Child } from '../dom';
import { message } from '../message';
import { isSaved, projectLink, sends } from './connection';

/** What stands above the pipeline: the experiment's mark, findings, the error and notices. */
export function verdicts({
  isExperiment,
  comparison,
  isHypothetical,
  findings,
  error,
  notices,
}: ResultView): Child {
  const isExplained = findings.some(({ severity }) => severity === 'error');
  const isCalm = isHypothetical && !error?.isCancel;
  const troubles = [
    ...findings.map(({ problem, fix }) => `${problem} ${fix}`),
    error?.message,
  ].filter(Boolean);
  return [
    comparison &&
      h(
        'section',
        { class: 'compared' },
        message(
          'note',
          true,
          h('strong', {}, `Compared with ${comparison.label}. `),
          `${comparison.summary} `,
          linkButton('Stop comparing', sends({ type: 'end-comparison' })),
        ),
      ),
    isExperiment &&
      message(
        'warning',
        true,
        h('strong', {}, 'Experiment. '),
        'This is not the chain that your config gives. ',
        linkButton('Reset', sends({ type: 'reset-experiment' })),
      ),
    isCalm
      ? troubles.length > 0 &&
        message(
          'note',
          false,
          disclosure(
            'would',
            error
              ? 'If it were imported, it would fail.'
              : 'If it were imported, there would be a warning.',
            troubles.map((it) => h('pre', {}, it)),
          ),
        )
      : [findings.map(finding), error && !isExplained && failure(error)],
    notices.map((notice) => message('note', false, notice)),
  ];
}

function finding(view: FindingView, index: number): Child {
  const { code, severity, problem, evidence, place, hasStep } = view;
  const link = (
    text: string,
    type: 'show-finding' | 'open-finding' | 'explain-finding',
    title: string,
  ) => linkButton(text, sends({ type, index }), { title, 'data-key': `${type} ${index}` });
  return h(
    'section',
    { class: 'finding', 'aria-label': `Finding ${index + 1}: ${code}` },
    message(
      severity,
      true,
      h('p', {}, problem),
      remedy(view, index),
      h(
        'p',
        { class: 'links' },
        place &&
          (isSaved() ? h('span', {}, place) : link(place, 'open-finding', 'Open the place to fix')),
        hasStep && link('Show the step', 'show-finding', 'Select its step below'),
        link(code, 'explain-finding', 'Read about this finding'),
      ),
      evidence.length > 0 &&
        disclosure(
          `evidence ${index}`,
          'Evidence',
          h(
            'ul',
            { class: 'mono' },
            evidence.map((line) => h('li', {}, line)),
          ),
        ),
    ),
  );
}

/** Only what was tried, and worked, is called a fix. */
function remedy({ fix, edit, trialNote }: FindingView, index: number): Child {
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
      !isSaved() &&
        h(
          'button',
          {
            class: 'primary',
            'data-key': `apply ${index}`,
            onclick: sends({ type: 'apply-fix', index }),
          },
          'Apply Fix',
        ),
      h('span', { class: 'quiet' }, `Tried. ${edit.result}`),
    ),
  ];
}

function failure({
  message: text,
  hint,
  place,
  isCancel,
}: NonNullable<ResultView['error']>): Child {
  if (isCancel) {
    return message('note', true, 'Cancelled. ', projectLink('Run again', sends({ type: 'rerun' })));
  }
  const [first, ...rest] = text.split('\n');
  return h(
    'section',
    { role: 'alert' },
    message(
      'error',
      true,
      h('p', {}, first),
      hint && h('p', {}, hint),
      place && h('p', {}, projectLink(place, sends({ type: 'open-error' }))),
      rest.length > 0 && disclosure('error', 'The whole message', h('pre', {}, rest.join('\n'))),
    ),
  );
}
