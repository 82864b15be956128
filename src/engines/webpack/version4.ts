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

interface Module4 extends Module {
  issuer: Module | null;
  reasons: { module: Module | null; dependency: Dependency | null }[];
  addReason(origin: Module | null, dependency: Dependency): void;
  getNumberOfChunks(): number;
  source(dependencyTemplates: unknown, runtimeTemplate: unknown): Source;
}

interface Dependency4 extends Dependency {
  module?: Module4 | null;
}

interface Compilation4 extends Compilation {
  hooks: Compilation['hooks'] & {
    normalModuleLoader: Hook<[RunnerContext, Module]>;
    additionalAssets: Hook;
  };
  _preparedEntrypoints: object[];
  dependencyTemplates: unknown;
  runtimeTemplate: unknown;
  addModule(module: Module): { module: Module4; build: boolean };
  buildModule(module: Module, optional: boolean, origin: unknown, from: unknown, done: Done): void;
}

export function version4(webpack: Webpack): Version {
  return {
    major: 4,
    entryDependency: (request) => webpack.SingleEntryPlugin.createDependency(request, 'main'),

    beforeLoaders(compilation: Compilation4, listener) {
      compilation.hooks.normalModuleLoader.tap(LAST, (context, module) =>
        listener(module, context),
      );
    },

    async build(compilation: Compilation4, created, origin, dependencies: Dependency4[]) {
      const { module, build } = compilation.addModule(created);
      for (const dependency of dependencies) {
        dependency.module = module;
        module.addReason(origin ?? null, dependency);
      }
      if (build) {
        module.issuer = origin ?? null;
        await settled((done) => compilation.buildModule(module, false, origin, dependencies, done));
      }
      return module;
    },

    buildAside: (compilation: Compilation4, module) =>
      settled((done) => compilation.buildModule(module, false, null, [], done)),

    moduleOf: (_compilation, dependency: Dependency4) => dependency.module ?? undefined,

    async generate(compilation: Compilation4, entry: Dependency4, name) {
      const { request, module } = entry;
      compilation._preparedEntrypoints.push({ name, request, module });
      await settled((done) => compilation.finish(done));
      await settled((done) => {
        compilation.hooks.additionalAssets.tapAsync(FIRST, () => done());
        compilation.seal(done);
      });
      const inBundle = new Set(compilation.modules);
      return (each) => {
        const built = each as Module4;
        if (!inBundle.has(built) || built.getNumberOfChunks() === 0) return undefined;
        return built.source(compilation.dependencyTemplates, compilation.runtimeTemplate).source();
      };
    },

    importersOf: (_compilation, module: Module4) =>
      module.reasons.map((reason) => ({ origin: reason.module, dependency: reason.dependency })),

    modulesOf: (_compilation, chunk: Chunk & { modulesIterable: Iterable<Module> }) =>
      chunk.modulesIterable,
  };
}
