import type { FindingView, ResultView } from '../../model/panel';
import { disclosure, h, linkButton, type Child } from '../dom';
import { fixOrAdvice } from '../fix';
import { foldedDetails, message } from '../message';
import { isSavedTrace, projectLink, sendOnEvent } from './connection';

/** What stands above the pipeline: the comparison, the experiment, findings, the error, notices and details. */
export function banners(
  { isExperiment, comparison, isHypothetical, findings, error, notices, details }: ResultView,
  isBusy: boolean,
): Child {
  // A finding that is an error says the same as the build's own, and says it better.
  const isErrorExplained = findings.some(({ severity }) => severity === 'error');
  // No build runs this chain, so its problems are folded into one note.
  const isFolded = isHypothetical && !error?.isCancel;
  const problems = [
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
          'boxed',
          h('strong', {}, `Compared with ${comparison.label}. `),
          `${comparison.summary} `,
          linkButton('Stop comparing', sendOnEvent({ type: 'end-comparison' })),
        ),
      ),
    isExperiment &&
      message(
        'warning',
        'boxed',
        h('strong', {}, 'Experiment. '),
        'This is not the chain that your config gives. ',
        linkButton('Reset', sendOnEvent({ type: 'reset-experiment' })),
      ),
    isFolded
      ? problems.length > 0 &&
        message(
          'note',
          'plain',
          disclosure(
            'hypothetical',
            error
              ? 'If it were imported, it would fail.'
              : 'If it were imported, there would be a warning.',
            problems.map((it) => h('pre', {}, it)),
          ),
        )
      : [
          findings.map((it, index) => findingBox(it, index, isBusy)),
          error && !isErrorExplained && errorBox(error),
        ],
    notices.map((notice) => message('note', 'plain', notice)),
    foldedDetails(details),
  ];
}

function findingBox(view: FindingView, index: number, isBusy: boolean): Child {
  const { code, severity, problem, evidence, place, hasStep } = view;
  const link = (
    text: string,
    type: 'show-finding' | 'open-finding' | 'explain-finding' | 'silence-finding',
    title: string,
  ) => linkButton(text, sendOnEvent({ type, index }), { title, 'data-key': `${type} ${index}` });
  return h(
    'section',
    { class: 'finding', 'aria-label': `Finding ${index + 1}: ${code}` },
    message(
      severity,
      'boxed',
      h('p', {}, problem),
      fixOrAdvice(
        view,
        index,
        isSavedTrace()
          ? undefined
          : (choice) => sendOnEvent({ type: 'apply-fix', index, choice })(),
        isBusy,
      ),
      h(
        'p',
        { class: 'links' },
        place &&
          (isSavedTrace()
            ? h('span', {}, place)
            : link(place, 'open-finding', 'Open the place to fix')),
        hasStep && link('Show the step', 'show-finding', 'Select its step below'),
        link(code, 'explain-finding', 'Read about this finding'),
        !isSavedTrace() &&
          link('Silence', 'silence-finding', 'Silence it for this file, in package.json'),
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

function errorBox({
  message: text,
  hint,
  place,
  isCancel,
}: NonNullable<ResultView['error']>): Child {
  if (isCancel) {
    return message(
      'note',
      'boxed',
      'Cancelled. ',
      projectLink('Run again', sendOnEvent({ type: 'rerun' })),
    );
  }
  const [first, ...rest] = text.split('\n');
  return h(
    'section',
    { role: 'alert' },
    message(
      'error',
      'boxed',
      h('p', {}, first),
      hint && h('p', {}, hint),
      place && h('p', {}, projectLink(place, sendOnEvent({ type: 'open-error' }))),
      rest.length > 0 && disclosure('error', 'The whole message', h('pre', {}, rest.join('\n'))),
    ),
  );
}
