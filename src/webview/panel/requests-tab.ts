import type { ResultView } from '../../model/panel';
import { h, icon, linkButton, type Child } from '../dom';
import { isSaved, projectLink, sends } from './connection';

export function requestsTab({ request, requests, builtChains }: ResultView): Child {
  return [
    h('pre', {}, request.resolved),
    h(
      'p',
      { class: 'links' },
      h(
        'span',
        {},
        'Issuer: ',
        projectLink(request.issuer ?? 'none', sends({ type: 'pick-issuer' }), {
          title: 'Change the issuer',
          'data-key': 'issuer',
        }),
      ),
      h(
        'span',
        {},
        'Query: ',
        projectLink(request.query ?? 'none', sends({ type: 'pick-query' }), {
          title: 'Change the query',
          'data-key': 'query',
        }),
      ),
    ),
    h('h2', {}, 'Nested requests'),
    requests.length > 1
      ? h('ul', { class: 'tree' }, requests.map(nested))
      : h('p', { class: 'quiet' }, 'Its loaders request nothing more.'),
    !isSaved() && [h('h2', {}, 'In the last build'), built(builtChains)],
  ];
}

function nested(
  { label, kind, depth, failed, current }: ResultView['requests'][number],
  index: number,
): Child {
  return h(
    'li',
    { class: 'row' },
    Array.from({ length: depth }, () => h('span', { class: 'rail' })),
    linkButton(label, sends({ type: 'focus-request', index }), {
      'aria-current': current,
      'data-key': `request ${index}`,
    }),
    h('span', { class: 'quiet clip' }, kind),
    failed && h('span', { class: 'failed', role: 'img', 'aria-label': 'failed' }, icon('error')),
  );
}

function built(chains: ResultView['builtChains']): Child {
  if (!chains) {
    return h(
      'p',
      {},
      linkButton('Build Bundle', sends({ type: 'build' })),
      h('span', { class: 'quiet' }, ' to see the chains that this file really has, by importer.'),
    );
  }
  if (chains.length === 0) return h('p', {}, 'The build never reached this file as a module.');
  return h(
    'ul',
    { class: 'built' },
    chains.map(({ importer, chain }, index) =>
      h(
        'li',
        {},
        linkButton(`From ${importer}`, sends({ type: 'show-built-chain', index }), {
          'data-key': `built ${index}`,
        }),
        h('div', { class: 'mono quiet' }, chain),
      ),
    ),
  );
}
