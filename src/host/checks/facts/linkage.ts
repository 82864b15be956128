import type { AnyNode, Program } from 'acorn';
import { textOf, type Content } from '../../../model/content';
import type { Ask, Linkage } from '../../../model/evidence';
import { isRecord } from '../../../model/guards';
import { handedOnBy } from '../../../model/pipeline';
import { allTraces, type Trace } from '../../../model/trace';
import { dottedName } from '../../../source/literal';
import { findNode, namesBoundBy } from '../../../source/syntax';
import { isModuleStatement } from '../../../source/node-kinds';
import type { ProjectDisk } from '../disk';
import { isStyleSheet, parseJavaScript } from './languages';

/** A larger module is a library, and is not worth parsing again. */
const MAX_PARSED_LENGTH = 300_000;

type Exports = NonNullable<Linkage['exports']>;

/** A cache of each module's exports, by its result. They are the same for every importer. */
const exportsByResult = new WeakMap<Content, Omit<Linkage, 'asks'>>();

/** What an importer takes from a module, together with what the module's final code exports. */
export function linkageOf(
  trace: Trace,
  asks: Ask[] | undefined,
  disk: ProjectDisk,
): Linkage | undefined {
  const { result, error } = trace;
  if (!asks || !result || error) return undefined;
  const exportInfo = exportsByResult.get(result) ?? {
    exports: exportsOf(trace, disk),
    classNames: classNamesOf(trace),
  };
  exportsByResult.set(result, exportInfo);
  return { asks, ...exportInfo };
}

/** The class names that a CSS module exports. Undefined for any other file. */
function classNamesOf(trace: Trace): string[] | undefined {
  if (!isStyleSheet(trace)) return undefined;
  const isNames = (node: AnyNode) =>
    node.type === 'ExportDefaultDeclaration'
      ? node.declaration.type === 'ObjectExpression'
      : node.type === 'AssignmentExpression' &&
        node.right.type === 'ObjectExpression' &&
        /\.locals$|^module\.exports$/.test(dottedName(node.left) ?? '');
  for (const { resourcePath, result } of allTraces(trace)) {
    const text = resourcePath === trace.resourcePath ? textOf(result) : '';
    const body = /(locals =|exports =|default) \{/.test(text) ? statementsOf(text) : undefined;
    const found = body
      ?.map((it) => (it.type === 'ExpressionStatement' ? it.expression : it))
      .find(isNames);
    const names = findNode(found, ({ type }) => type === 'ObjectExpression');
    if (names?.type !== 'ObjectExpression') continue;
    return names.properties.flatMap((it) => (it.type === 'Property' ? namesBoundBy(it.key) : []));
  }
  return undefined;
}

function exportsOf(trace: Trace, disk: ProjectDisk): Exports | undefined {
  if (trace.moduleType.startsWith('asset')) return { names: ['default'], empty: [], isOpen: false };
  if (trace.moduleType === 'json') return exportsOfJson(textOf(trace.result));
  const declared = declaredExportsOf(trace, disk);
  if (!declared) return undefined;
  const { entries, defaultValue } = declared;
  const isEmpty = defaultValue !== undefined && isUndefined(defaultValue, trace);
  const all: Exports = { names: [], empty: isEmpty ? ['default'] : [], isOpen: false };
  for (const entry of entries) {
    if (typeof entry === 'string') {
      all.names.push(entry);
      continue;
    }
    const child = trace.children.find(({ rawRequest }) => rawRequest === entry.allFrom);
    const reexported = child && exportsOf(child, disk);
    all.names.push(...(reexported?.names.filter((it) => it !== 'default') ?? []));
    all.isOpen ||= reexported?.isOpen ?? true;
  }
  return all;
}

/** What a script's own `export` statements say. */
interface DeclaredExports {
  /** In the order of the code: each name, and the request of each `export * from`. */
  entries: (string | { allFrom: string })[];
  /** The expression after `export default`, if it is of a kind that can be `undefined`. */
  defaultValue?: AnyNode;
}

/** Undefined if the module is not a script, or if its code does not tell what it exports. */
export function declaredExportsOf(trace: Trace, disk: ProjectDisk): DeclaredExports | undefined {
  return /^javascript\/(auto|esm)/.test(trace.moduleType)
    ? disk.oncePerCode('exports', textOf(trace.result), declaredExportsIn)
    : undefined;
}

const MAY_BE_UNDEFINED: AnyNode['type'][] = [
  'Identifier',
  'UnaryExpression',
  'ConditionalExpression',
];

function declaredExportsIn(text: string): DeclaredExports | undefined {
  const body = statementsOf(text);
  // What CommonJS or AMD exports is known only when it runs.
  if (!body || (/\b(exports|module|define|this)\b/.test(text) && !body.some(isModuleStatement))) {
    return undefined;
  }
  const all: DeclaredExports = { entries: [] };
  for (const node of body) {
    if (node.type === 'ExportDefaultDeclaration') {
      all.entries.push('default');
      if (MAY_BE_UNDEFINED.includes(node.declaration.type)) all.defaultValue = node.declaration;
    } else if (node.type === 'ExportAllDeclaration' && !node.exported) {
      all.entries.push({ allFrom: String(node.source.value) });
    } else if (node.type === 'ExportNamedDeclaration' || node.type === 'ExportAllDeclaration') {
      all.entries.push(...namesBoundBy(node));
    }
  }
  return all;
}

function exportsOfJson(json: string): Exports | undefined {
  try {
    const value: unknown = JSON.parse(json);
    return isRecord(value)
      ? { names: ['default', ...Object.keys(value)], empty: [], isOpen: false }
      : undefined;
  } catch {
    return undefined;
  }
}

function statementsOf(text: string): Program['body'] | undefined {
  const tree = text.length > MAX_PARSED_LENGTH ? undefined : parseJavaScript(text);
  return tree?.sourceType === 'module' ? tree.body : undefined;
}

/**
 * Whether an expression is `undefined`. That includes style-loader's
 * `content && content.locals ? content.locals : undefined` if no other loader sets that member.
 */
function isUndefined(node: AnyNode, trace: Trace): boolean {
  if (node.type === 'UnaryExpression') return node.operator === 'void';
  if (node.type !== 'ConditionalExpression') return dottedName(node) === 'undefined';
  const member = dottedName(node.consequent)?.split('.')[1];
  const handedOn = handedOnBy(trace);
  if (member === undefined || !handedOn?.result || !isUndefined(node.alternate, trace)) {
    return false;
  }
  return !allTraces(handedOn).some(({ result }) =>
    new RegExp(`\\b${member}\\s*[=:]`).test(textOf(result)),
  );
}
