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
    const key = given.length > 0 ? request + JSON.stringify(attributes) : request;
    const known = sources.get(key) ?? {
      dependency: { request, category: 'esm', offset: literal.start, attributes },
      variable: `__import${sources.size}__`,
      isStrict,
      names: new Set(),
    };
    sources.set(key, known);
    return known;
  };
  const used = <T extends { from: Source; name?: string }>(binding: T) => {
    binding.from.isUsed = true;
    binding.from.names.add(binding.name);
    return binding;
  };
  let anonymous: string | undefined;

  program.body.forEach((node, index) => {
    if (node.type === 'ExportDefaultDeclaration') {
      const { declaration } = node;
      if (declaration.type === 'FunctionDeclaration' && !declaration.id) anonymous = DEFAULT;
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
        imports.set(it.local.name, {
          from,
          name: it.type === 'ImportNamespaceSpecifier' ? undefined : name,
        });
      }
    } else if (node.type === 'ExportAllDeclaration') {
      const from = sourceOf(node.source, node.attributes);
      if (node.exported) exports.set(nameOf(node.exported), { from });
      else stars.push(from);
    } else if (node.type === 'ExportNamedDeclaration') {
      const from = node.source && sourceOf(node.source, node.attributes);
      for (const { local, exported } of node.specifiers) {
        exports.set(nameOf(exported), from ? { from, name: nameOf(local) } : nameOf(local));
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
    const foreign = typeof binding === 'string' ? imports.get(binding) : binding;
    if (foreign) exports.set(name, used(foreign));
  }
  const variables = scopes.scopes.find(({ type }) => type === 'module')?.set;
  for (const [local, binding] of imports) {
    for (const { identifier } of variables?.get(local)?.references ?? []) {
      const above = uses.get(identifier);
      const parent = above?.at(-1);
      if (!above || !parent) continue;
      const { from, name } = binding;
      if (name === undefined && dottedName(parent) === `${local}.default`) {
        edits.push(rewriteUse(parent, above.slice(0, -1), used({ from, name: 'default' })));
      } else if (name === undefined && dottedName(parent)) {
        // Any other member is read from the exports themselves, which need no namespace for that.
        from.isUsed = true;
        edits.push(rewriteUse(identifier as AnyNode, above, from.variable));
      } else edits.push(rewriteUse(identifier as AnyNode, above, used(binding)));
    }
  }
  const seesModule = !isStrict && !variables?.has('module');
  return {
    interface: { sources: [...sources.values()], stars, exports, seesModule, anonymous },
    edits,
  };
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
    // As the value of a property, a function or class without a name is named after it.
    const [before, after] = /Function|Class/.test(declaration.type)
      ? [' { default:', ' }.default']
      : ['', ''];
    const last = source[end - 1] === ';' ? end - 1 : end;
    edits.push({ start, end: endOf(EXPORT_DEFAULT, start), text: `const ${DEFAULT} =${before}` });
    edits.push({ start: last, end, text: `${after};` });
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
