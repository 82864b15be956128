import type {
  AnyNode,
  ExportDefaultDeclaration,
  Identifier,
  ImportAttribute,
  Literal,
  Program,
} from 'acorn';
import type { ScopeManager } from 'eslint-scope';
import { dottedName } from '../../../source/literal';
import { isFunctionNode } from '../../../source/node-kinds';
import { bindingEdit } from './es-linking';
import { isAssertion } from './import-assertions';
import type { Binding, CodeEdit, EsModuleInfo, ImportedModule } from './parsed';
import type { ImportReferences } from './requests';

const DEFAULT_VAR = '__WEBPACK_DEFAULT_EXPORT__';
/** White space and comments. */
const TRIVIA = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`;
const EXPORT_DEFAULT = new RegExp(`^export${TRIVIA}default`);
const FUNCTION_KEYWORD = new RegExp(`^(async${TRIVIA})?function${TRIVIA}\\*?`);

const nameOf = (node: Identifier | Literal) =>
  node.type === 'Identifier' ? node.name : String(node.value);

/** Reads a module's imports and exports, and gives the edits that take their syntax out of its code. */
export function readEsModule(
  source: string,
  program: Program,
  scopes: ScopeManager,
  references: ImportReferences,
  isStrict: boolean,
): { info: EsModuleInfo; edits: CodeEdit[] } {
  const imports = new Map<string, ImportedModule>();
  const importBindings = new Map<string, Exclude<Binding, string>>();
  const exports = new Map<string, Binding>();
  const starImports: ImportedModule[] = [];
  const edits: CodeEdit[] = [];

  const importedModuleFor = (literal: Literal, given: ImportAttribute[]): ImportedModule => {
    const request = String(literal.value);
    const attributes = Object.fromEntries(
      given.map(({ key, value }) => [nameOf(key), value.value]),
    );
    if (isAssertion(given)) attributes._isLegacyAssert = true;
    const key = given.length > 0 ? request + JSON.stringify(attributes) : request;
    const known = imports.get(key) ?? {
      dependency: { request, category: 'esm', offset: literal.start, attributes },
      variable: `__import${imports.size}__`,
      isStrict,
      usedNames: new Set(),
    };
    imports.set(key, known);
    return known;
  };
  const markUsed = <T extends { from: ImportedModule; name?: string }>(binding: T) => {
    binding.from.isUsed = true;
    binding.from.usedNames.add(binding.name);
    return binding;
  };
  let anonymousDefault: string | undefined;

  program.body.forEach((node, index) => {
    if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      if (declaration.type === 'FunctionDeclaration' && !declaration.id) {
        anonymousDefault = DEFAULT_VAR;
      }
      exports.set('default', rewriteDefault(source, node, edits));
      return;
    }
    if (node.type === 'ExportNamedDeclaration' && node.declaration) {
      const declared = scopes.getDeclaredVariables(node.declaration as never);
      for (const { name, scope } of declared) if (scope.type === 'module') exports.set(name, name);
      edits.push({ start: node.start, end: node.declaration.start, text: '' });
      return;
    }

    if (node.type === 'ImportDeclaration') {
      const from = importedModuleFor(node.source, node.attributes);
      for (const it of node.specifiers) {
        const name = it.type === 'ImportSpecifier' ? nameOf(it.imported) : 'default';
        importBindings.set(it.local.name, {
          from,
          name: it.type === 'ImportNamespaceSpecifier' ? undefined : name,
        });
      }
    } else if (node.type === 'ExportAllDeclaration') {
      const from = importedModuleFor(node.source, node.attributes);
      if (node.exported) exports.set(nameOf(node.exported), { from });
      else starImports.push(from);
    } else if (node.type === 'ExportNamedDeclaration') {
      const from = node.source && importedModuleFor(node.source, node.attributes);
      for (const { local, exported } of node.specifiers) {
        exports.set(nameOf(exported), from ? { from, name: nameOf(local) } : nameOf(local));
      }
    } else return;
    // The statement is removed. A semicolon keeps its neighbours from running together.
    const previous = program.body[index - 1];
    edits.push({
      start: node.start,
      end: node.end,
      text: previous && source[previous.end - 1] !== ';' ? ';' : '',
    });
  });

  for (const [name, binding] of exports) {
    const reexported = typeof binding === 'string' ? importBindings.get(binding) : binding;
    if (reexported) exports.set(name, markUsed(reexported));
  }
  const variables = scopes.scopes.find(({ type }) => type === 'module')?.set;
  for (const [local, binding] of importBindings) {
    for (const { identifier } of variables?.get(local)?.references ?? []) {
      const ancestors = references.get(identifier);
      const parent = ancestors?.at(-1);
      if (!ancestors || !parent) continue;
      const { from, name } = binding;
      if (name === undefined && dottedName(parent) === `${local}.default`) {
        edits.push(
          rewriteReference(parent, ancestors.slice(0, -1), markUsed({ from, name: 'default' })),
        );
      } else if (name === undefined && dottedName(parent)) {
        // Any other member is read from the exports themselves, which need no namespace for that.
        from.isUsed = true;
        edits.push(rewriteReference(identifier as AnyNode, ancestors, from.variable));
      } else edits.push(rewriteReference(identifier as AnyNode, ancestors, markUsed(binding)));
    }
  }
  const getsModule = !isStrict && !variables?.has('module');
  return {
    info: {
      imports: [...imports.values()],
      starImports,
      exports,
      getsModule,
      anonymousDefault,
    },
    edits,
  };
}

/** Adds the edits that put the default export in a variable, and returns that variable's name. */
function rewriteDefault(source: string, node: ExportDefaultDeclaration, edits: CodeEdit[]): string {
  const { start, end, declaration } = node;
  const isDeclaration =
    declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
  const ownName = isDeclaration ? declaration.id?.name : undefined;
  const endOf = (pattern: RegExp, from: number) =>
    from + (pattern.exec(source.slice(from, end))?.[0].length ?? 0);

  if (ownName === undefined && declaration.type !== 'FunctionDeclaration') {
    // As the value of a property, a function or class without a name is named after it.
    const [before, after] =
      isFunctionNode(declaration) ||
      declaration.type === 'ClassDeclaration' ||
      declaration.type === 'ClassExpression'
        ? [' { default:', ' }.default']
        : ['', ''];
    const last = source[end - 1] === ';' ? end - 1 : end;
    edits.push({
      start,
      end: endOf(EXPORT_DEFAULT, start),
      text: `const ${DEFAULT_VAR} =${before}`,
    });
    edits.push({ start: last, end, text: `${after};` });
    return DEFAULT_VAR;
  }
  edits.push({ start, end: declaration.start, text: '' });
  if (ownName !== undefined) return ownName;
  // An anonymous function stays a declaration, so that it is hoisted and a cycle can call it.
  const at = endOf(FUNCTION_KEYWORD, declaration.start);
  edits.push({ start: at, end: at, text: ` ${DEFAULT_VAR}` });
  return DEFAULT_VAR;
}

function rewriteReference(node: AnyNode, ancestors: AnyNode[], binding: Binding): CodeEdit {
  const { start, end } = node;
  const parent = ancestors.at(-1);
  if (parent?.type === 'Property' && parent.shorthand) {
    return { start, end, text: bindingEdit(binding, `${dottedName(node) ?? ''}: `) };
  }
  const isCalled =
    (parent?.type === 'CallExpression' && parent.callee === node) ||
    (parent?.type === 'TaggedTemplateExpression' && parent.tag === node);
  if (!isCalled) return { start, end, text: bindingEdit(binding) };

  // The comma keeps the exports object from becoming `this`, and the semicolon keeps the
  // parenthesis from continuing the line before.
  const depth = ancestors.findLastIndex(({ type }) => type === 'ExpressionStatement');
  const opensStatement =
    ancestors[depth]?.start === start &&
    /Program|Block|SwitchCase/.test(ancestors[depth - 1]?.type ?? '');
  return { start, end, text: bindingEdit(binding, opensStatement ? ';(0, ' : '(0, ', ')') };
}
