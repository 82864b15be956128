/** What the parser needs to know of a JavaScript module besides its code. */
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
  /** Its position in the code. Module ids are given in this order. */
  offset: number;
  split?: SplitPoint;
  /** The request stands in a `try`, so a missing module is only a warning. */
  optional?: boolean;
  attributes?: Record<string, unknown>;
}

/** A module that this one imports, and the variable that holds its exports. */
export interface ImportedModule {
  dependency: Dependency;
  variable: string;
  /** The importer is a strict ES module: its default import of CommonJS is all of `module.exports`. */
  isStrict: boolean;
  isUsed?: boolean;
  /** The exports that are used by name. `undefined` stands for its namespace as a value. */
  usedNames: Set<string | undefined>;
}

/** A variable of this module, or an export of another. Without a name, its whole namespace. */
export type Binding = string | { from: ImportedModule; name?: string };

/** What an ES module imports and exports. It holds no syntax tree, so those can be freed early. */
export interface EsModuleInfo {
  imports: ImportedModule[];
  /** The modules of `export * from`. */
  starImports: ImportedModule[];
  exports: Map<string, Binding>;
  /** Whether its code can use `module`: not in a strict ES module, nor if it declares that name. */
  getsModule: boolean;
  /** The variable of a default export that is a function declaration without a name. */
  anonymousDefault?: string;
}

/** What a module's code cannot know until the whole graph is there. */
export interface Linker {
  /** The module's id as code. For a missing module, code that throws. */
  idOf(dependency: Dependency): string;
  parsedOf(dependency: Dependency): ParsedModule | undefined;
  /** Whether the module need not run if none of its exports is used. */
  maySkip(dependency: Dependency): boolean;
  /** The chunk's id as code, or `null` if all its modules are already loaded. */
  chunkOf(split: SplitPoint): string;
}

/** A module of any type, parsed: what it depends on, and how to render its code. */
export interface ParsedModule {
  format: 'esm' | 'commonjs' | 'data';
  dependencies: Dependency[];
  splits: SplitPoint[];
  esModule?: EsModuleInfo;
  warnings: string[];
  /** The module as a function of `module`, `exports` and `__webpack_require__`. */
  render(linker: Linker): string;
}

/** Replaces a stretch of the source. Edits never overlap. */
export interface CodeEdit {
  start: number;
  end: number;
  text: string | ((linker: Linker) => string);
}

export function applyEdits(source: string, edits: CodeEdit[], linker: Linker): string {
  let code = '';
  let position = 0;
  const inOrder = edits.toSorted((a, b) => a.start - b.start || a.end - b.end);
  for (const { start, end, text } of inOrder) {
    code += source.slice(position, start) + (typeof text === 'string' ? text : text(linker));
    position = end;
  }
  return code + source.slice(position);
}

/** A module whose whole code is one exported expression. */
export function dataModule(
  expression: string,
  format: ParsedModule['format'] = 'data',
): ParsedModule {
  const render = () => wrapModule(`module.exports = ${expression};`);
  return { format, dependencies: [], splits: [], warnings: [], render };
}

export function wrapModule(body: string, module = 'module', exports = 'exports'): string {
  return `function (${module}, ${exports}, __webpack_require__) {\n${body.replace(/\n$/, '')}\n}`;
}
