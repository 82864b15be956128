import {
  BUNDLE_LISTS,
  type BundleList,
  type BundleRow,
  type BundleState,
  type FromBundleView,
} from '../../model/bundle-view';
import { h, linkButton, redraw, tabList } from '../dom';
import { connect, onMessage } from '../host';
import './bundle.css';
import { causeList } from './causes';
import { header } from './header';
import { VirtualList } from './virtual-list';

const LISTS: Record<BundleList, { title: string; empty: string; about?: string }> = {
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
  rules: {
    title: 'Rules',
    empty: 'There are no rules.',
    about: 'Open a rule to see who added it, and its files.',
  },
  loaders: {
    title: 'Loader time',
    empty: 'No loader ran.',
    about:
      'The time that each loader worked, not counting time spent waiting. Blue is the project, and yellow is packages.',
  },
  changes: {
    title: 'Since the saved check',
    empty: "No loader's time has changed by more than noise.",
    about: 'Open a loader to see the files that got slower.',
  },
};
const FIRST_TAB = { build: 'files', check: 'problems', rules: 'rules', diff: 'problems' } as const;

const { send, updateViewState, viewState } = connect<
  FromBundleView,
  { list?: BundleList | 'problems'; filter: string; chunk?: number; headline?: string }
>({ filter: '' });
let state: BundleState | undefined;

const top = h('header');
const tabs = h('div');
const caption = h('p', { class: 'scope quiet', role: 'status' });
const filter = h('input', {
  type: 'search',
  placeholder: 'Filter by name or loader',
  'aria-label': 'Filter',
  value: viewState.filter,
  oninput: () => updateAndDraw({ filter: filter.value }),
});
const triedPath = h('input', {
  type: 'search',
  placeholder: 'Try a path, such as src/a.css',
  'aria-label': 'Try a path',
  oninput: () => send({ type: 'try-path', path: triedPath.value }),
});
const rows = new VirtualList(openRow);
const listPanel = h(
  'div',
  { role: 'tabpanel', 'aria-label': 'List' },
  h('div', { class: 'tools' }, filter, triedPath, caption),
  rows.element,
);
const causesPanel = h('div', { role: 'tabpanel', 'aria-label': 'Problems', class: 'causes' });
const main = h('main', {}, tabs, causesPanel, listPanel);
document.body.append(top, main);

function updateAndDraw(change: Parameters<typeof updateViewState>[0]): void {
  updateViewState(change);
  draw();
}

function openRow(indexes: number[]): void {
  const { list } = viewState;
  if (list === undefined || list === 'problems') return;
  if (list !== 'chunks') return send({ type: 'open', list, indexes });
  filter.value = '';
  updateAndDraw({ list: 'modules', chunk: indexes[0], filter: '' });
}

function draw(): void {
  if (!state) return;
  document.getElementById('loading')?.remove();
  const { causes, lists, run } = state;
  const { list = FIRST_TAB[run.kind] } = viewState;
  document.body.dataset.status = run.status;
  redraw(top, header(state, send));
  main.hidden = run.status === 'cancelled';
  const titles = BUNDLE_LISTS.filter((id) => lists[id]).map((id) => ({
    id,
    // The rules are a tree, whose top rows would be no count of them.
    text: `${LISTS[id].title} ${id === 'rules' ? '' : (lists[id]?.filter((it) => !it.isRemainder).length ?? 0)}`.trim(),
  }));
  const problems = causes
    ? [
        {
          id: 'problems' as const,
          text: `${run.kind === 'diff' ? 'Causes' : 'Problems'} ${causes.length}`,
        },
      ]
    : [];
  redraw(
    tabs,
    tabList('Views of the bundle', [...problems, ...titles], list, (chosen) =>
      updateAndDraw({ list: chosen, chunk: undefined }),
    ),
  );
  causesPanel.hidden = list !== 'problems';
  listPanel.hidden = list === 'problems';
  if (list === 'problems') redraw(causesPanel, causeList(state, send));
  else drawList(state, list);
}

function drawList({ lists, run, tried }: BundleState, list: BundleList): void {
  const { title, empty, about } = LISTS[list];
  const all = lists[list] ?? [];
  const chunk = lists.chunks?.[viewState.chunk ?? -1];
  const words = viewState.filter.toLowerCase().split(/\s+/).filter(Boolean);
  const matches = ({ name, detail = '', chunks = [] }: BundleRow) => {
    const text = `${name} ${detail}`.toLowerCase();
    const isInChunk = !chunk || chunks.includes(viewState.chunk ?? -1);
    return isInChunk && words.every((word) => text.includes(word));
  };
  const count = rows.show(title, all, (chunk ?? words.length > 0) ? matches : undefined);
  triedPath.hidden = run.kind !== 'rules' || list !== 'rules';
  if (chunk) {
    const showAll = linkButton('Show all', () => updateAndDraw({ chunk: undefined }));
    redraw(caption, `${count} in the chunk ${chunk.name}. `, showAll);
  } else if (all.length === 0) redraw(caption, empty);
  else if (count < all.length) redraw(caption, `${count} of ${all.length}`);
  else redraw(caption, tried && !triedPath.hidden ? `For a plain import of ${tried}.` : about);
}

onMessage(({ data }: MessageEvent<BundleState>) => {
  // The webview is made anew each time that it is shown.
  if (!state) triedPath.value = data.tried ?? '';
  state = data;
  const { list } = viewState;
  const isNewFailure = data.failed && viewState.headline !== data.headline;
  const isGone = list === undefined || !(list === 'problems' ? data.causes : data.lists[list]);
  if (isNewFailure || isGone) {
    const first =
      data.causes && (data.failed || !data.lists.files) ? 'problems' : FIRST_TAB[data.run.kind];
    updateViewState({ list: first, chunk: undefined });
  }
  updateViewState({ headline: data.headline });
  draw();
});
send({ type: 'ready' });
