import {
  wrapModule,
  type Binding,
  type Dependency,
  type Interface,
  type Linker,
  type Source,
} from './parsed';

export function read(binding: Binding, linker: Linker): string {
  if (typeof binding === 'string') return binding;
  const { from, name } = binding;
  const { variable, dependency, isStrict } = from;
  if (name === undefined) {
    const format = linker.parsedOf(dependency)?.format;
    const isGivenOne = format === 'data' || (format === 'commonjs' && isStrict);
    return isGivenOne ? `${variable}namespace` : variable;
  }
  const format = name === 'default' ? linker.parsedOf(dependency)?.format : 'esm';
  if (format === 'esm') {
    return /^[a-z_$][\w$]*$/i.test(name)
      ? `${variable}.${name}`
      : `${variable}[${JSON.stringify(name)}]`;
  }
  return format === 'commonjs' && !isStrict ? `${variable}interop.default` : variable;
}

/** An expression for a module's namespace. Only a strict importer ignores CommonJS's `__esModule`. */
export function namespaceOf(dependency: Dependency, isStrict: boolean, linker: Linker): string {
  const format = linker.parsedOf(dependency)?.format;
  const trustsFlag = format === 'esm' || (format === 'commonjs' && !isStrict);
  return `__webpack_require__.namespace(${linker.idOf(dependency)}, ${String(trustsFlag)})`;
}

/** An edit's text that reads a binding. */
export function reading(binding: Binding, before = '', after = ''): (linker: Linker) => string {
  return (linker) => before + read(binding, linker) + after;
}

/**
 * Exports become getters that are defined before anything is imported, which is what makes cycles
 * work. Each use of an import reads the other module's getter afresh, which keeps bindings live.
 */
export function wrapEsModule(
  { sources, stars, exports: own, seesModule, anonymous }: Interface,
  body: string,
  linker: Linker,
): string {
  const exports = '__exports__';
  const all = new Map(own);
  const { found, ambiguous } = starExports(stars, linker, new Set());
  for (const [name, { from }] of found) {
    if (!all.has(name)) all.set(name, { from, name });
  }

  const getters = [...all]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, binding]) => `\n  [${JSON.stringify(name)}, () => ${read(binding, linker)}],`);
  const lines = [
    '"use strict";',
    `__webpack_require__.define(${exports}, [${getters.join('')}\n]);`,
  ];
  if (anonymous) lines.push(`Object.defineProperty(${anonymous}, "name", { value: "default" });`);
  for (const from of sources) {
    const { variable: it, dependency, names } = from;
    if (!from.isUsed && !stars.includes(from) && linker.maySkip(dependency)) continue;
    lines.push(`var ${it} = __webpack_require__(${linker.idOf(dependency)});`);
    if (names.has('default') && linker.parsedOf(dependency)?.format === 'commonjs') {
      lines.push(`var ${it}interop = ${it} && ${it}.__esModule ? ${it} : { default: ${it} };`);
    }
    if (names.has(undefined) && read({ from }, linker) !== it) {
      lines.push(`var ${it}namespace = ${namespaceOf(dependency, from.isStrict, linker)};`);
    }
    // What CommonJS exports is known only once it has run.
    if (stars.includes(from)) {
      lines.push(`__webpack_require__.reexport(${exports}, ${it}, ${JSON.stringify(ambiguous)});`);
    }
  }
  return wrapModule([...lines, body].join('\n'), seesModule ? 'module' : '__module__', exports);
}

interface StarExport {
  from: Source;
  /** The module that declares it, unless that one only passes it on. */
  owner?: Interface;
}

/** What `export *` brings. A name that two modules declare is ambiguous, and is left out. */
function starExports(stars: Source[], linker: Linker, seen: Set<Interface>) {
  const found = new Map<string, StarExport>();
  const ambiguous: string[] = [];
  for (const from of stars) {
    const module = linker.parsedOf(from.dependency)?.interface;
    if (!module || seen.has(module)) continue;
    const offered = starExports(module.stars, linker, seen.add(module)).found;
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
