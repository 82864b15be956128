// Groups of the node types of a syntax tree.
import type { AnyNode } from 'acorn';
import { isOneOf } from '../model/guards';

/** An `import` or `export` statement. */
export const isModuleStatement = ({ type }: AnyNode): boolean =>
  isOneOf(type, [
    'ImportDeclaration',
    'ExportNamedDeclaration',
    'ExportDefaultDeclaration',
    'ExportAllDeclaration',
  ]);

export const isFunctionNode = ({ type }: AnyNode): boolean =>
  isOneOf(type, ['FunctionDeclaration', 'FunctionExpression', 'ArrowFunctionExpression']);
