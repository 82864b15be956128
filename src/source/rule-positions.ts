import { getLineInfo, type AnyNode, type ObjectExpression } from 'acorn';
import type { SourceLocation } from '../model/failure';
import { asString, isRecord } from '../model/guards';
import type { WrittenRule } from '../model/trace';
import { readText } from './files';
import { stringValue } from './literal';
import { withLocalImports } from './local-imports';
import { dialectOf, parseSource, visit } from './syntax';

interface Literal {
  node: ObjectExpression;
  file: string;
  text: string;
  /** The array that holds it, if one does. */
  list?: AnyNode;
}

/**
 * Finds each rule in the text of the config and of the files it imports. A rule is known by what it
 * says, not by its index, which spreads and merges would shift. Where the text leaves any doubt,
 * the location is the config's file and no line.
 */
export function locateRules(
  configFiles: string[],
  rules: WrittenRule[],
): Map<string, SourceLocation> {
  const files = new Set<string>();
  for (const file of configFiles) withLocalImports(file, files);
  const literals = [...files].flatMap(objectLiteralsIn);
  const fitting = rules.map((rule) => bestFits(literals, rule));

  const locations = rules.map(({ path }, index): [string, SourceLocation] => {
    const candidates = fitting[index] ?? [];
    const rivals = [...rules.keys()].filter((other) =>
      fitting[other]?.some((it) => candidates.includes(it)),
    );
    // Rules that read alike can be told apart only by their order in one list.
    const inOneList = candidates.every(({ list }) => list === candidates[0]?.list);
    const isCertain = candidates.length === rivals.length && inOneList;
    const literal = isCertain ? candidates[rivals.indexOf(index)] : undefined;
    if (!literal) return [path, { file: configFiles[0] ?? '' }];
    const { line, column } = getLineInfo(literal.text, literal.node.start);
    return [path, { file: literal.file, line, column: column + 1 }];
  });
  return new Map(locations);
}

function bestFits(literals: Literal[], { written }: WrittenRule): Literal[] {
  const scores = literals.map(({ node }) => agreement(node, written));
  const best = scores.reduce((most, score) => Math.max(most, score), 1);
  return literals.filter((_, index) => scores[index] === best);
}

function objectLiteralsIn(file: string): Literal[] {
  const text = /\.[cm]?[jt]s$/.test(file) ? readText(file) : undefined;
  const tree = text && parseSource(text, dialectOf(file));
  if (!tree) return [];
  const literals: Literal[] = [];
  const lists = new Map<AnyNode | null, AnyNode>();
  visit(tree, (node) => {
    if (node.type === 'ArrayExpression') {
      for (const element of node.elements) lists.set(element, node);
    }
    if (node.type === 'ObjectExpression') {
      literals.push({ node, file, text, list: lists.get(node) });
    }
    return true;
  });
  return literals.sort((a, b) => a.node.start - b.node.start);
}

/** How many literal values in the text equal the rule's own; minus infinity if any one differs. */
function agreement(node: AnyNode | null, value: unknown): number {
  const score = (agrees: boolean) => (agrees ? 1 : -Infinity);
  if (node?.type === 'Literal' && node.regex) return score(value === node.raw);
  if (node?.type === 'Literal' || stringValue(node) !== undefined) {
    return score(value === (node?.type === 'Literal' ? node.value : stringValue(node)));
  }
  // A value that was too deep to be sent is a placeholder, and says nothing either way.
  if (asString(value)?.startsWith('[') && !stringValue(node)) return 0;

  if (node?.type === 'ArrayExpression') {
    if (!Array.isArray(value)) return -Infinity;
    if (node.elements.some((it) => it?.type === 'SpreadElement')) return 0;
    if (node.elements.length !== value.length) return -Infinity;
    return node.elements.reduce((sum, element, index) => sum + agreement(element, value[index]), 0);
  }
  return node?.type === 'ObjectExpression' ? objectAgreement(node, value) : 0;
}

function objectAgreement({ properties }: ObjectExpression, value: unknown): number {
  if (!isRecord(value)) return -Infinity;
  const fields = new Map<string | undefined, AnyNode | null>();
  for (const property of properties) {
    if (property.type === 'SpreadElement' || property.computed) {
      // It may set any key, and override those before it.
      for (const key of [...fields.keys(), undefined]) fields.set(key, null);
    } else {
      const { key } = property;
      fields.set(key.type === 'Identifier' ? key.name : stringValue(key), property.value);
    }
  }
  if (!fields.has(undefined) && Object.keys(value).some((key) => !fields.has(key))) {
    return -Infinity;
  }
  let sum = 0;
  for (const [key, node] of fields) {
    // Nested rules are sent, and located, one by one.
    const isNested = (key === 'rules' || key === 'oneOf') && Array.isArray(value[key]);
    sum += isNested ? 1 : key === undefined ? 0 : agreement(node, value[key]);
  }
  return sum;
}
