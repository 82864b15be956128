import { pathToFileURL } from 'node:url';
import type {
  AnyNode,
  CallExpression,
  Comment,
  ImportExpression,
  NewExpression,
  Program,
} from 'acorn';
import { fullAncestor } from 'acorn-walk';
import type { ScopeManager } from 'eslint-scope';
import { dottedName, stringValue } from '../../../request/literal';
import { schemeOf } from '../../../request/parse';
import { featureBeyond } from './beyond';
import { constantOf, isUnreachable, type Defined } from './constants';
import type { ScriptInfo } from './javascript';
import type { Dependency, Edit, SplitPoint } from './parsed';

interface Script {
  program: Program;
  comments: Comment[];
  scopes: ScopeManager;
  info: ScriptInfo;
  isEsm: boolean;
}

/** For each identifier that may be an import, the nodes above it: how it is used decides its rewriting. */
export type Uses = Map<unknown, AnyNode[]>;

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

const isFunctionNode = ({ type }: AnyNode) => type.includes('Function');

/** Finds the requests that are expressions: `require`, `require.ensure`, `import()` and `new URL`. */
export function findRequests(script: Script): RequestFinder {
  const finder = new RequestFinder(script);
  fullAncestor(script.program, (node, _state, ancestors) => finder.visit(node, ancestors));
  return finder;
}

class RequestFinder {
  readonly dependencies: Dependency[] = [];
  readonly splits: SplitPoint[] = [];
  readonly warnings: string[] = [];
  readonly uses: Uses = new Map();
  readonly edits: Edit[] = [];
  private readonly imported: Set<string>;
  private readonly ensures = new Map<AnyNode, SplitPoint>();
  /** Identifiers that mean the global of their name, and not some variable that shadows it. */
  private readonly globals = new Set<unknown>();

  constructor(private readonly script: Script) {
    const { scopes, program } = script;
    const specifiers = program.body.flatMap((it) =>
      it.type === 'ImportDeclaration' ? it.specifiers : [],
    );
    this.imported = new Set(specifiers.map(({ local }) => local.name));
    for (const { identifier } of scopes.globalScope?.through ?? []) this.globals.add(identifier);
  }

  /** Children are visited first, so an edit of a node replaces those inside it. */
  visit(node: AnyNode, ancestors: AnyNode[]): void {
    const { info, isEsm } = this.script;
    const lacking = featureBeyond(node, ancestors, (it) => this.nameOf(it, ancestors));
    if (lacking) throw new Error(`The built-in engine has no ${lacking}. Install webpack for it.`);
    switch (node.type) {
      case 'Identifier':
        if (this.imported.has(node.name)) this.uses.set(node, ancestors.slice(0, -1));
        return this.freeVariable(node, ancestors);
      case 'CallExpression':
        return this.call(node, ancestors);
      case 'ImportExpression':
        return this.dynamicImport(node, ancestors);
      case 'NewExpression':
        return this.url(node, ancestors);
      case 'MetaProperty':
        if (node.meta.name === 'import')
          this.replace(node, `Object({ url: ${JSON.stringify(pathToFileURL(info.file))} })`);
        return;
      case 'MemberExpression':
        if (this.defined(node) !== undefined && !isAssigned(node, ancestors))
          this.replace(node, JSON.stringify(info.nodeEnv));
        return;
      case 'ThisExpression':
        if (isEsm && !ancestors.some(({ type }) => /^(Function|ClassBody)/.test(type)))
          this.replace(node, 'undefined');
    }
  }

  private readonly defined: Defined = (node) =>
    this.nameOf(node, []) === 'process.env.NODE_ENV' ? this.script.info.nodeEnv : undefined;

  /** The dotted name of an expression, if it starts with a global. */
  private nameOf(node: AnyNode, ancestors: AnyNode[]): string | undefined {
    let root = node;
    while (root.type === 'MemberExpression') root = root.object;
    if (root.type !== 'Identifier') return undefined;
    if (root.name !== 'require') return this.globals.has(root) ? dottedName(node) : undefined;
    if (this.script.info.type === 'javascript/esm') return undefined;
    return this.globals.has(root) || this.isEnsuredRequire(root, ancestors)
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
      return this.script.scopes
        .getDeclaredVariables(callback as never)
        .some(({ references }) =>
          references.some((it) => (it.identifier as unknown) === identifier),
        );
    });
  }

  private freeVariable(node: AnyNode & { name: string }, ancestors: AnyNode[]): void {
    const inBrowser =
      this.script.info.target === 'web' ? BROWSER_STAND_INS.get(node.name) : undefined;
    const query =
      node.name === '__resourceQuery' ? JSON.stringify(this.script.info.query) : undefined;
    const replacement = FREE_VARIABLES.get(node.name) ?? inBrowser ?? query;
    if (replacement === undefined || !this.nameOf(node, ancestors)) return;
    const parent = ancestors.at(-2);
    const key = parent?.type === 'Property' && parent.shorthand ? `${node.name}: ` : '';
    this.replace(node, key + replacement);
  }

  private call(node: CallExpression, ancestors: AnyNode[]): void {
    const callee = this.nameOf(node.callee, ancestors);
    const [first] = node.arguments;
    if (!first) return;
    if (callee === 'require.ensure') {
      const split = this.ensureSplit(node, ancestors.slice(0, -1));
      for (const element of first.type === 'ArrayExpression' ? first.elements : [first]) {
        if (element) this.depend(element, 'commonjs', ancestors, split);
      }
      this.replace({ start: node.start, end: node.callee.end }, '__webpack_require__.ensure');
      this.replace(first, (linker) => linker.chunkOf(split));
    } else if (callee === 'require' || callee === 'require.resolve') {
      for (const request of alternativesOf(first)) {
        const dependency = this.depend(request, 'commonjs', ancestors, this.splitAround(ancestors));
        if (dependency) this.replace(request, (linker) => linker.idOf(dependency));
      }
    }
  }

  private dynamicImport(node: ImportExpression, ancestors: AnyNode[]): void {
    const magic = this.script.comments
      .filter(({ start }) => start > node.start && start < node.end)
      .map(({ value }) => value)
      .join();
    if (/webpackIgnore:\s*true/.test(magic)) return;
    const split = {
      name: /webpackChunkName:\s*["'](.+?)["']/.exec(magic)?.[1],
      parent: this.splitAround(ancestors),
    };
    const dependency = this.depend(node.source, 'esm', ancestors, split);
    if (!dependency) return;
    this.splits.push(split);
    this.replace(node, (linker) => {
      const format = linker.parsedOf(dependency)?.format;
      const trustsFlag =
        format === 'esm' || (format === 'commonjs' && this.script.info.type !== 'javascript/esm');
      const namespace = `__webpack_require__.namespace(${linker.idOf(dependency)}, ${String(trustsFlag)})`;
      return `__webpack_require__.load(${linker.chunkOf(split)}).then(() => ${namespace})`;
    });
  }

  private url(node: NewExpression, ancestors: AnyNode[]): void {
    const [first, base] = node.arguments;
    if (
      this.nameOf(node.callee, ancestors) !== 'URL' ||
      !first ||
      !base ||
      dottedName(base) !== 'import.meta.url'
    )
      return;
    const request = stringValue(first);
    if (request === undefined || schemeOf(request)) return;
    const dependency = this.depend(first, 'url', ancestors, this.splitAround(ancestors));
    if (!dependency) return;
    this.replace(first, (linker) => `__webpack_require__(${linker.idOf(dependency)})`);
    this.replace(base, '__webpack_require__.baseUrl');
  }

  private depend(
    node: AnyNode,
    category: Dependency['category'],
    ancestors: AnyNode[],
    split?: SplitPoint,
  ) {
    if (isUnreachable(ancestors, this.defined)) return undefined;
    const request = constantOf(node, this.defined);
    if (typeof request !== 'string') {
      this.warnings.push(
        'A request here is an expression. The built-in engine follows only literal ones.',
      );
      return undefined;
    }
    const inFunction = ancestors.slice(ancestors.findLastIndex(isFunctionNode) + 1);
    const optional = inFunction.some(
      (it, depth) => it.type === 'TryStatement' && it.block === inFunction[depth + 1],
    );
    const dependency = { request, category, offset: node.start, split, optional };
    this.dependencies.push(dependency);
    return dependency;
  }

  /** The nearest `require.ensure` whose callback holds the last of these nodes. */
  private splitAround(ancestors: AnyNode[]): SplitPoint | undefined {
    const depth = ancestors.findLastIndex(
      (it, at) =>
        it.type === 'CallExpression' &&
        it.arguments[1] === ancestors[at + 1] &&
        this.nameOf(it.callee, ancestors.slice(0, at)) === 'require.ensure',
    );
    const call = ancestors[depth];
    return call?.type === 'CallExpression'
      ? this.ensureSplit(call, ancestors.slice(0, depth))
      : undefined;
  }

  private ensureSplit(call: CallExpression, above: AnyNode[]): SplitPoint {
    let split = this.ensures.get(call);
    if (!split) {
      split = {
        name: call.arguments.slice(2).map(stringValue).find(Boolean),
        parent: this.splitAround(above),
      };
      this.ensures.set(call, split);
      this.splits.push(split);
    }
    return split;
  }

  private replace({ start, end }: { start: number; end: number }, text: Edit['text']): void {
    // Edits come in the order of the source, so those inside this one are among the last.
    const first = this.edits.findLastIndex((edit) => edit.end <= start) + 1;
    const after = this.edits.splice(first).filter((edit) => edit.start >= end);
    this.edits.push({ start, end, text }, ...after);
  }
}

/** The second argument of a call, seen through a `.bind(this)`. */
function callbackOf(call: AnyNode): AnyNode | undefined {
  const given = call.type === 'CallExpression' ? call.arguments[1] : undefined;
  const bound = given?.type === 'CallExpression' ? given.callee : undefined;
  return bound?.type === 'MemberExpression' ? bound.object : given;
}

/** The requests that an argument may be: both of `test ? './a' : './b'`. */
function alternativesOf(node: AnyNode): AnyNode[] {
  return node.type === 'ConditionalExpression'
    ? [node.consequent, node.alternate].flatMap(alternativesOf)
    : [node];
}

function isAssigned(node: AnyNode, ancestors: AnyNode[]): boolean {
  const parent = ancestors.at(-2);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}
