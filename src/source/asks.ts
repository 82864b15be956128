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
  markup: string;
  /** The nodes that name each request, and those that have each name. A file may have thousands of imports. */
  byRequest: Map<string, AnyNode[]>;
  byName: Map<string, AnyNode[]>;
  /** The names that a variable or a parameter binds, each with its patterns. */
  patternsByName: Map<string, AnyNode[]>;
  lineStarts: number[];
}

const SCRIPT_BLOCK = /(?<=<script\b[^>]*>)[^]*?(?=<\/script>)/g;
const TAKES_A_STRING = /(^|\.)(setAttribute|insertAdjacentHTML)$|^(Audio|URL|Worker|fetch|String)$/;

/** A check asks about each import of a file in turn. */
let last: { text: string; importer: Importer } | undefined;

/**
 * The `import`, `export … from` and `require` statements for one request, each with the exports
 * that the file then uses. Code that does not parse has none, so no finding rests on a guess.
 */
export function asksOf(file: string, text: string, request: string): Ask[] {
  if (last?.text !== text) {
    if (!text.includes(request)) return [];
    last = { text, importer: readImporter(file, text) };
  }
  const { importer } = last;
  const inCode = (importer.byRequest.get(request) ?? []).flatMap((node) => {
    const usage = usageOf(node, request, importer);
    // Up to the end of the request, without attributes or a semicolon.
    const { end } = 'source' in node && node.source ? node.source : node;
    return usage ? [{ ...usage, start: node.start, end }] : [];
  });
  return [...inCode, ...requiresInMarkup(importer.markup, request)]
    .sort((a, b) => a.start - b.start)
    .map(({ start, end, ...usage }) => ({
      ...usage,
      text: text.slice(start, end),
      location: { file, ...positionAt(importer.lineStarts, start) },
    }));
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

  const parents = new Map<AnyNode, AnyNode | undefined>();
  if (tree) {
    visit(tree, (node, parent) => {
      parents.set(node, parent);
      return true;
    });
  }
  const indexBy = (
    keysOf: (node: AnyNode) => unknown[],
    nodes: Iterable<AnyNode> = parents.keys(),
  ) => {
    const index = new Map<string, AnyNode[]>();
    for (const node of nodes) {
      for (const key of keysOf(node).filter((it) => typeof it === 'string')) {
        if (!index.get(key)?.push(node)) index.set(key, [node]);
      }
    }
    return index;
  };
  return {
    parents,
    markup,
    byRequest: indexBy((node) => [requestOf(node)]),
    byName: indexBy((node) => [asRecord(node).name]),
    patternsByName: indexBy(namesBoundBy, [...parents.keys()].flatMap(patternsOf)),
    lineStarts: lineStartsOf(text),
  };
}

function requestOf(node: AnyNode): unknown {
  if (node.type === 'CallExpression') return stringValue(node.arguments[0]);
  return 'source' in node ? asRecord(node.source).value : undefined;
}

function patternsOf(node: AnyNode): AnyNode[] {
  if (node.type === 'VariableDeclarator') return [node.id];
  return 'params' in node && Array.isArray(node.params) ? node.params : [];
}

function usageOf(node: AnyNode, request: string, importer: Importer): Usage | undefined {
  if (node.type === 'CallExpression') {
    const isRequire =
      dottedName(node.callee) === 'require' && stringValue(node.arguments[0]) === request;
    return isRequire ? usageOfRequire(node, importer) : undefined;
  }
  const isType = (it: AnyNode) =>
    [asRecord(it).importKind, asRecord(it).exportKind].includes('type');
  if (
    !('source' in node) ||
    node.type === 'ImportExpression' ||
    node.source?.value !== request ||
    isType(node)
  ) {
    return undefined;
  }
  if (node.type === 'ExportAllDeclaration') {
    return { form: node.exported ? 'namespace' : 'import', names: [] };
  }

  const specifiers = [...node.specifiers].filter((it) => !isType(it));
  const names = specifiers.flatMap((it) => {
    if (it.type === 'ExportSpecifier') return namesBoundBy(it.local);
    if (it.type === 'ImportNamespaceSpecifier') return membersReadFrom(it.local, importer);
    const isUsed =
      referencesTo(it.local, importer).length > 0 ||
      (importer.markup !== '' && wordPattern(it.local.name).test(importer.markup));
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
function referencesTo(binding: Identifier, { parents, byName }: Importer): AnyNode[] {
  return (byName.get(binding.name) ?? []).flatMap((node) => {
    const parent = parents.get(node);
    const { computed, shorthand, key, property } = asRecord(parent);
    const isProperty = !computed && !shorthand && (node === key || node === property);
    return node.start !== binding.start && !isProperty && parent?.type !== 'ImportSpecifier'
      ? [node]
      : [];
  });
}

function membersReadFrom(binding: Identifier, importer: Importer): string[] {
  const { parents, markup, patternsByName } = importer;
  // Another variable of that name would make its members look like the module's.
  if (patternsByName.get(binding.name)?.some((it) => it !== binding)) return [];
  const inCode = referencesTo(binding, importer)
    .sort((a, b) => a.start - b.start)
    .flatMap((node) => {
      const parent = parents.get(node);
      if (parent?.type !== 'MemberExpression' || parent.object !== node) return [];
      return (parent.computed ? stringValue(parent.property) : dottedName(parent.property)) ?? [];
    });
  if (markup === '') return [...new Set(inCode)];
  const inMarkup = markup.matchAll(
    new RegExp(`${wordPattern(binding.name).source}\\??\\.([\\w$]+)`, 'g'),
  );
  return [...new Set([...inCode, ...[...inMarkup].map(([, name = '']) => name)])];
}

function wordPattern(name: string): RegExp {
  return new RegExp(`(?<![\\w$./-])${escapeRegExp(name)}(?![\\w$])`);
}

/** As in `<img src="<%= require('./a.png') %>">`. */
function requiresInMarkup(
  markup: string,
  request: string,
): (Usage & { start: number; end: number })[] {
  if (markup === '') return [];
  const call = new RegExp(
    `require\\(\\s*['"\`]${escapeRegExp(request)}['"\`]\\s*\\)(?=\\s*(?:\\.(\\w+)|%>|[}"']))`,
    'g',
  );
  return [...markup.matchAll(call)].map(({ index, 0: { length }, 1: member }) => ({
    form: member === undefined ? 'require' : 'import',
    names: member === undefined ? [] : [member],
    start: index,
    end: index + length,
  }));
}
