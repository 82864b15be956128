import { pathToFileURL } from 'node:url';
import type {
  AnyNode,
  CallExpression,
  Comment,
  Identifier,
  ImportExpression,
  MemberExpression,
  NewExpression,
  Program,
} from 'acorn';
import { fullAncestor } from 'acorn-walk';
import type { ScopeManager } from 'eslint-scope';
import { schemeOf } from '../../../model/request';
import { dottedName, stringValue } from '../../../source/literal';
import { lacks, NeedsWebpack } from '../needs-webpack';
import { constantOf, isUnreachable, type Defined } from './constants';
import { namespaceOf } from './es-linking';
import { Globals, isFunctionNode } from './globals';
import { readMagicComments } from './magic-comments';
import type { Dependency, Edit, ScriptInfo, SplitPoint } from './parsed';
import { unsupportedSyntax } from './unsupported-syntax';

interface Script {
  source: string;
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
  readonly warnings = new Set<string>();
  readonly uses: Uses = new Map();
  readonly edits: Edit[] = [];
  private readonly imported: Set<string>;
  private readonly globals: Globals;
  private readonly ensures = new Map<AnyNode, SplitPoint>();

  constructor(private readonly script: Script) {
    const { scopes, program, info, isEsm } = script;
    const specifiers = program.body.flatMap((it) =>
      it.type === 'ImportDeclaration' ? it.specifiers : [],
    );
    this.imported = new Set(specifiers.map(({ local }) => local.name));
    this.globals = new Globals(scopes, info, isEsm);
  }

  /** Children are visited first, so an edit of a node replaces those inside it. */
  visit(node: AnyNode, ancestors: AnyNode[]): void {
    const { info, isEsm } = this.script;
    const lack = unsupportedSyntax(node, ancestors, this.globals, this.script);
    if (lack && !isUnreachable(ancestors, this.globals.defined)) {
      if (lack.fatal) throw new NeedsWebpack(lack.what);
      this.warnings.add(lacks(lack.what));
    }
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
        return this.environment(node, ancestors);
      case 'ThisExpression':
        if (isEsm && !ancestors.some(bindsThis)) {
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

  /** `process.env.NODE_ENV`, read as a member or by destructuring. */
  private environment(node: MemberExpression, ancestors: AnyNode[]): void {
    const { nodeEnv } = this.script.info;
    const root = node.object.type === 'MemberExpression' ? node.object.object : node.object;
    if (nodeEnv === undefined || root.type !== 'Identifier' || root.name !== 'process') return;
    const name = this.globals.nameOf(node, ancestors);
    const parent = ancestors.at(-2);
    if (name === 'process.env.NODE_ENV' && !isAssigned(node, ancestors)) {
      this.replace(node, JSON.stringify(nodeEnv));
    } else if (name === 'process.env' && destructures(parent, 'NODE_ENV')) {
      this.replace(node, `{ ...globalThis.process?.env, NODE_ENV: ${JSON.stringify(nodeEnv)} }`);
    }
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
    } else if (
      callee === 'require' ||
      callee === 'require.resolve' ||
      callee === 'module.require'
    ) {
      if (callee === 'module.require') this.replace(node.callee, '__webpack_require__');
      for (const request of alternativesOf(first, this.globals.defined)) {
        const dependency = this.depend(request, 'commonjs', ancestors, this.splitAround(ancestors));
        if (!dependency) continue;
        const isUnused = request === first && ancestors.at(-2)?.type === 'ExpressionStatement';
        if (isUnused && callee === 'require') {
          this.replace(node, (linker) =>
            linker.maySkip(dependency)
              ? 'void 0'
              : `__webpack_require__(${linker.idOf(dependency)})`,
          );
        } else this.replace(request, (linker) => linker.idOf(dependency));
      }
    }
  }

  private dynamicImport(node: ImportExpression, ancestors: AnyNode[]): void {
    const { ignore, chunkName } = this.magicComments(node);
    if (ignore) return;
    const split = { name: chunkName, parent: this.splitAround(ancestors) };
    const dependency = this.depend(node.source, 'esm', ancestors, split);
    if (!dependency) return;
    dependency.attributes = attributesIn(node.options);
    this.splits.push(split);
    const isStrict = this.script.info.type === 'javascript/esm';
    this.replace(node, (linker) => {
      const namespace = namespaceOf(dependency, isStrict, linker);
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
    if (this.magicComments(node).ignore || schemeOf(stringValue(first) ?? '')) return;
    const dependency = this.depend(first, 'url', ancestors, this.splitAround(ancestors));
    if (!dependency) return;
    this.replace(first, (linker) => `__webpack_require__(${linker.idOf(dependency)})`);
    this.replace(base, '__webpack_require__.baseUrl');
  }

  private magicComments(node: AnyNode) {
    const magic = readMagicComments(node, this.script.comments);
    for (const key of magic.unknown) this.warnings.add(lacks(`magic comment ${key}`));
    return magic;
  }

  private depend(
    node: AnyNode,
    category: Dependency['category'],
    ancestors: AnyNode[],
    split?: SplitPoint,
  ): Dependency | undefined {
    if (isUnreachable(ancestors, this.globals.defined)) return undefined;
    const request = constantOf(node, this.globals.defined);
    if (typeof request !== 'string') {
      this.warnings.add(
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
function alternativesOf(node: AnyNode, defined: Defined): AnyNode[] {
  if (node.type !== 'ConditionalExpression') return [node];
  const test = constantOf(node.test, defined);
  const taken =
    test === undefined
      ? [node.consequent, node.alternate]
      : [test ? node.consequent : node.alternate];
  return taken.flatMap((it) => alternativesOf(it, defined));
}

/** The properties of an object literal or pattern, by name. */
function propertiesOf(node: AnyNode | null | undefined): Map<string | undefined, AnyNode> {
  const properties: AnyNode[] = node && 'properties' in node ? node.properties : [];
  return new Map(
    properties.flatMap((it) =>
      it.type === 'Property' ? [[stringValue(it.key) ?? dottedName(it.key), it.value]] : [],
    ),
  );
}

/** What `{ with: { type: 'json' } }` says. */
function attributesIn(options: AnyNode | null): Dependency['attributes'] {
  const given = [...propertiesOf(propertiesOf(options).get('with'))];
  return Object.fromEntries(given.map(([key = '', value]) => [key, stringValue(value)]));
}

function destructures(node: AnyNode | undefined, key: string): boolean {
  if (node?.type === 'VariableDeclarator') return propertiesOf(node.id).has(key);
  return node !== undefined && 'left' in node && propertiesOf(node.left).has(key);
}

function bindsThis(node: AnyNode, depth: number, ancestors: AnyNode[]): boolean {
  if (node.type === 'PropertyDefinition') return node.value === ancestors[depth + 1];
  return /^(Function|StaticBlock)/.test(node.type);
}

function isAssigned(node: AnyNode, ancestors: AnyNode[]): boolean {
  const parent = ancestors.at(-2);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}
