import type { LoaderItem } from '../chain';
import type { Compilation, Compiler, Dependency, Hook, Module, MultiCompiler } from '../core/api';
import type { Config } from '../engine';
import type { RunnerContext } from '../recorder/watch-calls';

/** What `require('webpack')` gives. */
export interface Webpack {
  (config: Config): Compiler;
  (config: Config | Config[], callback?: unknown): Compiler | MultiCompiler;
  version: string;
  /** Version 5. */
  EntryPlugin: { createDependency(request: string, options: { name: string }): Dependency };
  NormalModule: {
    getCompilationHooks(compilation: Compilation): {
      loader: Hook<[RunnerContext, Module]>;
      beforeLoaders: Hook<[LoaderItem[], Module]>;
    };
  };
  /** Version 4. */
  SingleEntryPlugin: { createDependency(request: string, name: string): Dependency };
}
