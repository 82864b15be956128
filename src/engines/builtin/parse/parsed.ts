export interface ScriptInfo {
  /** One of the `javascript/*` types. */
  type: string;
  file: string;
  query: string;
  fragment: string;
  layer?: string;
  /** What `process.env.NODE_ENV` is replaced with. */
  nodeEnv?: string;
  target: 'web' | 'node';
}

/** A place where the bundle is split: an `import()` or a `require.ensure`. */
export interface SplitPoint {
  name?: string;
  /** The `require.ensure` whose callback holds this one. */
  parent?: SplitPoint;
}

export interface Dependency {
  request: string;
  category: 'esm' | 'commonjs' | 'url';
  /** Where the code has it, which orders the modules' numbers. */
  offset: number;
  split?: SplitPoint;
  /** It stands in a `try`, so the code is ready for it to be missing. */
  optional?: boolean;
  attributes?: Record<string, unknown>;
}

/** A module that this one imports, and the variable that holds its exports. */
export interface Source {
  dependency: Dependency;
  variable: string;
  /** A strict ES module takes all of `module.exports` as the default export of CommonJS. */
  isStrict: boolean;
  isUsed?: boolean;
  /** The exports that are used by name. `undefined` stands for its namespace as a value. */
  names: Set<string | undefined>;
}

/** A variable of this module, or an export of another. Without a name, its whole namespace. */
export type Binding = string | { from: Source; name?: string };

/** What an ES module imports and exports. It holds no syntax tree, so those can be freed early. */
export interface Interface {
  sources: Source[];
  stars: Source[];
  exports: Map<string, Binding>;
  /** Whether the bundle gives it `module`: not if it is strict, or declares that name itself. */
  seesModule: boolean;
  /** The variable of a default export that is a function declaration without a name. */
  anonymous?: string;
}

/** What a module's code cannot know until the whole graph is there. */
export interface Linker {
  /** An expression for the module's number. If it is missing, one that throws. */
  idOf(dependency: Dependency): string;
  parsedOf(dependency: Dependency): Parsed | undefined;
  /** Whether the module need not run if none of its exports is used. */
  maySkip(dependency: Dependency): boolean;
  /** An expression for the chunk's file, or `null` if all its modules are already loaded. */
  chunkOf(split: SplitPoint): string;
}

/** Step three's result, for every type of module. */
export interface Parsed {
  format: 'esm' | 'commonjs' | 'data';
  dependencies: Dependency[];
  splits: SplitPoint[];
  /** Of an ES module. */
  interface?: Interface;
  warnings: string[];
  /** The module as a function of `module`, `exports` and `__webpack_require__`. */
  render(linker: Linker): string;
}

/** Replaces a stretch of the source. Edits never overlap. */
export interface Edit {
  start: number;
  end: number;
  text: string | ((linker: Linker) => string);
}

export function applyEdits(source: string, edits: Edit[], linker: Linker): string {
  let code = '';
  let position = 0;
  for (const { start, end, text } of [...edits].sort(
    (a, b) => a.start - b.start || a.end - b.end,
  )) {
    code += source.slice(position, start) + (typeof text === 'string' ? text : text(linker));
    position = end;
  }
  return code + source.slice(position);
}

/** A module whose whole code is one exported expression. */
export function dataModule(expression: string, format: Parsed['format'] = 'data'): Parsed {
  const render = () => wrapModule(`module.exports = ${expression};`);
  return { format, dependencies: [], splits: [], warnings: [], render };
}

export function wrapModule(body: string, module = 'module', exports = 'exports'): string {
  return `function (${module}, ${exports}, __webpack_require__) {\n${body.replace(/\n$/, '')}\n}`;
}
