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
import { needsWebpackMessage, NeedsWebpackError } from '../needs-webpack';
import { constantOf, isUnreachable, type DefinedValues } from './constants';
import { namespaceCode } from './es-linking';
import { Globals, isFunctionNode } from './globals';
import { readMagicComments } from './magic-comments';
import type { Dependency, CodeEdit, ScriptInfo, SplitPoint } from './parsed';
import { findUnsupportedSyntax } from './unsupported-syntax';

interface Script {
  source: string;
  program: Program;
  comments: Comment[];
  scopes: () => ScopeManager;
  info: ScriptInfo;
  isEsm: boolean;
}

/** Each identifier that has an import's name, with its ancestors, which decide how it is rewritten. */
export type ImportReferences = Map<unknown, AnyNode[]>;

/** Finds `require`, `require.ensure`, `import()` and `new URL()`, and how to rewrite each. */
export function findRequests(script: Script): RequestFinder {
  const finder = new RequestFinder(script);
  fullAncestor(script.program, (node, _state, ancestors) => finder.visit(node, ancestors));
  return finder;
}

class RequestFinder {
  readonly dependencies: Dependency[] = [];
  readonly splits: SplitPoint[] = [];
  readonly warnings = new Set<string>();
  readonly importReferences: ImportReferences = new Map();
  readonly edits: CodeEdit[] = [];
  private readonly importedNames: Set<string>;
  private readonly globals: Globals;
  private readonly splitsByEnsureCall = new Map<AnyNode, SplitPoint>();

  constructor(private readonly script: Script) {
    const { scopes, program, info, isEsm } = script;
    const specifiers = program.body.flatMap((it) =>
      it.type === 'ImportDeclaration' ? it.specifiers : [],
    );
    this.importedNames = new Set(specifiers.map(({ local }) => local.name));
    this.globals = new Globals(scopes, info, isEsm);
  }

  /** Children are visited first, so an edit of a node replaces those inside it. */
  visit(node: AnyNode, ancestors: AnyNode[]): void {
    const { info, isEsm } = this.script;
    const lack = findUnsupportedSyntax(node, ancestors, this.globals, this.script);
    if (lack && !isUnreachable(ancestors, this.globals.defined)) {
      if (lack.fatal) throw new NeedsWebpackError(lack.what);
      this.warnings.add(needsWebpackMessage(lack.what));
    }
    switch (node.type) {
      case 'Identifier':
        if (this.importedNames.has(node.name)) {
          this.importReferences.set(node, ancestors.slice(0, -1));
        }
        return this.replaceGlobal(node, ancestors);
      case 'CallExpression':
        return this.visitCall(node, ancestors);
      case 'ImportExpression':
        return this.visitDynamicImport(node, ancestors);
      case 'NewExpression':
        return this.visitNewUrl(node, ancestors);
      case 'MetaProperty':
        if (node.meta.name === 'import') {
          this.replace(node, `Object({ url: ${JSON.stringify(pathToFileURL(info.file))} })`);
        }
        return;
      case 'MemberExpression':
        return this.replaceNodeEnv(node, ancestors);
      case 'ThisExpression':
        if (isEsm && !ancestors.some(bindsThis)) {
          this.replace(node, 'undefined');
        }
    }
  }

  private replaceGlobal(node: Identifier, ancestors: AnyNode[]): void {
    const replacement = this.globals.replacementFor(node, ancestors);
    if (replacement === undefined) return;
    const parent = ancestors.at(-2);
    const key = parent?.type === 'Property' && parent.shorthand ? `${node.name}: ` : '';
    this.replace(node, key + replacement);
  }

  /** `process.env.NODE_ENV`, read as a member or by destructuring. */
  private replaceNodeEnv(node: MemberExpression, ancestors: AnyNode[]): void {
    const { nodeEnv } = this.script.info;
    const root = node.object.type === 'MemberExpression' ? node.object.object : node.object;
    if (nodeEnv === undefined || root.type !== 'Identifier' || root.name !== 'process') return;
    const name = this.globals.globalNameOf(node, ancestors);
    const parent = ancestors.at(-2);
    if (name === 'process.env.NODE_ENV' && !isAssigned(node, ancestors)) {
      this.replace(node, JSON.stringify(nodeEnv));
    } else if (name === 'process.env' && destructures(parent, 'NODE_ENV')) {
      this.replace(node, `{ ...globalThis.process?.env, NODE_ENV: ${JSON.stringify(nodeEnv)} }`);
    }
  }

  private visitCall(node: CallExpression, ancestors: AnyNode[]): void {
    const callee = this.globals.globalNameOf(node.callee, ancestors);
    const [first] = node.arguments;
    if (!first) return;
    if (callee === 'require.ensure') {
      const split = this.splitOfEnsureCall(node, ancestors.slice(0, -1));
      for (const element of first.type === 'ArrayExpression' ? first.elements : [first]) {
        if (element) this.addDependency(element, 'commonjs', ancestors, split);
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
        const dependency = this.addDependency(
          request,
          'commonjs',
          ancestors,
          this.splitAround(ancestors),
        );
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

  private visitDynamicImport(node: ImportExpression, ancestors: AnyNode[]): void {
    const { ignore, chunkName } = this.magicComments(node);
    if (ignore) return;
    const split = { name: chunkName, parent: this.splitAround(ancestors) };
    const dependency = this.addDependency(node.source, 'esm', ancestors, split);
    if (!dependency) return;
    dependency.attributes = attributesIn(node.options);
    this.splits.push(split);
    const isStrict = this.script.info.type === 'javascript/esm';
    this.replace(node, (linker) => {
      const namespace = namespaceCode(dependency, isStrict, linker);
      return `__webpack_require__.load(${linker.chunkOf(split)}).then(() => ${namespace})`;
    });
  }

  private visitNewUrl(node: NewExpression, ancestors: AnyNode[]): void {
    const [first, base] = node.arguments;
    if (
      this.globals.globalNameOf(node.callee, ancestors) !== 'URL' ||
      !first ||
      !base ||
      dottedName(base) !== 'import.meta.url'
    ) {
      return;
    }
    if (this.magicComments(node).ignore || schemeOf(stringValue(first) ?? '')) return;
    const dependency = this.addDependency(first, 'url', ancestors, this.splitAround(ancestors));
    if (!dependency) return;
    this.replace(first, (linker) => `__webpack_require__(${linker.idOf(dependency)})`);
    this.replace(base, '__webpack_require__.baseUrl');
  }

  private magicComments(node: AnyNode) {
    const magic = readMagicComments(node, this.script.comments);
    for (const key of magic.unknown) this.warnings.add(needsWebpackMessage(`magic comment ${key}`));
    return magic;
  }

  /** Adds nothing for a request in dead code, or for one that is not known until run time. */
  private addDependency(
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
        this.globals.globalNameOf(it.callee, ancestors.slice(0, at)) === 'require.ensure',
    );
    const call = ancestors[depth];
    return call?.type === 'CallExpression'
      ? this.splitOfEnsureCall(call, ancestors.slice(0, depth))
      : undefined;
  }

  private splitOfEnsureCall(call: CallExpression, above: AnyNode[]): SplitPoint {
    let split = this.splitsByEnsureCall.get(call);
    if (!split) {
      split = {
        name: call.arguments.slice(2).map(stringValue).find(Boolean),
        parent: this.splitAround(above),
      };
      this.splitsByEnsureCall.set(call, split);
      this.splits.push(split);
    }
    return split;
  }

  private replace({ start, end }: { start: number; end: number }, text: CodeEdit['text']): void {
    // Edits come in the order of the source, so those inside this one are among the last.
    const first = this.edits.findLastIndex((edit) => edit.end <= start) + 1;
    const after = this.edits.splice(first).filter((edit) => edit.start >= end);
    this.edits.push({ start, end, text }, ...after);
  }
}

/** The requests that an argument may be: both of `test ? './a' : './b'`. */
function alternativesOf(node: AnyNode, defined: DefinedValues): AnyNode[] {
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

/** What `{ with: { type: 'json' } }` says, or the older `assert` in its place. */
function attributesIn(options: AnyNode | null): Dependency['attributes'] {
  const fields = propertiesOf(options);
  const given = [...propertiesOf(fields.get('with') ?? fields.get('assert'))];
  const attributes = Object.fromEntries(
    given.map(([key = '', value]) => [key, stringValue(value)]),
  );
  const isLegacy = fields.has('assert') && !fields.has('with');
  return isLegacy ? { ...attributes, _isLegacyAssert: true } : attributes;
}

function destructures(node: AnyNode | undefined, key: string): boolean {
  if (node?.type === 'VariableDeclarator') return propertiesOf(node.id).has(key);
  return node !== undefined && 'left' in node && propertiesOf(node.left).has(key);
}

function bindsThis(node: AnyNode, depth: number, ancestors: AnyNode[]): boolean {
  if (node.type === 'PropertyDefinition') return node.value === ancestors[depth + 1];
  return (
    node.type === 'FunctionDeclaration' ||
    node.type === 'FunctionExpression' ||
    node.type === 'StaticBlock'
  );
}

function isAssigned(node: AnyNode, ancestors: AnyNode[]): boolean {
  const parent = ancestors.at(-2);
  return parent?.type === 'AssignmentExpression' && parent.left === node;
}
