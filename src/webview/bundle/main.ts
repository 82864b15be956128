import {
  BUNDLE_LISTS,
  type BundleList,
  type BundleRow,
  type BundleState,
  type FromBundleView,
} from '../../model/bundle-view';
import { plural } from '../../model/format';
import { h, icon, iconButton, linkButton, redraw, tabList } from '../dom';
import { connect, onMessage } from '../host';
import { foldedDetails, message } from '../message';
import './bundle.css';
import { VirtualList } from './virtual-list';

const LISTS: Record<BundleList, { title: string; empty: string; about?: string }> = {
  problems: {
    title: 'Problems',
    empty: 'There are no problems.',
    about:
      "One row for each cause. Select one to see its module's chain, and to have its fix tried.",
  },
  files: { title: 'Files', empty: 'No file was written.' },
  chunks: {
    title: 'Chunks',
    empty: 'There are no chunks.',
    about: 'Select a chunk to see its modules.',
  },
  modules: {
    title: 'Modules',
    empty: 'There are no modules.',
    about: 'Select a module to see its chain.',
  },
  loaders: {
    title: 'Loader time',
    empty: 'No loader ran.',
    about: 'Nested and overlapping time is counted once.',
  },
  rules: {
    title: 'Unused rules',
    empty: 'Every rule matched something.',
    about: 'These rules matched no module.',
  },
};

const { send, updateViewState, viewState } = connect<
  FromBundleView,
  { list: BundleList; filter: string; chunk?: number; headline?: string }
>({ list: 'files', filter: '' });
let state: BundleState | undefined;

const top = h('header');
const tabs = h('div');
const caption = h('p', { class: 'scope quiet', role: 'status' });
const filter = h('input', {
  type: 'search',
  placeholder: 'Filter by name or loader',
  'aria-label': 'Filter',
  value: viewState.filter,
});
const rows = new VirtualList(openRow);
const tabPanel = h(
  'div',
  { role: 'tabpanel', 'aria-label': 'List' },
  h('div', { class: 'tools' }, filter, caption),
  rows.element,
);
document.body.append(top, h('main', {}, tabs, tabPanel));
filter.addEventListener('input', () => updateAndDraw({ filter: filter.value }));

function updateAndDraw(change: Parameters<typeof updateViewState>[0]): void {
  updateViewState(change);
  draw();
}

function openRow(row: BundleRow): void {
  const index = state?.lists[viewState.list]?.indexOf(row) ?? -1;
  if (viewState.list !== 'chunks') return send({ type: 'open', list: viewState.list, index });
  filter.value = '';
  updateAndDraw({ list: 'modules', chunk: index, filter: '' });
}

function draw(): void {
  if (!state) return;
  document.getElementById('loading')?.remove();
  const { headline, failed, setup, notices, problemCount, lists, isCheck } = state;
  redraw(
    top,
    h(
      'div',
      { class: `row ${failed ? 'failed' : 'built'}` },
      icon(failed ? 'error' : 'pass-filled'),
      h('h1', { class: 'grow' }, headline),
      iconButton('refresh', isCheck ? 'Check again' : 'Build again', () => send({ type: 'build' })),
    ),
    h(
      'p',
      { class: 'setup' },
      setup,
      problemCount > 0 && [
        ' · ',
        linkButton(plural(problemCount, 'problem'), () => send({ type: 'problems' })),
      ],
    ),
    notices.map((notice) => message('note', 'plain', notice)),
    foldedDetails(state.details),
  );
  const titles = BUNDLE_LISTS.filter((id) => lists[id]).map((id) => ({
    id,
    text: `${LISTS[id].title} ${lists[id]?.length ?? 0}`,
  }));
  redraw(
    tabs,
    tabList('Views of the bundle', titles, viewState.list, (list) =>
      updateAndDraw({ list, chunk: undefined }),
    ),
  );

  const { title, empty, about } = LISTS[viewState.list];
  const all = lists[viewState.list] ?? [];
  const chunk = lists.chunks?.[viewState.chunk ?? -1];
  const words = viewState.filter.toLowerCase().split(/\s+/);
  const shown = all.filter(({ name, detail, chunks }) => {
    const text = `${name} ${detail}`.toLowerCase();
    return (
      (!chunk || chunks?.includes(viewState.chunk ?? -1)) &&
      words.every((word) => text.includes(word))
    );
  });
  rows.show(title, shown);
  const count = shown.length < all.length && `${shown.length} of ${all.length}`;
  redraw(
    caption,
    chunk
      ? [
          `${shown.length} in the chunk ${chunk.name}. `,
          linkButton('Show all', () => updateAndDraw({ chunk: undefined })),
        ]
      : all.length === 0
        ? empty
        : count || about,
  );
}

onMessage(({ data }: MessageEvent<BundleState>) => {
  state = data;
  const isNewFailure = data.failed && viewState.headline !== data.headline;
  if (isNewFailure || !data.lists[viewState.list]) {
    updateViewState({
      list: data.lists.problems && (data.failed || data.isCheck) ? 'problems' : 'files',
      chunk: undefined,
    });
  }
  updateViewState({ headline: data.headline });
  draw();
});
send({ type: 'ready' });
