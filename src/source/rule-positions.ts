import type { AnyNode, ObjectExpression } from 'acorn';
import type { SourceLocation } from '../model/failure';
import { asString, isRecord } from '../model/guards';
import { groupBy } from '../model/lists';
import type { WrittenRule } from '../model/trace';
import { decode } from './edits/apply';
import { readText } from './files';
import { stringValue } from './literal';
import { withLocalImports } from './local-imports';
import { lineStartsOf, positionAt } from './request-position';
import { dialectOf, parseSource, visit } from './syntax';

interface Literal<Node = AnyNode> {
  node: Node;
  file: string;
  lineStarts: number[];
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
  const mayBe = indexLiterals(literals);
  const candidatesByRule = rules.map((rule) => bestMatchingLiterals(mayBe(rule), rule));
  const rulesByLiteral = new Map<ObjectLiteral, number[]>();
  candidatesByRule.forEach((candidates, index) => {
    for (const it of candidates) {
      if (!rulesByLiteral.get(it)?.push(index)) rulesByLiteral.set(it, [index]);
    }
  });
  const patternsByText = new Map(groupBy(all, ({ node }) => patternOf(node) ?? ''));
  const rulesByPattern = new Map(groupBy(rules, ({ written }) => asString(written.test) ?? ''));

  const locations = rules.map(({ path, written: { test } }, index): [string, SourceLocation] => {
    const candidates = candidatesByRule[index] ?? [];
    const lookalikes = [...new Set(candidates.flatMap((it) => rulesByLiteral.get(it) ?? []))].sort(
      (a, b) => a - b,
    );
    // Rules that read alike can be told apart only by their order in one list.
    const inOneList = candidates.every(({ list }) => list === candidates[0]?.list);
    const isCertain = candidates.length === lookalikes.length && inOneList;
    // A rule that a helper makes is known by its pattern, if each rule with that one has its own.
    const key = asString(test);
    const patterns = (key ? patternsByText.get(key) : undefined) ?? [];
    const withPattern = (key ? rulesByPattern.get(key) : undefined) ?? [];
    const pattern =
      patterns.length === withPattern.length
        ? patterns[withPattern.findIndex((it) => it.path === path)]
        : undefined;
    const literal = (isCertain ? candidates[lookalikes.indexOf(index)] : undefined) ?? pattern;
    if (!literal) return [path, { file: configFiles[0] ?? '' }];
    return [path, { file: literal.file, ...positionAt(literal.lineStarts, literal.node.start) }];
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

const patternOf = (node: AnyNode | null | undefined) =>
  node?.type === 'Literal' && node.regex ? node.raw : undefined;

/**
 * Gives the literals that a rule may be, in the order of the text. The others have another pattern, or
 * lack one of its keys. Scoring each against each would grow with the square of the rules.
 */
function indexLiterals(literals: ObjectLiteral[]): (rule: WrittenRule) => ObjectLiteral[] {
  const order = new Map(literals.map((it, index) => [it, index]));
  const byPattern = new Map(
    groupBy(literals, ({ node }) => {
      const fields = fieldsOf(node);
      const hasTest = fields.has('test') || fields.has(undefined);
      return patternOf(fields.get('test')) ?? (hasTest ? 'any' : 'none');
    }),
  );
  return ({ written }) =>
    [...new Set(['any', 'test' in written ? (asString(written.test) ?? 'any') : 'none'])]
      .flatMap((key) => byPattern.get(key) ?? [])
      .sort((a, b) => (order.get(a) ?? 0) - (order.get(b) ?? 0));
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
  const lineStarts = lineStartsOf(text);
  const lists = new Map<AnyNode | null, AnyNode>();
  visit(tree, (node) => {
    if (node.type === 'ArrayExpression') {
      for (const element of node.elements) lists.set(element, node);
    }
    if (node.type === 'ObjectExpression' || (node.type === 'Literal' && node.regex)) {
      literals.push({ node, file, lineStarts, list: lists.get(node) });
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

type Fields = Map<string | undefined, AnyNode | null>;
const knownFields = new WeakMap<ObjectExpression, Fields>();

function fieldsOf(node: ObjectExpression): Fields {
  const known = knownFields.get(node);
  if (known) return known;
  const fields: Fields = new Map();
  knownFields.set(node, fields);
  for (const property of node.properties) {
    if (property.type === 'SpreadElement' || property.computed) {
      // A spread may override any key before it, and add others: `undefined` stands for those.
      for (const key of [...fields.keys(), undefined]) fields.set(key, null);
    } else {
      const { key } = property;
      fields.set(key.type === 'Identifier' ? key.name : stringValue(key), property.value);
    }
  }
  return fields;
}

function objectMatchScore(object: ObjectExpression, value: unknown): number {
  if (!isRecord(value)) return -Infinity;
  const fields = fieldsOf(object);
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
