import type { ResultView, StageDetails } from '../../model/panel';
import { isBuiltin } from '../../model/request';
import { disclosure, h, iconButton, type Child } from '../dom';
import { message } from '../message';
import { isSaved, projectLink, save, saved, send, sends } from './connection';

/** The selected stage's facts, actions and messages, above its content. */
export function stageBar({ selected }: ResultView, redrawPanel: () => void): Child {
  if (!selected) return undefined;
  const toggle = (glyph: string, label: string, setting: 'invisibles' | 'wrap') => {
    const flip = () => {
      save({ [setting]: !saved[setting] });
      redrawPanel();
    };
    return iconButton(glyph, label, flip, { 'aria-pressed': saved[setting] });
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
          !isSaved() &&
          iconButton('debug-alt', 'Debug this loader', sends({ type: 'debug' }), {
            disabled: isBuiltin(selected.loader.path),
          }),
        toggle('whitespace', 'Show invisible characters', 'invisibles'),
        toggle('word-wrap', 'Wrap lines', 'wrap'),
        iconButton('copy', 'Copy', sends({ type: 'copy-stage' }), needsContent),
        iconButton('go-to-file', 'Open as a document', sends({ type: 'open-stage' }), needsContent),
        iconButton('git-compare', 'Open in the diff editor', sends({ type: 'open-diff' }), {
          disabled: !selected.hasContent || !selected.baseId,
        }),
      ),
    ),
    loaderFacts(selected),
    selected.linkage && h('p', { class: 'linkage quiet' }, selected.linkage),
    saved.tab === 'diff' && selected.hasContent && comparison(selected),
    selected.messages.map(({ level, text }) =>
      message(level, false, level === 'note' ? text : h('pre', {}, text)),
    ),
  ];
}

function loaderFacts({ loader, files, vainSearches, emitted }: StageDetails): Child {
  if (!loader) return undefined;
  const { path, origin, hasRule, options } = loader;
  const fact = (term: string, ...value: Child[]) => [h('dt', {}, term), h('dd', {}, value)];
  const linksTo = (wanted: StageDetails['files'][number]['role'], term: string) => {
    const links = files.flatMap(({ name, role }, index) =>
      role === wanted
        ? h('div', {}, projectLink(name, sends({ type: 'open-dependency', index })))
        : [],
    );
    return links.length > 0 && fact(term, links);
  };
  const inShort = options === undefined ? 'No options' : options.replace(/\s*\n\s*/g, ' ');
  return h(
    'div',
    { class: 'loader-facts' },
    disclosure(
      'loader',
      h('span', { class: options === undefined ? 'quiet' : 'quiet mono' }, inShort),
      h(
        'dl',
        {},
        fact('Loader', projectLink(path, sends({ type: 'open-loader' }))),
        loader.package && fact('Package', loader.package),
        options !== undefined && fact('Options', h('pre', {}, options)),
        linksTo('settings', 'Read its settings from'),
        vainSearches.length > 0 &&
          fact(
            'Looked in vain for',
            vainSearches.map((it) => h('div', {}, it)),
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
      ? projectLink(origin, sends({ type: 'open-loader-rule' }), { title: 'Open this rule' })
      : h('span', { class: 'quiet' }, origin),
  );
}

function comparison({ baseId, bases }: StageDetails): Child {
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
