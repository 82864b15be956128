import type { PanelState, ResultView } from '../../model/panel';
import { h, icon, iconButton, linkButton, type Child } from '../dom';
import { projectLink, sendOnEvent } from './connection';

/** The title with its buttons, the build in use, and how the build reaches the file. */
export function header({
  title,
  status,
  outdated,
  unsaved = [],
  pinned,
  isSaved,
  result,
}: PanelState): Child {
  const isRunning = status === 'running';
  const activity = outdated
    ? isRunning
      ? 'Outdated, running again…'
      : 'Outdated'
    : isRunning
      ? 'Running…'
      : isSaved
        ? 'Saved trace, read-only'
        : unsaved.length > 0 && `With unsaved ${unsaved.join(', ')}`;
  return [
    h(
      'div',
      { class: 'row' },
      h('h1', { class: 'clip' }, title),
      h('span', { class: 'quiet clip grow', role: 'status' }, activity),
      !isSaved && [
        isRunning
          ? iconButton('debug-stop', 'Cancel', sendOnEvent({ type: 'cancel' }), {
              'data-key': 'run',
            })
          : iconButton('refresh', 'Run again', sendOnEvent({ type: 'rerun' }), {
              'data-key': 'run',
            }),
        iconButton(pinned ? 'pinned' : 'pin', 'Pin to this request', sendOnEvent({ type: 'pin' }), {
          'aria-pressed': pinned,
        }),
        iconButton('diff', 'Compare with another run', sendOnEvent({ type: 'pick-comparison' }), {
          disabled: !result,
        }),
        iconButton('export', 'Export the trace', sendOnEvent({ type: 'export' }), {
          disabled: !result,
        }),
      ],
    ),
    result && [setupLine(result), useLines(result), breadcrumb(result)],
  ];
}

function setupLine({ engine, engineReason, setup: [config, mode, ...rest] }: ResultView): Child {
  const parts = [
    engine,
    config &&
      projectLink(config, sendOnEvent({ type: 'pick-config' }), {
        title: 'Switch config',
        'data-key': 'config',
      }),
    mode &&
      projectLink(mode, sendOnEvent({ type: 'pick-mode' }), {
        title: 'Switch mode',
        'data-key': 'mode',
      }),
    ...rest,
  ].filter(Boolean);
  return [
    h(
      'p',
      { class: 'setup' },
      parts.map((part, index) => [index > 0 && ' · ', h('span', {}, part)]),
    ),
    engineReason && h('p', { class: 'setup' }, `It ran because ${engineReason}.`),
  ];
}

function useLines({ uses: [shown, ...others], isHypothetical, noUse }: ResultView): Child {
  if (isHypothetical) return h('p', { class: 'use' }, noUse);
  if (!shown) return undefined;
  const open = { title: 'Open this place', 'data-key': 'use' };
  return [
    h(
      'p',
      { class: 'use' },
      shown.canOpen ? projectLink(shown.text, sendOnEvent({ type: 'open-use' }), open) : shown.text,
    ),
    others.map(({ text, failed }, index) =>
      h(
        'p',
        { class: 'use other' },
        h('span', { class: 'quiet' }, 'also '),
        projectLink(text, sendOnEvent({ type: 'show-use', index: index + 1 }), {
          title: `Show this chain: ${text}`,
          'data-key': `use ${index}`,
        }),
        failed && h('span', { class: 'failed', role: 'img', 'aria-label': 'fails' }, icon('error')),
      ),
    ),
  ];
}

function breadcrumb({ crumbs }: ResultView): Child {
  if (crumbs.length < 2) return undefined;
  const parts = crumbs.map(({ id, label }, depth) =>
    depth === crumbs.length - 1
      ? h('span', { 'aria-current': 'location' }, label)
      : [
          linkButton(label, sendOnEvent({ type: 'focus-request', index: id }), {
            'data-key': `crumb ${id}`,
          }),
          icon('chevron-right'),
        ],
  );
  return h('nav', { class: 'crumbs', 'aria-label': 'Nested requests' }, parts);
}

/** What the panel says when it has no chain to show. */
export function blankState({ status }: PanelState): Child {
  const blank = (iconName: string, ...content: Child[]) =>
    h('div', { class: 'blank' }, icon(iconName), content);
  switch (status) {
    case 'untrusted':
      return blank(
        'shield',
        h('h1', {}, 'This workspace is not trusted'),
        h(
          'p',
          {},
          "Showing a chain runs the project's config and loaders, so nothing has been run.",
        ),
        h(
          'button',
          { class: 'primary', onclick: sendOnEvent({ type: 'trust' }) },
          'Manage Workspace Trust',
        ),
      );
    case 'empty':
      return blank(
        'layers',
        h('h1', {}, 'Open a file to see its loaders'),
        h(
          'p',
          {},
          'The panel follows the active editor. A new file must be saved first, since rules match by path.',
        ),
      );
    case 'running':
      return blank(
        'loading codicon-modifier-spin',
        h('p', {}, 'Asking the build how it reaches this file…'),
      );
    case 'done':
      return blank(
        'debug-stop',
        h('p', {}, 'Cancelled.'),
        linkButton('Run again', sendOnEvent({ type: 'rerun' })),
      );
  }
}
