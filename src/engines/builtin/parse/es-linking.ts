import {
  wrapModule,
  type Binding,
  type Dependency,
  type EsModuleInfo,
  type Linker,
  type ImportedModule,
} from './parsed';

/** The code that reads a binding. How an import is read depends on the other module's format. */
function bindingCode(binding: Binding, linker: Linker): string {
  if (typeof binding === 'string') return binding;
  const { from, name } = binding;
  const { variable, dependency, isStrict } = from;
  if (name === undefined) {
    const format = linker.parsedOf(dependency)?.format;
    const needsNamespaceObject = format === 'data' || (format === 'commonjs' && isStrict);
    return needsNamespaceObject ? `${variable}namespace` : variable;
  }
  const format = name === 'default' ? linker.parsedOf(dependency)?.format : 'esm';
  if (format === 'esm') {
    return /^[a-z_$][\w$]*$/i.test(name)
      ? `${variable}.${name}`
      : `${variable}[${JSON.stringify(name)}]`;
  }
  return format === 'commonjs' && !isStrict ? `${variable}interop.default` : variable;
}

/** The code for a module's namespace object. Only a strict importer ignores `__esModule` in CommonJS. */
export function namespaceCode(dependency: Dependency, isStrict: boolean, linker: Linker): string {
  const format = linker.parsedOf(dependency)?.format;
  const trustsEsModuleFlag = format === 'esm' || (format === 'commonjs' && !isStrict);
  return `__webpack_require__.namespace(${linker.idOf(dependency)}, ${String(trustsEsModuleFlag)})`;
}

export function bindingEdit(binding: Binding, before = '', after = ''): (linker: Linker) => string {
  return (linker) => before + bindingCode(binding, linker) + after;
}

/**
 * Wraps an ES module's body in a function. Exports become getters, defined before any import runs,
 * so cycles work. Each use of an import calls the getter, so bindings are live.
 */
export function wrapEsModule(
  { imports, starImports, exports: ownExports, getsModule, anonymousDefault }: EsModuleInfo,
  body: string,
  linker: Linker,
): string {
  const exports = '__exports__';
  const allExports = new Map(ownExports);
  const { found, ambiguous } = resolveStarExports(starImports, linker, new Set());
  for (const [name, { from }] of found) {
    if (!allExports.has(name)) allExports.set(name, { from, name });
  }

  const getters = [...allExports]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(
      ([name, binding]) => `\n  [${JSON.stringify(name)}, () => ${bindingCode(binding, linker)}],`,
    );
  const lines = [
    '"use strict";',
    `__webpack_require__.define(${exports}, [${getters.join('')}\n]);`,
  ];
  if (anonymousDefault) {
    lines.push(`Object.defineProperty(${anonymousDefault}, "name", { value: "default" });`);
  }
  for (const from of imports) {
    const { variable: it, dependency, usedNames } = from;
    if (!from.isUsed && !starImports.includes(from) && linker.maySkip(dependency)) continue;
    lines.push(`var ${it} = __webpack_require__(${linker.idOf(dependency)});`);
    if (usedNames.has('default') && linker.parsedOf(dependency)?.format === 'commonjs') {
      lines.push(`var ${it}interop = ${it} && ${it}.__esModule ? ${it} : { default: ${it} };`);
    }
    if (usedNames.has(undefined) && bindingCode({ from }, linker) !== it) {
      lines.push(`var ${it}namespace = ${namespaceCode(dependency, from.isStrict, linker)};`);
    }
    // What CommonJS exports is known only once it has run.
    if (starImports.includes(from)) {
      lines.push(`__webpack_require__.reexport(${exports}, ${it}, ${JSON.stringify(ambiguous)});`);
    }
  }
  return wrapModule([...lines, body].join('\n'), getsModule ? 'module' : '__module__', exports);
}

interface StarExport {
  from: ImportedModule;
  /** The module that declares the name. Absent if that module only re-exports it. */
  owner?: EsModuleInfo;
}

/** What `export *` brings. A name that two modules declare is ambiguous, and is left out. */
function resolveStarExports(stars: ImportedModule[], linker: Linker, seen: Set<EsModuleInfo>) {
  const found = new Map<string, StarExport>();
  const ambiguous: string[] = [];
  for (const from of stars) {
    const module = linker.parsedOf(from.dependency)?.esModule;
    if (!module || seen.has(module)) continue;
    seen.add(module);
    const offered = resolveStarExports(module.starImports, linker, seen).found;
    for (const [name, binding] of module.exports) {
      offered.set(name, { from, owner: typeof binding === 'string' ? module : undefined });
    }
    for (const [name, { owner }] of offered) {
      const first = found.get(name);
      if (!first) found.set(name, { from, owner });
      else if (first.owner && owner) ambiguous.push(name);
    }
  }
  for (const name of ['default', ...ambiguous]) found.delete(name);
  return { found, ambiguous };
}
