import { pathToFileURL } from 'node:url';
import type {
  AnyNode,
  CallExpression,
  Comment,
  Identifier,
  ImportExpression,
  NewExpression,
  Program,
} from 'acorn';
import { fullAncestor } from 'acorn-walk';
import type { ScopeManager } from 'eslint-scope';
import { schemeOf } from '../../../model/request';
import { dottedName, stringValue } from '../../../source/literal';
import { constantOf, isUnreachable } from './constants';
import { Globals, isFunctionNode } from './globals';
import type { Dependency, Edit, ScriptInfo, SplitPoint } from './parsed';
import { unsupportedSyntax } from './unsupported-syntax';

interface Script {
  program: Program;
  comments: Comment[];
  scopes: () => ScopeManager;
  info: ScriptInfo;
  isEsm: boolean;
}

/** For each identifier that may be an import, the nodes above it: how it is used decides its rewriting. */
export type Uses = Map<unknown, AnyNode[]>;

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
  private readonly globals: Globals;
  private readonly ensures = new Map<AnyNode, SplitPoint>();

  constructor(private readonly script: Script) {
    const { scopes, program, info } = script;
    const specifiers = program.body.flatMap((it) =>
      it.type === 'ImportDeclaration' ? it.specifiers : [],
    );
    this.imported = new Set(specifiers.map(({ local }) => local.name));
    this.globals = new Globals(scopes, info);
  }

  /** Children are visited first, so an edit of a node replaces those inside it. */
  visit(node: AnyNode, ancestors: AnyNode[]): void {
    const { info, isEsm } = this.script;
    const lacking = unsupportedSyntax(node, ancestors, (it) => this.globals.nameOf(it, ancestors));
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
        if (node.meta.name === 'import') {
          this.replace(node, `Object({ url: ${JSON.stringify(pathToFileURL(info.file))} })`);
        }
        return;
      case 'MemberExpression':
        if (this.globals.defined(node) !== undefined && !isAssigned(node, ancestors)) {
          this.replace(node, JSON.stringify(info.nodeEnv));
        }
        return;
      case 'ThisExpression':
        if (isEsm && !ancestors.some(({ type }) => /^(Function|ClassBody)/.test(type))) {
          this.replace(node, 'undefined');
        }
    }
  }

  private freeVariable(node: Identifier, ancestors: AnyNode[]): void {
    const replacement = this.globals.replacementFor(node, ancestors);
    if (replacement === undefined) return;
    const parent = ancestors.at(-2);
    const key = parent?.type === 'Property' && parent.shorthand ? `${node.name}: ` : '';
    this.replace(node, key + replacement);
  }

  private call(node: CallExpression, ancestors: AnyNode[]): void {
    const callee = this.globals.nameOf(node.callee, ancestors);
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
    const isStrict = this.script.info.type === 'javascript/esm';
    this.replace(node, (linker) => {
      const format = linker.parsedOf(dependency)?.format;
      const trustsFlag = format === 'esm' || (format === 'commonjs' && !isStrict);
      const namespace = `__webpack_require__.namespace(${linker.idOf(dependency)}, ${String(trustsFlag)})`;
      return `__webpack_require__.load(${linker.chunkOf(split)}).then(() => ${namespace})`;
    });
  }

  private url(node: NewExpression, ancestors: AnyNode[]): void {
    const [first, base] = node.arguments;
    if (
      this.globals.nameOf(node.callee, ancestors) !== 'URL' ||
      !first ||
      !base ||
      dottedName(base) !== 'import.meta.url'
    ) {
      return;
    }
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
    if (isUnreachable(ancestors, this.globals.defined)) return undefined;
    const request = constantOf(node, this.globals.defined);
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
        this.globals.nameOf(it.callee, ancestors.slice(0, at)) === 'require.ensure',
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
