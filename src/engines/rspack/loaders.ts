import { splitLoader } from '../../model/request';
import { stringifyChain, type LoaderItem } from '../chain';
import type { Compiler, Module } from './api';

/** It is part of Rspack's native code, and has no file. */
export const isBuiltin = (loader: string): boolean => loader.startsWith('builtin:');

export function loadersOf({ loaders = [] }: Module, compiler: Compiler): LoaderItem[] {
  return loaders.map((item) => {
    const { path: loader, query } = splitLoader(item.loader);
    if (!query.startsWith('??')) return { loader, options: query.slice(1) || undefined };
    const ident = query.slice(2);
    return { loader, ident, options: compiler.__internal__ruleSet.references.get(ident) ?? {} };
  });
}

/** Native code knows only the config's idents, so other options reach it as JSON in the request. */
export function withInlineOptions({ loader, options }: LoaderItem): LoaderItem {
  const escape = (character: string) => `\\u00${character.charCodeAt(0).toString(16)}`;
  const json = typeof options === 'string' ? options : JSON.stringify(options);
  return { loader, options: json.replace(/[!?#]/g, escape) };
}

/** A request for exactly these loaders. Rules still give it their type and options. */
export function requestFor(items: LoaderItem[], resource: string, matchResource?: string): string {
  return `${matchResource === undefined ? '' : `${matchResource}!=!`}!!${stringifyChain(items, resource)}`;
}
