import { splitLoader, splitResource, type Prefix } from '../../model/request';
import { stringifyChain, type LoaderItem, type ResolvedChain } from '../chain';
import type { Compiler, Module } from './api';

/** Rspack keeps each loader of a module as one string, with its options or their ident. */
export function loadersOf({ loaders = [] }: Module, compiler: Compiler): LoaderItem[] {
  return loaders.map((item) => {
    const { path: loader, query } = splitLoader(item.loader);
    if (!query.startsWith('??')) return { loader, options: query.slice(1) || undefined };
    const ident = query.slice(2);
    return { loader, ident, options: compiler.__internal__ruleSet.references.get(ident) ?? {} };
  });
}

/** A request for exactly these loaders. */
export function requestFor(
  items: LoaderItem[],
  resource: string,
  matchResource?: string,
  prefix: Prefix = '!!',
): string {
  const match = matchResource === undefined ? '' : `${matchResource}!=!`;
  return match + prefix + stringifyChain(items, resource);
}

/** A request for a module that differs from the original in its loaders alone. */
export function requestForChain(chain: ResolvedChain, matchResource: string | undefined): string {
  const { links, resource, moduleType, matching } = chain;
  const items = links.map(({ item }) => item);
  if (!matching || matching.prefix === '!!') return requestFor(items, resource, matchResource);
  // `-!` keeps all that rules give a module but loaders. Only naming the type keeps post loaders away too.
  if (matching.uses.some(({ enforce }) => enforce === 'post')) {
    const name = splitResource(matchResource ?? resource).path;
    return requestFor(items, resource, `${name}.webpack[${moduleType}]`);
  }
  return requestFor(items, resource, matchResource, '-!');
}
