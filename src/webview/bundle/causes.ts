import type { BundleState, FromBundleView } from '../../model/bundle-view';
import { h, linkButton, type Child } from '../dom';
import { diffBox, fixOrAdvice } from '../fix';
import { message } from '../message';

/** One box for each cause: what is wrong, its fix, the place to change, and the files that have it. */
export function causeList(
  { causes = [], failed, run, isApplyingFix }: BundleState,
  send: (message: FromBundleView) => void,
): Child {
  if (causes.length === 0) {
    const [stopped, none] =
      run.kind === 'diff'
        ? ['The builds could not be compared.', 'Nothing differs.']
        : ['It stopped before the modules were checked.', 'There are no problems.'];
    const text = failed ? stopped : none;
    return h('p', { class: 'tools quiet' }, text);
  }
  const isBusy = isApplyingFix || run.status === 'running';
  return causes.map(
    ({ severity, problem, advice, diffs = [], place, apps, files, fileCount }, index) => {
      const link = (text: string, title: string, sent: FromBundleView) =>
        linkButton(text, () => send(sent), { title, 'data-key': JSON.stringify(sent) });
      const fileLinks = files.map((name, file) =>
        link(name, 'Show its chain', { type: 'open-file', index, file }),
      );
      const rest = fileCount - files.length;
      return h(
        'section',
        { class: 'finding', 'aria-label': `Problem ${index + 1}: ${severity}` },
        message(
          severity,
          'boxed',
          h(
            'p',
            { class: 'problem' },
            apps.length > 0 && h('strong', {}, `${apps.join(', ')}: `),
            problem,
          ),
          place && h('p', {}, link(place, 'Open the place to fix', { type: 'open-place', index })),
          diffs.map(diffBox),
          advice &&
            fixOrAdvice(
              advice,
              index,
              (choice) => send({ type: 'apply-fix', index, choice }),
              isBusy,
            ),
          fileCount > 0 &&
            h(
              'p',
              { class: 'links' },
              h('span', { class: 'quiet' }, fileCount > 1 ? `In ${fileCount} files:` : 'In:'),
              fileLinks,
              rest > 0 && h('span', { class: 'quiet' }, `and ${rest} more`),
            ),
        ),
      );
    },
  );
}
