import type { AnyNode } from 'acorn';
import type { NodeGlobal } from '../model/evidence';
import { dottedName } from './literal';
import { findNode, namesBoundBy, parseSource, visit } from './syntax';

/** Every bundler replaces `process.env.NODE_ENV`. */
const SUSPECT = /(?<![\w$.])(process\.(?!env\.NODE_ENV\b)|Buffer\.)/;
const MAY_NOT_RUN = /Function|Class|^(Try|Switch|For\w*|While)Statement$/;

/** The first use of `process` or `Buffer` that runs whenever the module does, and that nothing in it binds or guards. */
export function nodeGlobalIn(code: string): NodeGlobal | undefined {
  const tree = SUSPECT.test(code) ? parseSource(code, 'js') : undefined;
  if (!tree) return undefined;
  const uses: (NodeGlobal & { start: number })[] = [];
  visit(tree, (node, parent) => {
    if (MAY_NOT_RUN.test(node.type) || isConditional(node, parent)) return false;
    const text = node.type === 'MemberExpression' ? dottedName(node) : undefined;
    if (text === undefined) return true;
    const [name = ''] = text.split('.');
    if (SUSPECT.exec(text)?.index === 0) uses.push({ name, text, start: node.start });
    return false;
  });
  const first = uses
    .sort((a, b) => a.start - b.start)
    .find(({ name }) => !findNode(tree, (it) => bindsOrGuards(it, name)));
  return first && { name: first.name, text: first.text };
}

function isConditional(node: AnyNode, parent: AnyNode | undefined): boolean {
  if (parent?.type === 'LogicalExpression') return node !== parent.left;
  const hasBranches = parent?.type === 'IfStatement' || parent?.type === 'ConditionalExpression';
  return hasBranches && node !== parent.test;
}

/** Whether a node declares or assigns a name, or asks whether it is there. */
export function bindsOrGuards(node: AnyNode, name: string): boolean {
  if (node.type === 'UnaryExpression') {
    return node.operator === 'typeof' && dottedName(node.argument) === name;
  }
  if (node.type === 'AssignmentExpression') return dottedName(node.left) === name;
  if (node.type === 'CatchClause') return namesBoundBy(node.param).includes(name);
  const parameters = 'params' in node && Array.isArray(node.params) ? node.params : [];
  const own =
    'id' in node ? node.id : /(Import|Variable)Declaration/.test(node.type) ? node : undefined;
  return [own, ...parameters].flatMap(namesBoundBy).includes(name);
}
