// Finds each use of some syntax in a script, and the words around it, by which it can be found
// again after minification.
import type { AnyNode } from 'acorn';
import { dottedName } from '../../../source/literal';
import { visit } from '../../../source/syntax';
import { parseJavaScript } from '../facts/languages';
import { featureOf, type FeatureId } from './features';

export interface SyntaxUse {
  id: FeatureId;
  start: number;
  end: number;
}

/** A string or the name of a property, which a minifier leaves as it is. */
export interface StableWord {
  text: string;
  start: number;
}

/** Each list is in the order of the text. */
export interface Scan {
  uses: SyntaxUse[];
  words: StableWord[];
  /** The blocks and the top-level statements. A minifier keeps or drops the code of each as a whole. */
  blocks: { start: number; end: number }[];
  /**
   * The code that the script passes to `eval`, as a build with an eval `devtool` does with each
   * module.
   */
  evaluated: { code: string; start: number }[];
}

/** The bundler replaces what is read from these. */
const REPLACED = /^(process\.env|module|exports|require)(\.|$)/;

export const mayHave = (code: string, wanted: FeatureId[]): boolean =>
  [...new Set(wanted.map((id) => featureOf(id).hint))].some((hint) => hint.test(code));

/** Undefined if the code does not parse as JavaScript. */
export function scanScript(code: string, wanted: FeatureId[]): Scan | undefined {
  const tree = parseJavaScript(code);
  if (!tree) return undefined;
  const scan: Scan = { uses: [], words: [], blocks: [], evaluated: [] };
  const isWanted = new Set(wanted);
  visit(tree, (node, parent) => {
    const { start, end } = node;
    for (const id of featuresOf(node, parent)) {
      if (isWanted.has(id)) scan.uses.push({ id, start, end });
    }
    if (node.type === 'BlockStatement' || parent === tree) scan.blocks.push({ start, end });
    const evaluated = evaluatedBy(node);
    if (evaluated !== undefined) scan.evaluated.push({ code: evaluated, start });
    if (evaluated !== undefined || isForBundler(node)) return false;
    const text = wordOf(node, parent);
    if (text) scan.words.push({ text, start });
    return true;
  });
  for (const list of [scan.uses, scan.words, scan.blocks, scan.evaluated]) {
    list.sort((a, b) => a.start - b.start);
  }
  return scan;
}

function evaluatedBy(node: AnyNode): string | undefined {
  if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return undefined;
  const [code] = node.callee.name === 'eval' ? node.arguments : [];
  // With Trusted Types, webpack wraps the string in a call.
  const [text] = code?.type === 'CallExpression' ? code.arguments : [code];
  return text?.type === 'Literal' && typeof text.value === 'string' ? text.value : undefined;
}

function isForBundler(node: AnyNode): boolean {
  if (node.type === 'MemberExpression') {
    return node.object.type === 'MetaProperty' || REPLACED.test(dottedName(node) ?? '');
  }
  if (node.type === 'CallExpression') return dottedName(node.callee) === 'require';
  return node.type === 'ImportDeclaration' || node.type === 'ImportExpression';
}

function wordOf(node: AnyNode, parent: AnyNode | undefined): string | undefined {
  if (node.type === 'TemplateElement') return node.value.cooked ?? undefined;
  if (node.type === 'Literal') {
    // A minifier drops "use strict", and rewrites a comparison with "undefined".
    const isKept = parent?.type !== 'ExpressionStatement' && node.value !== 'undefined';
    return typeof node.value === 'string' && isKept ? node.value : node.regex?.pattern;
  }
  if (node.type !== 'Identifier' || !parent || !('computed' in parent) || parent.computed) {
    return undefined;
  }
  return node === ('key' in parent ? parent.key : parent.property) ? node.name : undefined;
}

const OPERATORS: Record<string, FeatureId[] | undefined> = {
  '??': ['nullish'],
  '??=': ['nullishAssignment'],
  '||=': ['orAssignment'],
  '&&=': ['andAssignment'],
  '**': ['power'],
  '**=': ['power'],
};
const NONE: FeatureId[] = [];

const featuresWhere = (tests: Partial<Record<FeatureId, unknown>>) =>
  (Object.keys(tests) as FeatureId[]).filter((id) => tests[id]);

function featuresOf(node: AnyNode, parent: AnyNode | undefined): FeatureId[] {
  switch (node.type) {
    case 'ArrowFunctionExpression':
    case 'FunctionDeclaration':
    case 'FunctionExpression':
      return featuresWhere({
        arrow: node.type === 'ArrowFunctionExpression',
        async: node.async && !node.generator,
        generator: node.generator && !node.async,
        asyncGenerator: node.async && node.generator,
        defaultValue: node.params.some(({ type }) => type === 'AssignmentPattern'),
        rest: node.params.some(({ type }) => type === 'RestElement'),
      });
    case 'AssignmentExpression':
    case 'BinaryExpression':
    case 'LogicalExpression':
      return node.left.type === 'PrivateIdentifier'
        ? ['privateIn']
        : (OPERATORS[node.operator] ?? NONE);
    case 'ChainExpression':
      return ['chaining'];
    case 'CatchClause':
      return node.param ? NONE : ['bareCatch'];
    case 'ClassDeclaration':
    case 'ClassExpression':
      return ['class'];
    case 'StaticBlock':
      return ['staticBlock'];
    case 'MethodDefinition':
      return node.key.type === 'PrivateIdentifier' ? ['privateMethod'] : NONE;
    case 'PropertyDefinition':
      return featuresWhere({
        privateField: node.key.type === 'PrivateIdentifier',
        staticField: node.static,
        field: node.key.type !== 'PrivateIdentifier' && !node.static,
      });
    case 'ForOfStatement':
      return [node.await ? 'forAwait' : 'forOf'];
    case 'ArrayPattern':
    case 'ObjectPattern':
      return ['destructuring'];
    case 'RestElement':
      return parent?.type === 'ObjectPattern' ? ['objectRest'] : NONE;
    case 'SpreadElement':
      return [parent?.type === 'ObjectExpression' ? 'objectSpread' : 'spread'];
    case 'Property':
      return parent?.type === 'ObjectExpression'
        ? featuresWhere({
            computedKey: node.computed,
            shorthand: node.shorthand,
            method: node.method,
          })
        : NONE;
    case 'TemplateLiteral':
      return ['template'];
    case 'MetaProperty':
      return node.meta.name === 'new' ? ['newTarget'] : NONE;
    case 'VariableDeclaration':
      if (node.kind === 'var') return NONE;
      return [node.kind === 'let' || node.kind === 'const' ? node.kind : 'using'];
    case 'Literal':
      if (node.regex) return featuresOfPattern(node.regex);
      if (typeof node.value !== 'number' && node.bigint === undefined) return NONE;
      return featuresWhere({
        bigint: node.bigint !== undefined,
        separator: node.raw?.includes('_'),
        binary: /^0[bo]/i.test(node.raw ?? ''),
      });
    default:
      return NONE;
  }
}

function featuresOfPattern({ pattern, flags }: { pattern: string; flags: string }): FeatureId[] {
  // A bracket opens no group after a backslash, or in a class of characters.
  const groups = pattern.replace(/\\.|\[(\\.|[^\]\\])*\]/g, '_');
  return featuresWhere({
    lookbehind: /\(\?<[=!]/.test(groups),
    namedGroup: /\(\?<[^=!]/.test(groups),
    modifier: /\(\?[ims-]+:/.test(groups),
    propertyEscape: /[uv]/.test(flags) && /\\p\{/i.test(pattern.replaceAll('\\\\', '')),
    indicesFlag: flags.includes('d'),
    dotAllFlag: flags.includes('s'),
    unicodeFlag: flags.includes('u'),
    setsFlag: flags.includes('v'),
    stickyFlag: flags.includes('y'),
  });
}
