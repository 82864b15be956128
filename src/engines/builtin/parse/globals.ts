import type { AnyNode, Identifier } from 'acorn';
import type { ScopeManager } from 'eslint-scope';
import { dottedName } from '../../../source/literal';
import type { Defined } from './constants';
import type { ScriptInfo } from './parsed';

const FREE_VARIABLES = new Map([
  ['require', '__webpack_require__'],
  ['__webpack_public_path__', '__webpack_require__.publicPath'],
  ['__non_webpack_require__', 'require'],
]);

const BROWSER_STAND_INS = new Map([
  ['global', 'globalThis'],
  ['__dirname', '"/"'],
  ['__filename', '"/index.js"'],
]);

const KNOWN = new Set([
  ...FREE_VARIABLES.keys(),
  ...BROWSER_STAND_INS.keys(),
  '__resourceQuery',
  'process',
  'define',
  'URL',
]);

export const isFunctionNode = ({ type }: AnyNode) => type.includes('Function');

/** Tells a global, such as `require`, from a variable that only has its name. */
export class Globals {
  private unshadowed?: Set<unknown>;

  constructor(
    private readonly scopes: () => ScopeManager,
    private readonly info: ScriptInfo,
  ) {}

  /** What stands for this identifier in the bundle, if it is one that the bundler provides. */
  replacementFor(node: Identifier, ancestors: AnyNode[]): string | undefined {
    const { target, query } = this.info;
    const inBrowser = target === 'web' ? BROWSER_STAND_INS.get(node.name) : undefined;
    const replacement =
      node.name === '__resourceQuery'
        ? JSON.stringify(query)
        : (FREE_VARIABLES.get(node.name) ?? inBrowser);
    return replacement !== undefined && this.nameOf(node, ancestors) ? replacement : undefined;
  }

  readonly defined: Defined = (node) =>
    this.nameOf(node, []) === 'process.env.NODE_ENV' ? this.info.nodeEnv : undefined;

  /** The dotted name of an expression, if it starts with a global that the bundler knows. */
  nameOf(node: AnyNode, ancestors: AnyNode[]): string | undefined {
    let root = node;
    while (root.type === 'MemberExpression') root = root.object;
    if (root.type !== 'Identifier' || !KNOWN.has(root.name)) return undefined;
    this.unshadowed ??= new Set(
      this.scopes().globalScope?.through.map(({ identifier }) => identifier),
    );
    if (root.name !== 'require') return this.unshadowed.has(root) ? dottedName(node) : undefined;
    if (this.info.type === 'javascript/esm') return undefined;
    return this.unshadowed.has(root) || this.isEnsuredRequire(root, ancestors)
      ? dottedName(node)
      : undefined;
  }

  /** The callback of `require.ensure` is given `require` as a parameter, which shadows nothing. */
  private isEnsuredRequire(identifier: AnyNode, ancestors: AnyNode[]): boolean {
    return ancestors.some((callback, depth) => {
      if (!isFunctionNode(callback)) return false;
      const call = ancestors.slice(0, depth).findLast((it) => callbackOf(it) === callback);
      if (call?.type !== 'CallExpression') return false;
      if (this.nameOf(call.callee, ancestors.slice(0, depth)) !== 'require.ensure') return false;
      return this.scopes()
        .getDeclaredVariables(callback as never)
        .some(({ references }) =>
          references.some((it) => (it.identifier as unknown) === identifier),
        );
    });
  }
}

/** The second argument of a call, seen through a `.bind(this)`. */
function callbackOf(call: AnyNode): AnyNode | undefined {
  const given = call.type === 'CallExpression' ? call.arguments[1] : undefined;
  const bound = given?.type === 'CallExpression' ? given.callee : undefined;
  return bound?.type === 'MemberExpression' ? bound.object : given;
}
