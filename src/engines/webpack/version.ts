import type { GraphReader } from '../core/module-list';
import type { RunnerContext } from '../recorder/watch-calls';
import type { Compilation, Dependency, Module } from '../core/api';

/** What differs between webpack 4 and 5. The rest of the engine is written against this. */
export interface Version extends GraphReader {
  major: 4 | 5;
  entryDependency(request: string): Dependency;
  /** Called when a module's loaders are about to run, after every plugin has had its say. */
  beforeLoaders(
    compilation: Compilation,
    listener: (module: Module, context: RunnerContext) => void,
  ): void;
  /** Adds a module and builds it alone. If the compilation already has that module, gives that one. */
  build(
    compilation: Compilation,
    module: Module,
    origin: Module | undefined,
    dependencies: Dependency[],
  ): Promise<Module>;
  /** Builds a module that is no part of the compilation. */
  buildAside(compilation: Compilation, module: Module): Promise<unknown>;
  moduleOf(compilation: Compilation, dependency: Dependency): Module | undefined;
  /** Seals the compilation until its files are rendered, and leaves it there: no plugin processes them. */
  generate(
    compilation: Compilation,
    entry: Dependency,
    name: string,
  ): Promise<(module: Module) => string | Buffer | undefined>;
}
