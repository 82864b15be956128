import { tsPlugin } from '@sveltejs/acorn-typescript';
import { Parser, type AnyNode, type Options, type Program } from 'acorn';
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

function parse(text: string, dialect: Dialect): Program {
  const parser = parsers.get(dialect) ?? Parser.extend(PLUGINS[dialect]());
  parsers.set(dialect, parser);
  return parser.parse(text, { ...OPTIONS, locations: dialect !== 'js' });
}

/** Undefined if the source has a syntax error. */
export function parseSource(text: string, dialect: Dialect): Program | undefined {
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
export function visit(root: AnyNode, enter: (node: AnyNode, parent?: AnyNode) => boolean): void {
  const pending: [value: unknown, parent?: AnyNode][] = [[root]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [value, parent] = next;
    if (typeof value !== 'object' || value === null) continue;
    const node = 'type' in value ? (value as AnyNode) : undefined;
    if (!Array.isArray(value) && !(node && enter(node, parent))) continue;
    for (const child of Object.values(value)) pending.push([child, node ?? parent]);
  }
}

/** The first node, in the order of the text, that passes a test. */
export function findNode(
  root: AnyNode | undefined,
  test: (node: AnyNode) => boolean,
): AnyNode | undefined {
  let first: AnyNode | undefined;
  if (!root) return undefined;
  visit(root, (node) => {
    if (test(node) && node.start < (first?.start ?? Infinity)) first = node;
    return true;
  });
  return first;
}

/** The names that a declaration, a pattern or a list of specifiers binds or exports. */
export function namesBoundBy(node: AnyNode | null | undefined): string[] {
  switch (node?.type) {
    case 'Identifier':
      return [node.name];
    case 'Literal':
      return [String(node.value)];
    case 'ExportNamedDeclaration':
      return [node.declaration, ...node.specifiers].flatMap(namesBoundBy);
    case 'ImportDeclaration':
      return node.specifiers.map(({ local }) => local.name);
    case 'ExportAllDeclaration':
    case 'ExportSpecifier':
      return namesBoundBy(node.exported);
    case 'VariableDeclaration':
      return node.declarations.flatMap(({ id }) => namesBoundBy(id));
    case 'FunctionDeclaration':
    case 'ClassDeclaration':
      return namesBoundBy(node.id);
    case 'ObjectPattern':
      return node.properties.flatMap((it) => namesBoundBy(it.type === 'Property' ? it.value : it));
    case 'ArrayPattern':
      return node.elements.flatMap(namesBoundBy);
    case 'AssignmentPattern':
      return namesBoundBy(node.left);
    case 'RestElement':
      return namesBoundBy(node.argument);
    default:
      return [];
  }
}
