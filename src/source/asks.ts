import type { AnyNode, Identifier } from 'acorn';
import type { Ask } from '../model/evidence';
import { escapeRegExp } from '../model/format';
import { asRecord } from '../model/guards';
import { dottedName, stringValue } from './literal';
import { lineStartsOf, positionAt } from './request-position';
import { dialectOf, namesBoundBy, parseSource, visit } from './syntax';

type Usage = Pick<Ask, 'form' | 'names' | 'members'>;

/** A parsed importer. A component's or a template's markup has no parser, and stays text. */
interface Importer {
  parents: Map<AnyNode, AnyNode | undefined>;
  /** By name: its identifiers, and the patterns of variables and parameters that bind it. */
  identifiers: Map<string, AnyNode[]>;
  patterns: Map<string, AnyNode[]>;
  /** The statements and calls that may make a request. */
  statements: AnyNode[];
  markup: string;
}

const SCRIPT_BLOCK = /(?<=<script\b[^>]*>)[^]*?(?=<\/script>)/g;
const TAKES_A_STRING = /(^|\.)(setAttribute|insertAdjacentHTML)$|^(Audio|URL|Worker|fetch|String)$/;

/** As in `<img src="<%= require('./a.png') %>">`. */
const REQUIRE_IN_MARKUP = /require\(\s*['"`]([^'"`\n]+)['"`]\s*\)(?=\s*(?:\.(\w+)|%>|[}"']))/g;

/**
 * By request: a file's `import`, `export … from` and `require` statements, each with the exports
 * that the file then uses. Code that does not parse has none, so no finding rests on a guess.
 */
export function asksIn(file: string, text: string): Map<string, Ask[]> {
  const asks = new Map<string, Ask[]>();
  if (!/import|from|require/.test(text)) return asks;
  const importer = readImporter(file, text);
  const inCode = importer.statements.flatMap((node) => {
    const source = 'source' in node ? node.source : undefined;
    const request = stringValue(node.type === 'CallExpression' ? node.arguments[0] : source);
    const usage = request === undefined ? undefined : usageOf(node, importer);
    // Up to the end of the request, without attributes or a semicolon.
    return usage ? { ...usage, request, start: node.start, end: (source ?? node).end } : [];
  });
  const all = [...inCode, ...requiresInMarkup(importer.markup)].sort((a, b) => a.start - b.start);
  const lineStarts = lineStartsOf(text);
  for (const { request = '', start, end, ...usage } of all) {
    addTo(asks, request, {
      ...usage,
      text: text.slice(start, end),
      location: { file, ...positionAt(lineStarts, start) },
    });
  }
  return asks;
}

function addTo<Item>(lists: Map<string, Item[]>, key: string, item: Item): void {
  const list = lists.get(key);
  if (list) list.push(item);
  else lists.set(key, [item]);
}

function readImporter(file: string, text: string): Importer {
  const parse = (code: string) =>
    parseSource(code, dialectOf(file)) ?? parseSource(code, 'ts') ?? parseSource(code, 'tsx');
  const blank = (part: string) => part.replace(/[^\n]/g, ' ');
  const isScript = /\.[cm]?[jt]sx?$/.test(file);
  const whole = isScript || !text.trimStart().startsWith('<') ? parse(text) : undefined;
  const markup =
    whole || isScript ? '' : text.replace(SCRIPT_BLOCK, blank).replace(/<!--[^]*?-->/g, blank);
  // The blocks keep their offsets, with spaces in the place of all else.
  const blocks = [...text.matchAll(SCRIPT_BLOCK)].reduce(
    (code, { index, 0: block }) => code.padEnd(index) + block,
    '',
  );
  const tree = whole ?? (isScript ? undefined : parse(blocks));

  const importer: Importer = {
    parents: new Map(),
    identifiers: new Map(),
    patterns: new Map(),
    statements: [],
    markup,
  };
  if (tree) visit(tree, (node, parent) => note(node, parent, importer));
  return importer;
}

function note(node: AnyNode, parent: AnyNode | undefined, importer: Importer): true {
  const { name, params } = asRecord(node);
  const isRequire = node.type === 'CallExpression' && dottedName(node.callee) === 'require';
  const isStatement = isRequire || ('source' in node && node.type !== 'ImportExpression');
  if (typeof name === 'string') addTo(importer.identifiers, name, node);
  if (isStatement) importer.statements.push(node);
  if (isStatement || typeof name === 'string') importer.parents.set(node, parent);
  const patterns =
    node.type === 'VariableDeclarator'
      ? [node.id]
      : Array.isArray(params)
        ? (params as AnyNode[])
        : [];
  for (const pattern of patterns) {
    for (const bound of namesBoundBy(pattern)) addTo(importer.patterns, bound, pattern);
  }
  return true;
}

function usageOf(node: AnyNode, importer: Importer): Usage | undefined {
  if (node.type === 'CallExpression') return usageOfRequire(node, importer);
  const isType = (it: AnyNode) =>
    [asRecord(it).importKind, asRecord(it).exportKind].includes('type');
  if (!('source' in node) || node.type === 'ImportExpression' || isType(node)) return undefined;
  if (node.type === 'ExportAllDeclaration') {
    return { form: node.exported ? 'namespace' : 'import', names: [] };
  }

  const specifiers = [...node.specifiers].filter((it) => !isType(it));
  const names = specifiers.flatMap((it) => {
    if (it.type === 'ExportSpecifier') return namesBoundBy(it.local);
    if (it.type === 'ImportNamespaceSpecifier') return membersReadFrom(it.local, importer);
    const isUsed =
      referencesTo(it.local, importer).length > 0 ||
      wordPattern(it.local.name).test(importer.markup);
    if (!isUsed) return [];
    return it.type === 'ImportSpecifier' ? namesBoundBy(it.imported) : ['default'];
  });
  if (node.type === 'ImportDeclaration' && node.specifiers.length === 0) {
    return { form: 'bare', names };
  }
  const hasNamespace = specifiers.some(({ type }) => type === 'ImportNamespaceSpecifier');
  const members = specifiers.flatMap((it) =>
    it.type === 'ImportDefaultSpecifier' ? membersReadFrom(it.local, importer) : [],
  );
  return {
    form: hasNamespace ? 'namespace' : 'import',
    names,
    ...(members.length > 0 && { members }),
  };
}

/** Undefined where the code does not show what becomes of the module. */
function usageOfRequire(call: AnyNode, importer: Importer): Usage | undefined {
  const parent = importer.parents.get(call);
  const asValue: Usage = { form: 'require', names: [] };
  switch (parent?.type) {
    case 'ExpressionStatement':
      return { form: 'bare', names: [] };
    case 'MemberExpression': {
      const name = parent.computed ? undefined : dottedName(parent.property);
      return name === undefined ? undefined : { form: 'import', names: [name] };
    }
    // A function may read `.default` of its argument, unless it is one that wants a string.
    case 'CallExpression':
    case 'NewExpression': {
      const { callee } = parent;
      const name = dottedName(callee.type === 'MemberExpression' ? callee.property : callee);
      return callee === call || TAKES_A_STRING.test(name ?? '') ? asValue : undefined;
    }
    case 'VariableDeclarator':
    case 'AssignmentExpression': {
      const target = parent.type === 'VariableDeclarator' ? parent.id : parent.left;
      if (target.type.endsWith('Pattern') || dottedName(target)?.endsWith('exports')) {
        return undefined;
      }
      const members = target.type === 'Identifier' ? membersReadFrom(target, importer) : [];
      return members.some((it) => it === 'default' || it === '__esModule') ? undefined : asValue;
    }
    case 'SpreadElement':
      return undefined;
    default:
      return asValue;
  }
}

/** The other identifiers of that name, less those that name a property. */
function referencesTo(binding: Identifier, { identifiers, parents }: Importer): AnyNode[] {
  return (identifiers.get(binding.name) ?? []).filter((node) => {
    const parent = parents.get(node);
    const { computed, shorthand, key, property } = asRecord(parent);
    const isProperty = !computed && !shorthand && (node === key || node === property);
    return node.start !== binding.start && !isProperty && parent?.type !== 'ImportSpecifier';
  });
}

function membersReadFrom(binding: Identifier, importer: Importer): string[] {
  const { parents, patterns, markup } = importer;
  // Another variable of that name would make its members look like the module's.
  if (patterns.get(binding.name)?.some((it) => it !== binding)) return [];
  const inCode = referencesTo(binding, importer)
    .sort((a, b) => a.start - b.start)
    .flatMap((node) => {
      const parent = parents.get(node);
      if (parent?.type !== 'MemberExpression' || parent.object !== node) return [];
      return (parent.computed ? stringValue(parent.property) : dottedName(parent.property)) ?? [];
    });
  const inMarkup = markup.includes(binding.name)
    ? markup.matchAll(new RegExp(`${wordPattern(binding.name).source}\\??\\.([\\w$]+)`, 'g'))
    : [];
  return [...new Set([...inCode, ...[...inMarkup].map(([, name = '']) => name)])];
}

function wordPattern(name: string): RegExp {
  return new RegExp(`(?<![\\w$./-])${escapeRegExp(name)}(?![\\w$])`);
}

function requiresInMarkup(
  markup: string,
): (Usage & { request?: string; start: number; end: number })[] {
  return [...markup.matchAll(REQUIRE_IN_MARKUP)].map(
    ({ index, 0: { length }, 1: request, 2: member }) => ({
      form: member === undefined ? 'require' : 'import',
      names: member === undefined ? [] : [member],
      request,
      start: index,
      end: index + length,
    }),
  );
}
