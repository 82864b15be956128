// Follows a value in a config to where it is written: through constants, helpers, spreads, `merge`
// and other files. It runs nothing and may guess wrong, so a trial has the last word.
import type { AnyNode, ObjectExpression, Program, Property } from 'acorn';
import { asRecord } from '../../model/guards';
import { dottedName, stringValue } from '../literal';
import { namesBoundBy, visit } from '../syntax';
import type { DraftFile } from './draft-file';

/** A node, with the file that has it. */
export interface Code<Node extends AnyNode = AnyNode> {
  draft: DraftFile;
  node: Node;
}

/** Each member access starts a search of its own, and `a = a.b` would never end. */
const MOST_NESTED_SEARCHES = 6;

export function fieldOf({ properties }: ObjectExpression, key: string): Property | undefined {
  return properties.findLast(
    (it): it is Property =>
      it.type === 'Property' && !it.computed && (dottedName(it.key) ?? stringValue(it.key)) === key,
  );
}

/** The code itself, then all that its value may come from, the nearest first. */
export function sourcesOf(start: Code, depth = 0): Code[] {
  const found = new Map([[start.node, start]]);
  for (const each of depth > MOST_NESTED_SEARCHES ? [] : found.values()) {
    for (const next of directSourcesOf(each, depth)) {
      if (!found.has(next.node)) found.set(next.node, next);
    }
  }
  return [...found.values()];
}

/** Those of its sources that are literals of one type. */
export function literalsOf<Type extends AnyNode['type']>(code: Code | undefined, type: Type) {
  const isOfType = (it: Code): it is Code<Extract<AnyNode, { type: Type }>> =>
    it.node.type === type;
  return code ? sourcesOf(code).filter(isOfType) : [];
}

/** What may be written as a member of an object, or as an export of a file. */
export function membersOf(owner: Code, key: string, depth = 0): Code[] {
  return sourcesOf(owner, depth + 1).flatMap(({ draft, node }) => {
    if (node.type === 'Program') return exportsOf(node, key).map((it) => ({ draft, node: it }));
    const field = node.type === 'ObjectExpression' ? fieldOf(node, key) : undefined;
    return field ? { draft, node: field.value } : [];
  });
}

export const isFunctionNode = (node: AnyNode) => 'params' in node && Array.isArray(node.params);

function directSourcesOf({ draft, node }: Code, depth: number): Code[] {
  const here = (...nodes: (AnyNode | null | undefined)[]) =>
    nodes.flatMap((it) => (it ? { draft, node: it } : []));
  switch (node.type) {
    case 'Identifier':
      return definitionsOf(node.name, { draft, node }, depth);
    case 'MemberExpression': {
      const key = node.computed ? stringValue(node.property) : dottedName(node.property);
      return key === undefined ? [] : membersOf({ draft, node: node.object }, key, depth);
    }
    case 'CallExpression': {
      const { callee, arguments: given } = node;
      if (dottedName(callee) === 'require') return draft.imported(stringValue(given[0]));
      // A method such as `filter` hands on its object, and a function such as `merge` its arguments.
      return here(callee, callee.type === 'MemberExpression' ? callee.object : undefined, ...given);
    }
    case 'ConditionalExpression':
      return here(node.consequent, node.alternate);
    case 'LogicalExpression':
      return here(node.right, node.operator === '&&' ? undefined : node.left);
    case 'ObjectExpression':
      return here(...node.properties.filter(({ type }) => type === 'SpreadElement'));
    case 'AwaitExpression':
    case 'SpreadElement':
      return here(node.argument);
    case 'Program':
      return here(...exportsOf(node, 'default'));
    default:
      if (isFunctionNode(node)) return here(...returnedBy(node));
      // Such as `config satisfies Configuration`.
      return node.type.startsWith('TS') ? here(asRecord(node).expression as AnyNode) : [];
  }
}

function returnedBy(owner: AnyNode): AnyNode[] {
  const body = asRecord(owner).body as AnyNode;
  if (body.type !== 'BlockStatement') return [body];
  const returned: AnyNode[] = [];
  visit(body, (node) => {
    if (node.type === 'ReturnStatement' && node.argument) returned.unshift(node.argument);
    return !isFunctionNode(node);
  });
  return returned;
}

/** What the innermost scope that declares a name gives it, assigns to it and pushes onto it. */
function definitionsOf(name: string, { draft, node: use }: Code, depth: number): Code[] {
  for (const scope of draft.ancestorsOf(use)) {
    if (!isFunctionNode(scope) && scope.type !== 'Program') continue;
    const found: Code[] = [];
    const parameters = 'params' in scope && Array.isArray(scope.params) ? scope.params : [];
    let isDeclared = parameters.flatMap(namesBoundBy).includes(name);
    visit(scope, (node) => {
      const declared = declaredBy({ draft, node }, name, depth);
      isDeclared ||= declared !== undefined;
      found.unshift(...(declared ?? []));
      if (node.type === 'AssignmentExpression' && dottedName(node.left) === name) {
        found.push({ draft, node: node.right });
      }
      const method = node.type === 'CallExpression' ? dottedName(node.callee) : undefined;
      if (method === `${name}.push` || method === `${name}.unshift`) found.push({ draft, node });
      return node === scope || !isFunctionNode(node);
    });
    if (isDeclared) return found;
  }
  return [];
}

/** Nothing unless the node declares the name. */
function declaredBy({ draft, node }: Code, name: string, depth: number): Code[] | undefined {
  if (node.type === 'FunctionDeclaration' && node.id?.name === name) return [{ draft, node }];
  if (node.type === 'VariableDeclarator' && namesBoundBy(node.id).includes(name)) {
    if (!node.init) return [];
    const value = { draft, node: node.init };
    return node.id.type === 'Identifier' ? [value] : membersOf(value, name, depth);
  }
  if (node.type !== 'ImportDeclaration') return undefined;
  const specifier = node.specifiers.find(({ local }) => local.name === name);
  const files = specifier && draft.imported(stringValue(node.source));
  if (specifier?.type !== 'ImportSpecifier') return files;
  return files?.flatMap((it) => membersOf(it, namesBoundBy(specifier.imported).join(), depth));
}

/** In either module system. `default` stands for `module.exports` too. */
function exportsOf({ body }: Program, name: string): AnyNode[] {
  const targets =
    name === 'default' ? ['module.exports'] : [`exports.${name}`, `module.exports.${name}`];
  return body.flatMap((node): AnyNode[] => {
    if (node.type === 'ExportDefaultDeclaration') {
      return name === 'default' ? [node.declaration] : [];
    }
    if (node.type === 'ExportNamedDeclaration') {
      const { declaration, specifiers } = node;
      const isIt = (it: AnyNode) => namesBoundBy(it).includes(name);
      if (declaration?.type !== 'VariableDeclaration') {
        return declaration
          ? [declaration].filter(isIt)
          : specifiers.filter(isIt).map((it) => it.local);
      }
      return declaration.declarations.flatMap(({ id, init }) => (isIt(id) && init ? init : []));
    }
    const expression = node.type === 'ExpressionStatement' ? node.expression : undefined;
    const isExport =
      expression?.type === 'AssignmentExpression' &&
      targets.includes(dottedName(expression.left) ?? '');
    return isExport ? [expression.right] : [];
  });
}
