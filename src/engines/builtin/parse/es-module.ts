import type { AnyNode, ExportDefaultDeclaration, Identifier, Literal, Program } from 'acorn';
import type { ScopeManager } from 'eslint-scope';
import { dottedName } from '../../../request/literal';
import { wrapModule, type Dependency, type Edit, type Linker, type Parsed } from './parsed';
import type { Uses } from './requests';

/** A module that this one imports, and the variable that holds its exports. */
interface Source {
  dependency: Dependency;
  variable: string;
  usesDefault?: boolean;
}

type Expression = (linker: Linker) => string;

const DEFAULT = '__WEBPACK_DEFAULT_EXPORT__';
const GAP = String.raw`(?:\s|/\*[^]*?\*/|//.*)*`;
const EXPORT_DEFAULT = new RegExp(`^export${GAP}default`);
const FUNCTION_KEYWORD = new RegExp(`^(async${GAP})?function${GAP}\\*?`);

const nameOf = (node: Identifier | Literal) =>
  node.type === 'Identifier' ? node.name : String(node.value);
const member = (object: string, name: string) =>
  /^[a-z_$][\w$]*$/i.test(name) ? `${object}.${name}` : `${object}[${JSON.stringify(name)}]`;

/**
 * Turns an ES module into a function, as webpack does. Exports become getters that are defined
 * before anything is imported, which is what makes cycles work. Each use of an import reads the
 * other module's getter afresh, which is what keeps bindings live.
 */
export function rewriteEsModule(
  source: string,
  program: Program,
  scopes: ScopeManager,
  uses: Uses,
  isStrict: boolean,
) {
  const sources = new Map<string, Source>();
  const imports = new Map<string, { from: Source; name?: string }>();
  const getters = new Map<string, Expression>();
  const stars: Source[] = [];
  const edits: Edit[] = [];
  const declared = (node: AnyNode) => scopes.getDeclaredVariables(node as never);

  function sourceOf(
    literal: Literal,
    attributes: { key: Identifier | Literal; value: Literal }[],
  ): Source {
    const request = String(literal.value);
    const given = Object.fromEntries(
      attributes.map(({ key, value }) => [nameOf(key), value.value]),
    );
    const known = sources.get(request) ?? {
      dependency: { request, category: 'esm', offset: literal.start, attributes: given },
      variable: `__import${sources.size}__`,
    };
    sources.set(request, known);
    return known;
  }

  /** Without a name, the whole namespace. */
  function read(from: Source, name?: string): Expression {
    if (name !== 'default')
      return () => (name === undefined ? from.variable : member(from.variable, name));
    from.usesDefault = true;
    return (linker) => {
      const format = linker.parsedOf(from.dependency)?.format;
      if (format === 'esm') return `${from.variable}.default`;
      return format === 'commonjs' && !isStrict ? `${from.variable}interop.default` : from.variable;
    };
  }

  function exportDefault(node: ExportDefaultDeclaration): void {
    const { declaration } = node;
    const keywordsEnd =
      node.start +
      (EXPORT_DEFAULT.exec(source.slice(node.start, declaration.start))?.[0].length ?? 0);
    const isDeclaration =
      declaration.type === 'FunctionDeclaration' || declaration.type === 'ClassDeclaration';
    const ownName = isDeclaration ? declaration.id?.name : undefined;
    getters.set('default', () => ownName ?? DEFAULT);
    if (ownName === undefined && declaration.type !== 'FunctionDeclaration') {
      edits.push({ start: node.start, end: keywordsEnd, text: `const ${DEFAULT} =` });
      if (isDeclaration) edits.push({ start: node.end, end: node.end, text: ';' });
      return;
    }
    edits.push({ start: node.start, end: declaration.start, text: '' });
    if (ownName !== undefined) return;
    // It stays a declaration, so that it is hoisted for a cycle to call.
    const at =
      declaration.start +
      (FUNCTION_KEYWORD.exec(source.slice(declaration.start, declaration.end))?.[0].length ?? 0);
    edits.push({ start: at, end: at, text: ` ${DEFAULT}` });
  }

  program.body.forEach((node, index) => {
    const remove = () => {
      // Its neighbours must not run together.
      const previous = program.body[index - 1];
      edits.push({
        start: node.start,
        end: node.end,
        text: previous && source[previous.end - 1] !== ';' ? ';' : '',
      });
    };
    if (node.type === 'ImportDeclaration') {
      const from = sourceOf(node.source, node.attributes);
      for (const specifier of node.specifiers) {
        const name = specifier.type === 'ImportSpecifier' ? nameOf(specifier.imported) : 'default';
        imports.set(specifier.local.name, {
          from,
          name: specifier.type === 'ImportNamespaceSpecifier' ? undefined : name,
        });
      }
      remove();
    } else if (node.type === 'ExportAllDeclaration') {
      const from = sourceOf(node.source, node.attributes);
      if (node.exported) getters.set(nameOf(node.exported), read(from));
      else stars.push(from);
      remove();
    } else if (node.type === 'ExportDefaultDeclaration') {
      exportDefault(node);
    } else if (node.type === 'ExportNamedDeclaration' && node.declaration) {
      const names = declared(node.declaration).filter(({ scope }) => scope.type === 'module');
      for (const { name } of names) getters.set(name, () => name);
      edits.push({ start: node.start, end: node.declaration.start, text: '' });
    } else if (node.type === 'ExportNamedDeclaration') {
      const from = node.source && sourceOf(node.source, node.attributes);
      for (const specifier of node.specifiers) {
        const local = nameOf(specifier.local);
        const exported = (linker: Linker) => bindings.get(local)?.(linker) ?? local;
        getters.set(nameOf(specifier.exported), from ? read(from, local) : exported);
      }
      remove();
    }
  });

  const bindings = new Map(
    [...imports].map(([local, { from, name }]) => [local, read(from, name)]),
  );
  const topLevel = scopes.scopes.find(({ type }) => type === 'module');
  for (const [local, { from, name }] of imports) {
    for (const { identifier } of topLevel?.set.get(local)?.references ?? []) {
      const above = uses.get(identifier);
      const parent = above?.at(-1);
      if (!above || !parent) continue;
      const isDefaultMember = name === undefined && dottedName(parent) === `${local}.default`;
      edits.push(
        isDefaultMember
          ? rewriteUse(parent, above.slice(0, -1), read(from, 'default'))
          : rewriteUse(identifier as AnyNode, above, read(from, name)),
      );
    }
  }

  function wrap(body: string, linker: Linker): string {
    const [module, exports] = ['module', 'exports'].map((name) =>
      topLevel?.set.has(name) ? `__webpack_${name}__` : name,
    );
    const all = new Map(getters);
    for (const from of stars) {
      for (const name of starNames(linker.parsedOf(from.dependency), linker)) {
        if (!all.has(name)) all.set(name, read(from, name));
      }
    }
    const definitions = [...all].map(
      ([name, value]) => `\n  [${JSON.stringify(name)}, () => ${value(linker)}],`,
    );
    const lines = [
      '"use strict";',
      `__webpack_require__.define(${exports ?? ''}, [${definitions.join('')}\n]);`,
    ];
    for (const from of sources.values()) {
      const { variable, dependency, usesDefault } = from;
      lines.push(`var ${variable} = __webpack_require__(${linker.idOf(dependency)});`);
      if (usesDefault && linker.parsedOf(dependency)?.format === 'commonjs') {
        lines.push(
          `var ${variable}interop = ${variable} && ${variable}.__esModule ? ${variable} : { default: ${variable} };`,
        );
      }
      // What CommonJS exports is known only once it has run.
      if (stars.includes(from))
        lines.push(`__webpack_require__.reexport(${exports ?? ''}, ${variable});`);
    }
    return wrapModule([...lines, body].join('\n'), module, exports);
  }

  return {
    edits,
    wrap,
    dependencies: [...sources.values()].map(({ dependency }) => dependency),
    exports: { names: [...getters.keys()], stars: stars.map(({ dependency }) => dependency) },
  };
}

function rewriteUse(node: AnyNode, above: AnyNode[], value: Expression): Edit {
  const { start, end } = node;
  const parent = above.at(-1);
  if (parent?.type === 'Property' && parent.shorthand) {
    return { start, end, text: (linker) => `${dottedName(node) ?? ''}: ${value(linker)}` };
  }
  const isCalled =
    (parent?.type === 'CallExpression' && parent.callee === node) ||
    (parent?.type === 'TaggedTemplateExpression' && parent.tag === node);
  if (!isCalled) return { start, end, text: value };

  // The comma keeps the exports object from becoming `this`, and the semicolon keeps the
  // parenthesis from continuing the line before.
  const depth = above.findLastIndex(({ type }) => type === 'ExpressionStatement');
  const opensStatement =
    above[depth]?.start === start && /Program|Block|SwitchCase/.test(above[depth - 1]?.type ?? '');
  return { start, end, text: (linker) => `${opensStatement ? ';' : ''}(0, ${value(linker)})` };
}

function starNames(module: Parsed | undefined, linker: Linker, seen = new Set<Parsed>()): string[] {
  if (!module?.exports || seen.has(module)) return [];
  seen.add(module);
  const inherited = module.exports.stars.flatMap((star) =>
    starNames(linker.parsedOf(star), linker, seen),
  );
  return [...module.exports.names.filter((name) => name !== 'default'), ...inherited];
}
