import { wrapModule, type Binding, type Interface, type Linker, type Parsed } from './parsed';

export function read(binding: Binding, linker: Linker): string {
  if (typeof binding === 'string') return binding;
  const { from, name } = binding;
  const { variable, dependency, isStrict } = from;
  if (name === undefined) return variable;
  const format = name === 'default' ? linker.parsedOf(dependency)?.format : 'esm';
  if (format === 'esm') {
    return /^[a-z_$][\w$]*$/i.test(name)
      ? `${variable}.${name}`
      : `${variable}[${JSON.stringify(name)}]`;
  }
  return format === 'commonjs' && !isStrict ? `${variable}interop.default` : variable;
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
  { sources, stars, exports: own, taken }: Interface,
  body: string,
  linker: Linker,
): string {
  const parameter = (name: string) => (taken.includes(name) ? `__webpack_${name}__` : name);
  const exports = parameter('exports');
  const all = new Map(own);
  for (const from of stars) {
    for (const name of starNames(linker.parsedOf(from.dependency), linker)) {
      if (!all.has(name)) all.set(name, { from, name });
    }
  }

  const getters = [...all]
    .sort(([a], [b]) => (a < b ? -1 : 1))
    .map(([name, binding]) => `\n  [${JSON.stringify(name)}, () => ${read(binding, linker)}],`);
  const lines = [
    '"use strict";',
    `__webpack_require__.define(${exports}, [${getters.join('')}\n]);`,
  ];
  for (const from of sources) {
    const { variable: it, dependency, usesDefault } = from;
    lines.push(`var ${it} = __webpack_require__(${linker.idOf(dependency)});`);
    if (usesDefault && linker.parsedOf(dependency)?.format === 'commonjs') {
      lines.push(`var ${it}interop = ${it} && ${it}.__esModule ? ${it} : { default: ${it} };`);
    }
    // What CommonJS exports is known only once it has run.
    if (stars.includes(from)) lines.push(`__webpack_require__.reexport(${exports}, ${it});`);
  }
  return wrapModule([...lines, body].join('\n'), parameter('module'), exports);
}

function starNames(module: Parsed | undefined, linker: Linker, seen = new Set<Parsed>()): string[] {
  const { exports, stars } = module?.interface ?? {};
  if (!module || !exports || !stars || seen.has(module)) return [];
  seen.add(module);
  const inherited = stars.flatMap(({ dependency }) =>
    starNames(linker.parsedOf(dependency), linker, seen),
  );
  return [...[...exports.keys()].filter((name) => name !== 'default'), ...inherited];
}
