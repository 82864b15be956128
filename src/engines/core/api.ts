// The compiler API that we touch, as webpack 4, webpack 5 and Rspack share it. webpack's own typings
// describe one version only, and hide members that have been stable for years.
import type { LoaderItem } from '../chain';
import type { InputFileSystem } from '../input-files';
import type { Subject } from '../rules/rule';

export type Done<T = unknown> = (error?: Error | null, result?: T) => void;
type Tap = string | { name: string; stage?: number };

/** A listener as its hook keeps it. */
export interface TapEntry {
  name: string;
  type: 'sync' | 'async' | 'promise';
  fn: (...args: unknown[]) => unknown;
}

export interface Hook<Args extends unknown[] = []> {
  taps: TapEntry[];
  tap(tap: Tap, listener: (...args: Args) => unknown): void;
  tapAsync(tap: Tap, listener: (...args: [...Args, Done]) => void): void;
  call(...args: Args): void;
  callAsync(...args: [...Args, Done]): void;
}

/** Tap options that put our listener before, or after, those of all plugins. */
export const FIRST = { name: 'LoaderChain', stage: -1e9 };
export const LAST = { name: 'LoaderChain', stage: 1e9 };

/** A promise for work that reports to a Node-style callback. */
export function settled<T>(start: (done: Done<T>) => void): Promise<T> {
  return new Promise((resolve, reject) => {
    start((error, result) => (error ? reject(error) : resolve(result as T)));
  });
}

export interface Stats {
  compilation: Compilation;
}

export interface Runnable {
  run(done: Done<Stats | { stats: Stats[] }>): void;
  close?(done: Done): void;
}

export interface MultiCompiler extends Runnable {
  compilers: Compiler[];
}

export interface Compiler extends Runnable {
  name?: string;
  context: string;
  outputPath: string;
  options: {
    module: { rules?: unknown[]; defaultRules?: unknown[]; noParse?: unknown };
    resolve: { plugins?: unknown[]; alias?: unknown; fallback?: unknown };
    plugins?: unknown[];
    target?: unknown;
    externals?: unknown;
    optimization?: unknown;
    experiments?: unknown;
    resolveLoader: { modules?: unknown };
  };
  inputFileSystem: InputFileSystem;
  hooks: {
    normalModuleFactory: Hook<[Factory]>;
    beforeRun: Hook<[Compiler]>;
    run: Hook<[Compiler]>;
    beforeCompile: Hook<[CompilationParams]>;
    compile: Hook<[CompilationParams]>;
    compilation: Hook<[Compilation, CompilationParams]>;
    make: Hook<[Compilation]>;
    finishMake?: Hook<[Compilation]>;
    afterEmit: Hook<[Compilation]>;
  };
  isChild(): boolean;
  compile(done: Done<Compilation>): void;
  newCompilationParams(): CompilationParams;
  newCompilation(params: CompilationParams): Compilation;
}

export interface CompilationParams {
  normalModuleFactory: Factory;
}

export interface Compilation {
  compiler: Compiler;
  modules: Iterable<Module>;
  chunks: Iterable<Chunk>;
  children: Compilation[];
  assets: Record<string, Source & { size(): number }>;
  errors: BuildError[];
  warnings: BuildError[];
  dependencyFactories: Map<unknown, Factory>;
  hooks: {
    buildModule: Hook<[Module]>;
    succeedModule: Hook<[Module]>;
    finishModules: Hook<[Iterable<Module>]>;
    rebuildModule: Hook<[Module]>;
    seal: Hook;
    optimizeDependencies: Hook;
    optimizeChunkModules: Hook;
    processAssets?: Hook;
    optimizeChunkAssets?: Hook;
    optimizeCodeGeneration?: Hook;
  };
  getPath(template: string, data: object): string;
  getAsset?(name: string): { info: Record<string, unknown> } | undefined;
  getErrors?(): BuildError[];
  getWarnings?(): BuildError[];
  rebuildModule(module: Module, done: Done<Module>): void;
  finish(done: Done): void;
  seal(done: Done): void;
}

export interface Chunk {
  id: string | number | null;
  name?: string | null;
  files: Iterable<string>;
  canBeInitial(): boolean;
}

export interface Source {
  source(): string | Buffer;
}

export interface Block {
  dependencies: Dependency[];
  blocks: Block[];
}

export interface Module extends Block {
  type: string;
  context?: string | null;
  layer?: string | null;
  resolveOptions?: unknown;
  /** Only a module that is made from a file has a resource and loaders. */
  resource?: string;
  loaders?: LoaderItem[];
  request?: string;
  rawRequest?: string;
  error?: BuildError | null;
  errors?: BuildError[];
  /** Of a module that was made by concatenating others. */
  modules?: Module[];
  useSourceMap?: boolean;
  /** With `experiments.threads`: its rule asks for its loaders to run in a worker thread. */
  threads?: boolean;
  buildInfo?: { assets?: object; fileDependencies?: Iterable<string> };
  identifier(): string;
  nameForCondition?(): string | null;
  originalSource?(): Source | null;
  getErrors?(): Iterable<BuildError> | undefined;
  size(): number;
}

export interface Dependency {
  type?: string;
  category?: string;
  request?: string;
  optional?: boolean;
  attributes?: Record<string, string>;
  getContext?(): string | undefined;
  getResourceIdentifier(): string | null;
}

export interface BuildError {
  name?: string;
  message?: string;
  error?: unknown;
  file?: string;
  module?: Module;
  /** The first releases of Rspack 1.4 have this in the place of `module`. */
  moduleIdentifier?: string;
}

export interface CreateData {
  context: string;
  contextInfo: { issuer?: string; issuerLayer?: string | null; compiler?: string };
  resolveOptions?: unknown;
  dependencies: Dependency[];
}

export interface Effect {
  type: string;
  value: unknown;
  /** Version 4. Version 5 has it in `type`: `use-pre`. */
  enforce?: 'pre' | 'post';
}

/** What `afterResolve` is given. Version 4 has the members of `createData` at the top. */
export interface ResolveData {
  dependencies: Dependency[];
  createData?: { loaders?: LoaderItem[]; rawRequest?: string };
  loaders?: LoaderItem[];
  rawRequest?: string;
}

export interface Factory {
  /** Only the factory of normal modules has the members below `create`. */
  create(data: CreateData, done: Done<Module | { module?: Module }>): void;
  ruleSet?: {
    references: Map<string, unknown> | Record<string, unknown>;
    exec(subject: Subject): Effect[];
  };
  hooks: { afterResolve: Hook<[ResolveData]> };
  getParser(type: string): unknown;
  getResolver(
    type: 'normal',
    options: object,
  ): {
    resolve(
      info: object,
      from: string,
      request: string,
      log: object,
      done: Done<string | false>,
    ): void;
  };
}
