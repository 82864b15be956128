import type { RunnerContext } from '../recorder/watch-calls';
import {
  FIRST,
  LAST,
  settled,
  type Chunk,
  type Compilation,
  type Dependency,
  type Done,
  type Hook,
  type Module,
  type Source,
} from '../core/api';
import type { Webpack } from './api';
import type { Version } from './version';

interface Compilation5 extends Compilation {
  hooks: Compilation['hooks'] & { processAssets: Hook<[unknown]> };
  entries: Map<string, object>;
  moduleGraph: {
    getModule(dependency: Dependency): Module | null;
    setResolvedModule(origin: Module | null, dependency: Dependency, module: Module): void;
    getIssuer(module: Module): Module | null;
    setIssuerIfUnset(module: Module, issuer: Module | null): void;
    getIncomingConnections(
      module: Module,
    ): Iterable<{ originModule: Module | null; dependency: Dependency | null }>;
  };
  chunkGraph: { getChunkModulesIterable(chunk: Chunk): Iterable<Module> };
  codeGenerationResults: {
    map: Map<Module, { values(): Iterable<{ sources: Map<string, Source> }> }>;
  };
  addModule(module: Module, done: Done<Module>): void;
  buildModule(module: Module, done: Done): void;
  processModuleDependenciesNonRecursive(module: Module): void;
}

/** A module can yield several kinds of output. The first of these is the one to show. */
const SOURCE_TYPES = ['css', 'html', 'javascript', 'asset'];

export function version5(webpack: Webpack): Version {
  return {
    major: 5,
    entryDependency: (request) => webpack.EntryPlugin.createDependency(request, { name: 'main' }),

    beforeLoaders(compilation, listener) {
      const hooks = webpack.NormalModule.getCompilationHooks(compilation);
      // Early versions give `beforeLoaders` no context. It follows `loader` in the same tick.
      let context: RunnerContext = {};
      hooks.loader.tap(LAST, (created) => {
        context = created;
      });
      hooks.beforeLoaders.tap(LAST, (_loaders, module) => listener(module, context));
    },

    async build(compilation: Compilation5, created, origin, dependencies) {
      const module = await settled<Module>((done) => compilation.addModule(created, done));
      for (const dependency of dependencies) {
        compilation.moduleGraph.setResolvedModule(origin ?? null, dependency, module);
      }
      compilation.moduleGraph.setIssuerIfUnset(module, origin ?? null);
      await settled((done) => compilation.buildModule(module, done));
      compilation.processModuleDependenciesNonRecursive(module);
      return module;
    },

    buildAside: (compilation: Compilation5, module) =>
      settled((done) => compilation.buildModule(module, done)),

    moduleOf: (compilation: Compilation5, dependency) =>
      compilation.moduleGraph.getModule(dependency) ?? undefined,

    async generate(compilation: Compilation5, entry, name) {
      compilation.entries.set(name, {
        dependencies: [entry],
        includeDependencies: [],
        options: { name },
      });
      await settled((done) => compilation.finish(done));
      await settled((done) => {
        compilation.hooks.processAssets.tapAsync({ ...FIRST, stage: -Infinity }, () => done());
        compilation.seal(done);
      });
      return (module) => {
        const [result] = compilation.codeGenerationResults.map.get(module)?.values() ?? [];
        return SOURCE_TYPES.map((type) => result?.sources.get(type))
          .find(Boolean)
          ?.source();
      };
    },

    importersOf: (compilation: Compilation5, module) =>
      [...compilation.moduleGraph.getIncomingConnections(module)].map(
        ({ originModule, dependency }) => ({
          // A request that a loader awaits is not connected to its origin.
          origin: dependency?.type?.startsWith('loader')
            ? compilation.moduleGraph.getIssuer(module)
            : originModule,
          dependency,
        }),
      ),

    modulesOf: (compilation: Compilation5, chunk) =>
      compilation.chunkGraph.getChunkModulesIterable(chunk),
  };
}
