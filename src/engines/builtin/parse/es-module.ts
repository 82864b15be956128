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
import { reading } from './es-linking';
import type { Binding, Edit, Interface, Source } from './parsed';
import type { Uses } from './requests';

const DEFAULT = '__WEBPACK_DEFAULT_EXPORT__';
const GAP = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`;
const EXPORT_DEFAULT = new RegExp(`^export${GAP}default`);
const FUNCTION_KEYWORD = new RegExp(`^(async${GAP})?function${GAP}\\*?`);

const nameOf = (node: Identifier | Literal) =>
  node.type === 'Identifier' ? node.name : String(node.value);

/** Takes the `import` and `export` syntax out of a module, and says what it stood for. */
export function readEsModule(
  source: string,
  program: Program,
  scopes: ScopeManager,
  uses: Uses,
  isStrict: boolean,
): { interface: Interface; edits: Edit[] } {
  const sources = new Map<string, Source>();
  const imports = new Map<string, Exclude<Binding, string>>();
  const exports = new Map<string, Binding>();
  const stars: Source[] = [];
  const edits: Edit[] = [];

  const sourceOf = (literal: Literal, given: ImportAttribute[]): Source => {
    const request = String(literal.value);
    const attributes = Object.fromEntries(
      given.map(({ key, value }) => [nameOf(key), value.value]),
    );
    const known = sources.get(request) ?? {
      dependency: { request, category: 'esm', offset: literal.start, attributes },
      variable: `__import${sources.size}__`,
      isStrict,
    };
    sources.set(request, known);
    return known;
  };
  const imported = (from: Source, name?: string) => {
    from.usesDefault ||= name === 'default';
    return { from, name };
  };

  program.body.forEach((node, index) => {
    if (node.type === 'ExportDefaultDeclaration') {
      return void exports.set('default', exportDefault(source, node, edits));
    }
    if (node.type === 'ExportNamedDeclaration' && node.declaration) {
      const declared = scopes.getDeclaredVariables(node.declaration as never);
      for (const { name, scope } of declared) if (scope.type === 'module') exports.set(name, name);
      return void edits.push({ start: node.start, end: node.declaration.start, text: '' });
    }

    if (node.type === 'ImportDeclaration') {
      const from = sourceOf(node.source, node.attributes);
      for (const it of node.specifiers) {
        const name = it.type === 'ImportSpecifier' ? nameOf(it.imported) : 'default';
        imports.set(
          it.local.name,
          imported(from, it.type === 'ImportNamespaceSpecifier' ? undefined : name),
        );
      }
    } else if (node.type === 'ExportAllDeclaration') {
      const from = sourceOf(node.source, node.attributes);
      if (node.exported) exports.set(nameOf(node.exported), imported(from));
      else stars.push(from);
    } else if (node.type === 'ExportNamedDeclaration') {
      const from = node.source && sourceOf(node.source, node.attributes);
      for (const { local, exported } of node.specifiers) {
        exports.set(nameOf(exported), from ? imported(from, nameOf(local)) : nameOf(local));
      }
    } else return;
    // The statement goes, and its neighbours must not run together.
    const previous = program.body[index - 1];
    edits.push({
      start: node.start,
      end: node.end,
      text: previous && source[previous.end - 1] !== ';' ? ';' : '',
    });
  });

  for (const [name, binding] of exports) {
    if (typeof binding === 'string') exports.set(name, imports.get(binding) ?? binding);
  }
  const variables = scopes.scopes.find(({ type }) => type === 'module')?.set;
  for (const [local, binding] of imports) {
    for (const { identifier } of variables?.get(local)?.references ?? []) {
      const above = uses.get(identifier);
      const parent = above?.at(-1);
      if (!above || !parent) continue;
      const isDefaultMember =
        binding.name === undefined && dottedName(parent) === `${local}.default`;
      edits.push(
        isDefaultMember
          ? rewriteUse(parent, above.slice(0, -1), imported(binding.from, 'default'))
          : rewriteUse(identifier as AnyNode, above, binding),
      );
    }
  }
  const taken = ['module', 'exports'].filter((name) => variables?.has(name));
  return { interface: { sources: [...sources.values()], stars, exports, taken }, edits };
}

/** Gives the variable that holds the default export. */
function exportDefault(source: string, node: ExportDefaultDeclaration, edits: Edit[]): string {
  const { start, end, declaration } = node;
  const isDeclaration =
    declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
  const ownName = isDeclaration ? declaration.id?.name : undefined;
  const endOf = (pattern: RegExp, from: number) =>
    from + (pattern.exec(source.slice(from, end))?.[0].length ?? 0);

  if (ownName === undefined && declaration.type !== 'FunctionDeclaration') {
    edits.push({ start, end: endOf(EXPORT_DEFAULT, start), text: `const ${DEFAULT} =` });
    if (isDeclaration) edits.push({ start: end, end, text: ';' });
    return DEFAULT;
  }
  edits.push({ start, end: declaration.start, text: '' });
  if (ownName !== undefined) return ownName;
  // It stays a declaration, so that it is hoisted for a cycle to call.
  const at = endOf(FUNCTION_KEYWORD, declaration.start);
  edits.push({ start: at, end: at, text: ` ${DEFAULT}` });
  return DEFAULT;
}

function rewriteUse(node: AnyNode, above: AnyNode[], binding: Binding): Edit {
  const { start, end } = node;
  const parent = above.at(-1);
  if (parent?.type === 'Property' && parent.shorthand) {
    return { start, end, text: reading(binding, `${dottedName(node) ?? ''}: `) };
  }
  const isCalled =
    (parent?.type === 'CallExpression' && parent.callee === node) ||
    (parent?.type === 'TaggedTemplateExpression' && parent.tag === node);
  if (!isCalled) return { start, end, text: reading(binding) };

  // The comma keeps the exports object from becoming `this`, and the semicolon keeps the
  // parenthesis from continuing the line before.
  const depth = above.findLastIndex(({ type }) => type === 'ExpressionStatement');
  const opensStatement =
    above[depth]?.start === start && /Program|Block|SwitchCase/.test(above[depth - 1]?.type ?? '');
  return { start, end, text: reading(binding, opensStatement ? ';(0, ' : '(0, ', ')') };
}
