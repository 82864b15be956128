import { ACTIVITIES, type BundleState, type FromBundleView } from '../../model/bundle-view';
import { listed, plural } from '../../model/format';
import { h, icon, iconButton, linkButton, type Child } from '../dom';
import { foldedDetails, message } from '../message';

const AGAIN = {
  build: 'Build again',
  check: 'Check again',
  rules: 'List again',
  diff: 'Compare again',
};
const ICONS = {
  running: 'loading codicon-modifier-spin',
  current: 'pass-filled',
  outdated: 'history',
  cancelled: 'circle-slash',
  failed: 'error',
};
const MOST_FILES_NAMED = 3;

/** The job's state and verdict, what it covers, and its notices. */
export function header(state: BundleState, send: (message: FromBundleView) => void): Child {
  const { run, isApplyingFix, covers, notices, details, causes = [] } = state;
  const { kind, status, changed, unsaved } = run;
  const isBusy = status === 'running' || isApplyingFix;
  const isDifferent = status === 'current' && state.differs;
  const action = (name: string, label: string, type: 'keep' | 'pick-part' | 'build') =>
    iconButton(name, label, () => send({ type }), { disabled: isBusy });
  const problems = causes.length > 0 &&
    kind !== 'diff' && [
      ' · ',
      linkButton(plural(causes.length, 'problem'), () => send({ type: 'problems' })),
    ];
  return [
    h(
      'div',
      { class: `row verdict ${isDifferent ? 'differs' : status}` },
      icon(isDifferent ? 'git-compare' : ICONS[status]),
      h('h1', { class: 'grow' }, headline(state)),
      kind === 'check' &&
        status !== 'cancelled' && [
          action('filter', 'Choose what to check', 'pick-part'),
          action('bookmark', 'Save this check, to compare later times with', 'keep'),
        ],
      action('refresh', AGAIN[kind], 'build'),
    ),
    covers.map((it, index) =>
      h('p', { class: 'setup' }, it, index === covers.length - 1 && problems),
    ),
    status === 'outdated' &&
      message(
        'warning',
        'plain',
        `${named(changed)} ${changed.length > 1 ? 'have' : 'has'} changed since. `,
        !isBusy && linkButton('Run again', () => send({ type: 'build' })),
      ),
    unsaved.length > 0 && message('note', 'plain', `With the unsaved text of ${named(unsaved)}.`),
    notices.map((notice) => message('note', 'plain', notice)),
    foldedDetails(details),
  ];
}

function headline({ run: { kind, status }, headline: verdict }: BundleState): string {
  if (status === 'running') return `${ACTIVITIES[kind]}…`;
  return status === 'outdated' ? `Outdated: ${verdict}` : verdict;
}

function named(files: string[]): string {
  const rest = files.length - MOST_FILES_NAMED;
  return listed([...files.slice(0, MOST_FILES_NAMED), ...(rest > 0 ? [`${rest} more`] : [])]);
}
