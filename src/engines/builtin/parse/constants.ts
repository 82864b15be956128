import type { AnyNode } from 'acorn';
import { stringValue } from '../../../source/literal';

/** Gives the value of what the build defines, such as `process.env.NODE_ENV` or `typeof require`. */
export type DefinedValues = (node: AnyNode) => string | false | undefined;

/** The value of an expression, if it is known without running the code. */
export function constantOf(
  node: AnyNode,
  defined: DefinedValues,
): string | number | boolean | undefined {
  if (node.type === 'Literal' && typeof node.value !== 'object' && typeof node.value !== 'bigint') {
    return node.value;
  }
  if (node.type === 'UnaryExpression' && node.operator === '!') {
    const operand = constantOf(node.argument, defined);
    return operand === undefined ? undefined : !operand;
  }
  if (node.type === 'ChainExpression') return constantOf(node.expression, defined);
  if (node.type === 'LogicalExpression' && node.operator !== '??') {
    const left = constantOf(node.left, defined);
    if (left === undefined) return undefined;
    return Boolean(left) === (node.operator === '||') ? left : constantOf(node.right, defined);
  }
  if (node.type !== 'BinaryExpression') return stringValue(node) ?? defined(node);

  const [left, right] = [constantOf(node.left, defined), constantOf(node.right, defined)];
  if (typeof left !== 'string' || typeof right !== 'string') return undefined;
  if (node.operator === '+') return left + right;
  return /^[=!]==?$/.test(node.operator)
    ? (left === right) === node.operator.startsWith('=')
    : undefined;
}

/** Whether the last of these nodes stands in a branch that can never be taken. */
export function isUnreachable(ancestors: AnyNode[], defined: DefinedValues): boolean {
  return ancestors.some((node, depth) => {
    const child = ancestors[depth + 1];
    const isKnownToBe = (test: AnyNode, truth: boolean) => {
      const value = constantOf(test, defined);
      return value !== undefined && Boolean(value) === truth;
    };
    if (node.type === 'IfStatement' || node.type === 'ConditionalExpression') {
      return child !== node.test && isKnownToBe(node.test, child === node.alternate);
    }
    const isSecondOperand =
      node.type === 'LogicalExpression' && node.operator !== '??' && child === node.right;
    return isSecondOperand && isKnownToBe(node.left, node.operator === '||');
  });
}
