import type { AnyNode } from 'acorn';

/** The value of a string, or of a template without expressions. */
export function stringValue(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'Literal') return typeof node.value === 'string' ? node.value : undefined;
  if (node?.type !== 'TemplateLiteral' || node.expressions.length > 0) return undefined;
  return node.quasis[0]?.value.cooked ?? undefined;
}

/** A name with its members, such as `require.ensure`. Undefined if a part is known only at run time. */
export function dottedName(node: AnyNode): string | undefined {
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'MetaProperty') return `${node.meta.name}.${node.property.name}`;
  if (node.type !== 'MemberExpression') return undefined;
  const object = dottedName(node.object);
  const property = node.computed ? stringValue(node.property) : dottedName(node.property);
  return object && property ? `${object}.${property}` : undefined;
}
