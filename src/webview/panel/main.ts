import type { PanelState, StageContent, ToPanel } from '../../model/panel';
import { h, redraw, tabList } from '../dom';
import { onMessage } from '../host';
import { updateViewState, viewState, send, type Tab } from './connection';
import { ContentView } from './content-view';
import { blankState, header } from './header';
import './panel.css';
import { pipeline } from './pipeline';
import { requestsTab } from './requests-tab';
import { rulesTab } from './rules-tab';
import { stageBar } from './stage-bar';
import { banners } from './banners';
import { whatIfTab } from './what-if-tab';

const TABS: { id: Tab; text: string }[] = [
  { id: 'output', text: 'Output' },
  { id: 'diff', text: 'Diff' },
  { id: 'rules', text: 'Rules' },
  { id: 'requests', text: 'Requests' },
  { id: 'what-if', text: 'What if' },
];
const LIST_TABS = { rules: rulesTab, requests: requestsTab, 'what-if': whatIfTab };

const top = h('header');
const messages = h('div', { class: 'banners' });
const steps = h('div', { class: 'steps' });
const overview = h('div', { class: 'overview' }, messages, steps);
const tabs = h('div');
const bar = h('div', { class: 'stage-bar' });
const list = h('div', { class: 'list', tabindex: 0 });
const contentView = new ContentView();
const tabPanel = h('div', { class: 'tab-panel', role: 'tabpanel' }, bar, contentView.element, list);
tabPanel.hidden = true;
document.body.append(top, h('main', {}, overview, tabs, tabPanel));

let state: PanelState | undefined;
let content: StageContent | undefined;

function draw(): void {
  if (!state) return;
  document.getElementById('loading')?.remove();
  const { result, status, outdated, isSaved } = state;
  const tab = isSaved && viewState.tab === 'what-if' ? 'output' : viewState.tab;
  document.body.classList.toggle('saved', isSaved);
  document.body.classList.toggle('outdated', outdated);
  document.body.classList.toggle('hypothetical', result?.isHypothetical ?? false);
  document.body.dataset.status = status;
  const hasChain = result !== undefined && status !== 'untrusted';
  top.hidden = status === 'empty' || status === 'untrusted';
  redraw(top, header(state));
  redraw(messages, hasChain && banners(result, outdated || state.isApplyingFix === true));
  redraw(
    steps,
    hasChain && (result.stages.length > 0 || status !== 'running')
      ? pipeline(result)
      : blankState(state),
  );

  const hasTabs = hasChain && (result.stages.length > 0 || result.rules.length > 0);
  tabs.hidden = !hasTabs;
  tabPanel.hidden = !hasTabs;
  overview.classList.toggle('alone', !hasTabs);
  if (!hasChain) return;
  const select = (id: Tab) => {
    updateViewState({ tab: id });
    draw();
  };
  redraw(tabs, tabList('Views of the chain', isSaved ? TABS.slice(0, -1) : TABS, tab, select));
  tabPanel.setAttribute('aria-label', TABS.find(({ id }) => id === tab)?.text ?? '');

  const showsContent = tab === 'output' || tab === 'diff';
  bar.hidden = !showsContent;
  contentView.element.hidden = !showsContent;
  list.hidden = showsContent;
  if (!showsContent) return redraw(list, LIST_TABS[tab](result));
  redraw(bar, stageBar(result, draw));
  if (content) contentView.show(content);
}

onMessage(({ data }: MessageEvent<ToPanel>) => {
  if (data.type === 'status') return contentView.showStatus(data.text);
  if (data.type === 'tab') updateViewState({ tab: data.tab });
  else {
    state = data.state;
    content = data.content ?? content;
  }
  draw();
});
send({ type: 'ready' });
