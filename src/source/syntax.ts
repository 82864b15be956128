import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type AnyNode, type Options } from 'acorn';
import jsx from 'acorn-jsx';
import { asRecord } from '../model/guards';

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

function parse(text: string, dialect: Dialect): AnyNode {
  const parser = parsers.get(dialect) ?? Parser.extend(PLUGINS[dialect]());
  parsers.set(dialect, parser);
  return parser.parse(text, { ...OPTIONS, locations: dialect !== 'js' });
}

/** Undefined if the source has a syntax error. */
export function parseSource(text: string, dialect: Dialect): AnyNode | undefined {
  try {
    return parse(text, dialect);
  } catch {
    return undefined;
  }
}

/** The line at which a text stops being JavaScript or JSX, if it does. */
export function endOfJavaScript(text: string): number | undefined {
  try {
    parse(text, 'js');
    return undefined;
  } catch (error) {
    return Number(asRecord(asRecord(error).loc).line);
  }
}

/** Walks any tree, JSX and TypeScript included. `enter` returns false to skip a node's children. */
export function visit(root: AnyNode, enter: (node: AnyNode) => boolean): void {
  const pending: unknown[] = [root];
  while (pending.length > 0) {
    const value = pending.pop();
    if (typeof value !== 'object' || value === null) continue;
    if (!Array.isArray(value)) {
      const entersChildren = 'type' in value && enter(value as AnyNode);
      if (!entersChildren) continue;
    }
    for (const child of Object.values(value)) pending.push(child);
  }
}
