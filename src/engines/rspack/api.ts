// The parts of Rspack that we touch, as versions 1 and 2 have them. Much is as in webpack.
import type * as webpack from '../core/api';
import type { Done, Hook, Runnable } from '../core/api';
import type { Config } from '../engine';
import type { RunnerContext } from '../recorder/watch-calls';

export interface Rspack {
  (config: Config | Config[]): Compiler | (Runnable & { compilers: Compiler[] });
  rspackVersion: string;
  node: { NodeEnvironmentPlugin: { prototype: { apply: (compiler: Compiler) => void } } };
  EntryOptionPlugin: {
    applyEntryOption(compiler: Compiler, context: string, entry: () => Promise<Entries>): void;
  };
  NormalModule: {
    getCompilationHooks(compilation: Compilation): { loader: Hook<[RunnerContext, Module]> };
  };
}

export type Entries = Record<string, { import?: string[]; layer?: string }>;

export interface Compiler extends webpack.Compiler {
  options: webpack.Compiler['options'] &
    Config & {
      entry: Entries | (() => Promise<Entries>);
      experiments: Config;
      optimization: Config;
    };
  hooks: webpack.Compiler['hooks'] & {
    afterEnvironment: Hook;
    entryOption: Hook;
    thisCompilation: Hook<[Compilation]>;
    finishMake: Hook<[Compilation]>;
    afterCompile: Hook<[Compilation]>;
    shouldEmit: Hook;
  };
  resolverFactory: { get: webpack.Factory['getResolver'] };
  /** Loader options by their idents. */
  __internal__ruleSet: { references: Map<string, unknown> };
  /** The native plugins, which are read as the first compilation starts. */
  __internal__builtinPlugins: { name: string }[];
  compile(done: Done<Compilation>): void;
}

/** Its native objects are valid only until the next one starts, and its graph only once that is whole. */
export interface Compilation extends webpack.Compilation {
  modules: Iterable<Module>;
  hooks: webpack.Compilation['hooks'] & { processAssets: Hook<[unknown]> };
  moduleGraph: {
    getOutgoingConnections(module: webpack.Module): Connection[];
    getIncomingConnections(module: webpack.Module): Connection[];
  };
  chunkGraph: {
    getChunkModulesIterable(chunk: webpack.Chunk): Iterable<Module>;
    getModuleChunks(module: Module): { runtime: Iterable<string> }[];
  };
  codeGenerationResults: {
    get(
      module: Module,
      runtime: string[],
    ): { sources: { get(type: string): webpack.Source | null | undefined } };
  };
}

export interface Connection {
  dependency: webpack.Dependency & { attributes?: Record<string, string> };
  originModule: Module | null;
  resolvedModule: Module | null;
}

/** Each of its loaders is one string, with the query. */
export type Module = webpack.Module;

export interface ResolveData {
  request: string;
  context: string;
  contextInfo: { issuer: string; issuerLayer?: string };
  createData?: { request: string; resource: string };
}

/** An answer of `false` makes Rspack ignore the request. */
interface ResolveHook extends Hook<[ResolveData]> {
  tapPromise(tap: object, listener: (data: ResolveData) => Promise<unknown>): void;
}

export interface Factory {
  hooks: { beforeResolve: ResolveHook; afterResolve: ResolveHook };
}
