import type { AnyNode, Identifier } from 'acorn';
import type { ScopeManager } from 'eslint-scope';
import { dottedName } from '../../../source/literal';
import type { DefinedValues } from './constants';
import type { ScriptInfo } from './parsed';

const inBrowser = (replacement: string) => (info: ScriptInfo) =>
  info.target === 'web' ? replacement : undefined;

/** The globals that the bundler replaces, each with the code that takes its place. */
const REPLACEMENTS = new Map<string, (info: ScriptInfo) => string | undefined>([
  ['require', () => '__webpack_require__'],
  ['__non_webpack_require__', () => 'require'],
  ['__webpack_public_path__', () => '__webpack_require__.publicPath'],
  ['__webpack_base_uri__', () => '__webpack_require__.baseUrl'],
  ['__webpack_nonce__', () => '__webpack_require__.nonce'],
  ['__webpack_layer__', ({ layer }) => JSON.stringify(layer ?? null)],
  ['__resourceQuery', ({ query }) => JSON.stringify(query)],
  ['__resourceFragment', ({ fragment }) => JSON.stringify(fragment)],
  ['global', inBrowser('globalThis')],
  ['__dirname', inBrowser('"/"')],
  ['__filename', inBrowser('"/index.js"')],
]);

const COMMONJS_ONLY = /^(require|module|define|__dirname|__filename)$/;

/** The globals that `globalNameOf` recognises. */
const KNOWN_GLOBALS = new Set(['require', 'module', 'exports', 'process', 'define', 'URL']);

export const isFunctionNode = ({ type }: AnyNode) => type.includes('Function');

/** Tells a global, such as `require`, from a variable that only has its name. */
export class Globals {
  private globalReferences?: Set<unknown>;

  constructor(
    private readonly scopes: () => ScopeManager,
    private readonly info: ScriptInfo,
    private readonly isEsm: boolean,
  ) {}

  /** The code that replaces this identifier in the bundle. Undefined if it stays. */
  replacementFor(node: Identifier, ancestors: AnyNode[]): string | undefined {
    // A module that is itself a bundle declares this name, and must not hide ours.
    if (node.name === '__webpack_require__') {
      return this.isGlobal(node, ancestors) ? undefined : '__inner_require__';
    }
    const replacement = REPLACEMENTS.get(node.name)?.(this.info);
    return replacement !== undefined && this.isGlobal(node, ancestors) ? replacement : undefined;
  }

  /** The value that an expression such as `typeof require` has at build time, if it has one. */
  readonly defined: DefinedValues = (node) => {
    if (node.type === 'UnaryExpression' && node.operator === 'typeof') {
      const name = this.globalNameOf(node.argument, []);
      if (name === 'require') return 'function';
      return !this.isEsm && (name === 'module' || name === 'exports') ? 'object' : undefined;
    }
    const name = dottedName(node);
    if (name === 'import.meta.webpackHot') return false;
    if (name === 'module.hot') return this.globalNameOf(node, []) ? false : undefined;
    return name === 'process.env.NODE_ENV' && this.globalNameOf(node, [])
      ? this.info.nodeEnv
      : undefined;
  };

  /** The dotted name of an expression, if it starts with a global that the bundler knows. */
  globalNameOf(node: AnyNode, ancestors: AnyNode[]): string | undefined {
    let root = node;
    while (root.type === 'MemberExpression') root = root.object;
    const isKnown = root.type === 'Identifier' && KNOWN_GLOBALS.has(root.name);
    return isKnown && this.isGlobal(root as Identifier, ancestors) ? dottedName(node) : undefined;
  }

  /** False if the module declares the name, or if it is CommonJS's and this is a strict ES module. */
  isGlobal(node: Identifier, ancestors: AnyNode[]): boolean {
    if (this.info.type === 'javascript/esm' && COMMONJS_ONLY.test(node.name)) return false;
    this.globalReferences ??= new Set(
      this.scopes().globalScope?.through.map(({ identifier }) => identifier),
    );
    if (this.globalReferences.has(node)) return true;
    return node.name === 'require' && this.isEnsuredRequire(node, ancestors);
  }

  /** The callback of `require.ensure` is given `require` as a parameter, which shadows nothing. */
  private isEnsuredRequire(identifier: AnyNode, ancestors: AnyNode[]): boolean {
    return ancestors.some((callback, depth) => {
      if (!isFunctionNode(callback)) return false;
      const call = ancestors.slice(0, depth).findLast((it) => callbackOf(it) === callback);
      if (call?.type !== 'CallExpression') return false;
      if (this.globalNameOf(call.callee, ancestors.slice(0, depth)) !== 'require.ensure') {
        return false;
      }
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
