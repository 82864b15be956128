import { getLineInfo, type AnyNode, type ObjectExpression } from 'acorn';
import type { SourceLocation } from '../model/failure';
import { asString, isRecord } from '../model/guards';
import type { WrittenRule } from '../model/trace';
import { decode } from './edits/apply';
import { readText } from './files';
import { stringValue } from './literal';
import { withLocalImports } from './local-imports';
import { dialectOf, parseSource, visit } from './syntax';

interface Literal<Node = AnyNode> {
  node: Node;
  file: string;
  text: string;
  /** The array that holds it, if one does. */
  list?: AnyNode;
}

type ObjectLiteral = Literal<ObjectExpression>;

/**
 * Finds each rule in the text of the config and of the files it imports. A rule is known by what it
 * says, not by its index, which spreads and merges would shift. Where the text leaves any doubt,
 * the location is the config's file and no line.
 */
export function locateRules(
  configFiles: string[],
  rules: WrittenRule[],
  /** Files that the worker saw in place of the saved ones, as base64. */
  edits: Record<string, string> = {},
): Map<string, SourceLocation> {
  const files = new Set<string>();
  for (const file of configFiles) withLocalImports(file, files);
  const all = [...files].flatMap((file) => literalsIn(file, edits[file]));
  const literals = all.filter((it): it is ObjectLiteral => it.node.type === 'ObjectExpression');
  const candidatesByRule = rules.map((rule) => bestMatchingLiterals(literals, rule));

  const locations = rules.map(({ path, written: { test } }, index): [string, SourceLocation] => {
    const candidates = candidatesByRule[index] ?? [];
    const lookalikes = [...rules.keys()].filter((other) =>
      candidatesByRule[other]?.some((it) => candidates.includes(it)),
    );
    // Rules that read alike can be told apart only by their order in one list.
    const inOneList = candidates.every(({ list }) => list === candidates[0]?.list);
    const isCertain = candidates.length === lookalikes.length && inOneList;
    // A rule that a helper makes is known by its pattern, if each rule with that one has its own.
    const patterns = all.filter(({ node }) => node.type === 'Literal' && node.raw === test);
    const withPattern = rules.filter(({ written }) => written.test === test);
    const pattern =
      patterns.length === withPattern.length
        ? patterns[withPattern.findIndex((it) => it.path === path)]
        : undefined;
    const literal = (isCertain ? candidates[lookalikes.indexOf(index)] : undefined) ?? pattern;
    if (!literal) return [path, { file: configFiles[0] ?? '' }];
    const { line, column } = getLineInfo(literal.text, literal.node.start);
    return [path, { file: literal.file, line, column: column + 1 }];
  });
  return new Map(locations);
}

/** The offsets of the objects in a text that look like rules: each has a condition and an effect. */
export function findRuleLiterals(file: string, text: string): number[] {
  const hasKey = ({ properties }: ObjectExpression, names: RegExp) =>
    properties.some(
      (it) => it.type === 'Property' && names.test(text.slice(it.key.start, it.key.end)),
    );
  return literalsIn(file, Buffer.from(text).toString('base64')).flatMap(({ node }) =>
    node.type === 'ObjectExpression' &&
    hasKey(node, /^\W?(test|include|resource|resourceQuery|issuer|mimetype)\W?$/) &&
    hasKey(node, /^\W?(use|loaders?|type|oneOf|rules|resolve|parser|sideEffects)\W?$/)
      ? node.start
      : [],
  );
}

function bestMatchingLiterals(
  literals: ObjectLiteral[],
  { written }: WrittenRule,
): ObjectLiteral[] {
  const scores = literals.map(({ node }) => matchScore(node, written));
  const best = scores.reduce((most, score) => Math.max(most, score), 1);
  return literals.filter((_, index) => scores[index] === best);
}

/** The objects and the regular expressions of a file. */
function literalsIn(file: string, edited: string | undefined): Literal[] {
  if (!/\.[cm]?[jt]s$/.test(file)) return [];
  const text = edited === undefined ? readText(file) : decode(Buffer.from(edited, 'base64')).text;
  const tree = text && parseSource(text, dialectOf(file));
  if (!tree) return [];
  const literals: Literal[] = [];
  const lists = new Map<AnyNode | null, AnyNode>();
  visit(tree, (node) => {
    if (node.type === 'ArrayExpression') {
      for (const element of node.elements) lists.set(element, node);
    }
    if (node.type === 'ObjectExpression' || (node.type === 'Literal' && node.regex)) {
      literals.push({ node, file, text, list: lists.get(node) });
    }
    return true;
  });
  return literals.sort((a, b) => a.node.start - b.node.start);
}

/** How many literal values in the text equal the rule's own; minus infinity if any one differs. */
function matchScore(node: AnyNode | null, value: unknown): number {
  const score = (agrees: boolean) => (agrees ? 1 : -Infinity);
  if (node?.type === 'Literal' && node.regex) return score(value === node.raw);
  if (node?.type === 'Literal' || stringValue(node) !== undefined) {
    return score(value === (node?.type === 'Literal' ? node.value : stringValue(node)));
  }
  // A placeholder such as `[Function]` or `[…]` stands for a value that the worker could not send.
  if (asString(value)?.startsWith('[') && !stringValue(node)) return 0;

  if (node?.type === 'ArrayExpression') {
    if (!Array.isArray(value)) return -Infinity;
    if (node.elements.some((it) => it?.type === 'SpreadElement')) return 0;
    if (node.elements.length !== value.length) return -Infinity;
    return node.elements.reduce(
      (sum, element, index) => sum + matchScore(element, value[index]),
      0,
    );
  }
  return node?.type === 'ObjectExpression' ? objectMatchScore(node, value) : 0;
}

function objectMatchScore({ properties }: ObjectExpression, value: unknown): number {
  if (!isRecord(value)) return -Infinity;
  const fields = new Map<string | undefined, AnyNode | null>();
  for (const property of properties) {
    if (property.type === 'SpreadElement' || property.computed) {
      // A spread may override any key before it, and add others: `undefined` stands for those.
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
    if (isNested) sum += 1;
    else if (key !== undefined) sum += matchScore(node, value[key]);
  }
  return sum;
}
