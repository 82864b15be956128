import type { PanelState, StageContent, ToPanel } from '../../model/panel';
import { h, redraw, tabList } from '../dom';
import { save, saved, send, type Tab } from './connection';
import { ContentView } from './content-view';
import { blankState, header } from './header';
import './panel.css';
import { pipeline } from './pipeline';
import { requestsTab } from './requests-tab';
import { rulesTab } from './rules-tab';
import { stageBar } from './stage-bar';
import { verdicts } from './verdicts';
import { whatIfTab } from './what-if-tab';

const TABS: { id: Tab; text: string }[] = [
  { id: 'output', text: 'Output' },
  { id: 'diff', text: 'Diff' },
  { id: 'rules', text: 'Rules' },
  { id: 'requests', text: 'Requests' },
  { id: 'what-if', text: 'What if' },
];
const LISTS = { rules: rulesTab, requests: requestsTab, 'what-if': whatIfTab };

const top = h('header');
const overview = h('div', { class: 'overview' });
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
  const tab = isSaved && saved.tab === 'what-if' ? 'output' : saved.tab;
  document.body.classList.toggle('saved', isSaved);
  document.body.classList.toggle('outdated', outdated);
  document.body.classList.toggle('hypothetical', result?.isHypothetical ?? false);
  document.body.dataset.status = status;
  const hasChain = result !== undefined && status !== 'untrusted';
  top.hidden = status === 'empty' || status === 'untrusted';
  redraw(top, header(state));
  redraw(
    overview,
    hasChain && verdicts(result),
    hasChain && (result.stages.length > 0 || status !== 'running')
      ? pipeline(result)
      : blankState(state),
  );

  tabs.hidden = tabPanel.hidden =
    !hasChain || (result.stages.length === 0 && result.rules.length === 0);
  overview.classList.toggle('alone', tabs.hidden);
  if (!hasChain) return;
  const select = (id: Tab) => {
    save({ tab: id });
    draw();
  };
  redraw(tabs, tabList('Views of the chain', isSaved ? TABS.slice(0, -1) : TABS, tab, select));
  tabPanel.setAttribute('aria-label', TABS.find(({ id }) => id === tab)?.text ?? '');

  const showsContent = tab === 'output' || tab === 'diff';
  bar.hidden = contentView.element.hidden = !showsContent;
  list.hidden = showsContent;
  if (!showsContent) return redraw(list, LISTS[tab](result));
  redraw(bar, stageBar(result, draw));
  if (content) contentView.show(content);
}

window.addEventListener('message', ({ data }: MessageEvent<ToPanel>) => {
  if (data.type === 'status') return contentView.say(data.text);
  if (data.type === 'tab') save({ tab: data.tab });
  else if (data.type === 'state') state = data.state;
  else content = data.content;
  draw();
});
send({ type: 'ready' });
