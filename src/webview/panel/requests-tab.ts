import type { ResultView } from '../../model/panel';
import { h, icon, linkButton, type Child } from '../dom';
import { isSavedTrace, projectLink, sendOnEvent } from './connection';

/** The resolved request, the requests that its loaders made, and its chains in the last build. */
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
        projectLink(request.issuer ?? 'none', sendOnEvent({ type: 'pick-issuer' }), {
          title: 'Change the issuer',
          'data-key': 'issuer',
        }),
      ),
      h(
        'span',
        {},
        'Query: ',
        projectLink(request.query ?? 'none', sendOnEvent({ type: 'pick-query' }), {
          title: 'Change the query',
          'data-key': 'query',
        }),
      ),
    ),
    h('h2', {}, 'Nested requests'),
    requests.length > 1
      ? h('ul', { class: 'tree' }, requests.map(nestedRequestRow))
      : h('p', { class: 'quiet' }, 'Its loaders request nothing more.'),
    !isSavedTrace() && [h('h2', {}, 'In the last build'), chainsInLastBuild(builtChains)],
  ];
}

function nestedRequestRow(
  { label, kind, depth, failed, current }: ResultView['requests'][number],
  index: number,
): Child {
  return h(
    'li',
    { class: 'row' },
    Array.from({ length: depth }, () => h('span', { class: 'rail' })),
    linkButton(label, sendOnEvent({ type: 'focus-request', index }), {
      'aria-current': current,
      'data-key': `request ${index}`,
    }),
    h('span', { class: 'quiet clip' }, kind),
    failed && h('span', { class: 'failed', role: 'img', 'aria-label': 'failed' }, icon('error')),
  );
}

function chainsInLastBuild(chains: ResultView['builtChains']): Child {
  if (!chains) {
    return h(
      'p',
      {},
      linkButton('Build Bundle', sendOnEvent({ type: 'build' })),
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
        linkButton(`From ${importer}`, sendOnEvent({ type: 'show-built-chain', index }), {
          'data-key': `built ${index}`,
        }),
        h('div', { class: 'mono quiet' }, chain),
      ),
    ),
  );
}
