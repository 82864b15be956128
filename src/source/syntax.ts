import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type AnyNode, type Options } from 'acorn';
import jsx from 'acorn-jsx';

export type Dialect = 'js' | 'ts' | 'tsx';

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  sourceType: 'module',
  allowReturnOutsideFunction: true,
  allowImportExportEverywhere: true,
};
const PLUGINS = { js: () => jsx(), ts: () => tsPlugin(), tsx: () => tsPlugin({ jsx: true }) };
const parsers = new Map<Dialect, typeof Parser>();

export function dialectOf(file: string): Dialect {
  if (file.endsWith('.tsx')) return 'tsx';
  return /\.[cm]?ts$/.test(file) ? 'ts' : 'js';
}

/** Nothing if the source is broken. */
export function parseSource(text: string, dialect: Dialect): AnyNode | undefined {
  const parser = parsers.get(dialect) ?? Parser.extend(PLUGINS[dialect]());
  parsers.set(dialect, parser);
  try {
    return parser.parse(text, { ...OPTIONS, locations: dialect !== 'js' });
  } catch {
    return undefined;
  }
}

/** Knows no node types, so it also crosses JSX and TypeScript. `enter` returns false to prune. */
export function visit(root: AnyNode, enter: (node: AnyNode) => boolean): void {
  const pending: unknown[] = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if (!Array.isArray(value) && !('type' in value && enter(value as AnyNode))) continue;
    for (const child of Object.values(value)) pending.push(child);
  }
}
