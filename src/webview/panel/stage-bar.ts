import type { ResultView, StageDetails } from '../../model/panel';
import { isBuiltin } from '../../model/request';
import { disclosure, h, iconButton, type Child } from '../dom';
import { message } from '../message';
import {
  isSavedTrace,
  projectLink,
  updateViewState,
  viewState,
  send,
  sendOnEvent,
} from './connection';

/** The selected stage's facts, actions and messages, above its content. */
export function stageBar({ selected }: ResultView, redrawPanel: () => void): Child {
  if (!selected) return undefined;
  const toggle = (iconName: string, label: string, setting: 'invisibles' | 'wrap') => {
    const flip = () => {
      updateViewState({ [setting]: !viewState[setting] });
      redrawPanel();
    };
    return iconButton(iconName, label, flip, { 'aria-pressed': viewState[setting] });
  };
  const needsContent = { disabled: !selected.hasContent };

  return [
    h(
      'div',
      { class: 'row facts' },
      h(
        'span',
        { class: 'grow' },
        h('strong', {}, selected.name),
        h(
          'span',
          { class: 'quiet' },
          selected.facts.map((it) => ` · ${it}`),
        ),
      ),
      h(
        'span',
        { class: 'actions' },
        selected.loader &&
          !isSavedTrace() &&
          iconButton('debug-alt', 'Debug this loader', sendOnEvent({ type: 'debug' }), {
            disabled: isBuiltin(selected.loader.path),
          }),
        toggle('whitespace', 'Show invisible characters', 'invisibles'),
        toggle('word-wrap', 'Wrap lines', 'wrap'),
        iconButton('copy', 'Copy', sendOnEvent({ type: 'copy-stage' }), needsContent),
        iconButton(
          'go-to-file',
          'Open as a document',
          sendOnEvent({ type: 'open-stage' }),
          needsContent,
        ),
        iconButton('git-compare', 'Open in the diff editor', sendOnEvent({ type: 'open-diff' }), {
          disabled: !selected.hasContent || !selected.baseId,
        }),
      ),
    ),
    loaderFacts(selected),
    selected.linkage && h('p', { class: 'linkage quiet' }, selected.linkage),
    viewState.tab === 'diff' && selected.hasContent && diffBasePicker(selected),
    selected.messages.map(({ level, text }) =>
      message(level, 'plain', level === 'note' ? text : h('pre', {}, text)),
    ),
  ];
}

function loaderFacts({ loader, files, missingSettings, emitted }: StageDetails): Child {
  if (!loader) return undefined;
  const { path, origin, hasRule, options } = loader;
  const fact = (term: string, ...value: Child[]) => [h('dt', {}, term), h('dd', {}, value)];
  const linksTo = (wanted: StageDetails['files'][number]['role'], term: string) => {
    const links = files.flatMap(({ name, role }, index) =>
      role === wanted
        ? h('div', {}, projectLink(name, sendOnEvent({ type: 'open-dependency', index })))
        : [],
    );
    return links.length > 0 && fact(term, links);
  };
  const optionsLine = options === undefined ? 'No options' : options.replace(/\s*\n\s*/g, ' ');
  return h(
    'div',
    { class: 'loader-facts' },
    disclosure(
      'loader',
      h('span', { class: options === undefined ? 'quiet' : 'quiet mono' }, optionsLine),
      h(
        'dl',
        {},
        fact('Loader', projectLink(path, sendOnEvent({ type: 'open-loader' }))),
        loader.package && fact('Package', loader.package),
        options !== undefined && fact('Options', h('pre', {}, options)),
        linksTo('settings', 'Read its settings from'),
        missingSettings.length > 0 &&
          fact(
            'Looked for, but did not find',
            missingSettings.map((it) => h('div', {}, it)),
          ),
        linksTo('dependency', 'Depends on'),
        linksTo('undeclared', 'Read without declaring it'),
        emitted.length > 0 &&
          fact(
            'Emits',
            emitted.map((file) => h('div', {}, file)),
          ),
      ),
    ),
    hasRule
      ? projectLink(origin, sendOnEvent({ type: 'open-loader-rule' }), { title: 'Open this rule' })
      : h('span', { class: 'quiet' }, origin),
  );
}

function diffBasePicker({ baseId, bases }: StageDetails): Child {
  const onchange = (event: Event) =>
    send({ type: 'compare', stage: (event.target as HTMLSelectElement).value });
  return h(
    'label',
    { class: 'row comparison' },
    h('span', { class: 'quiet' }, 'Compared with'),
    h(
      'select',
      { onchange, 'data-key': 'base' },
      baseId === undefined &&
        h('option', { selected: true, disabled: true }, 'nothing: it has no input'),
      bases.map((it) => h('option', { value: it.id, selected: it.id === baseId }, it.name)),
    ),
  );
}
