import type { BuiltChunk, BuiltModule, Importer } from '../../model/build-report';
import { splitLoader, splitResource } from '../../model/request';
import { loaderName } from '../recorder/loader-name';
import type { ModuleRecorder } from '../recorder/module-recorder';
import { matchesNoParse } from '../rules/condition';
import type { Chunk, Compilation, Dependency, Module } from './api';
import { keyOf } from './record-modules';

/** Each bundler keeps its module graph in its own way. */
export interface GraphReader {
  importersOf(
    compilation: Compilation,
    module: Module,
  ): { origin?: Module | null; dependency?: Dependency | null }[];
  modulesOf(compilation: Compilation, chunk: Chunk): Iterable<Module>;
}

const fileOf = ({ resource = '' }: Module) => splitResource(resource).path;

/** Lists a build's modules before optimisation merges them, and their chunks after it. */
export class ModuleList {
  private readonly listed = new Map<Module, BuiltModule>();

  constructor(
    private readonly graph: GraphReader,
    /** With it, the imports that have no module are listed too. */
    private readonly moduleOf?: (
      compilation: Compilation,
      dependency: Dependency,
    ) => Module | undefined,
    private readonly recorder?: ModuleRecorder,
  ) {}

  add(compilation: Compilation): void {
    const { noParse } = compilation.compiler.options.module;
    for (const module of compilation.modules) {
      const extracted = module.type === 'css/mini-extract';
      // Extracted CSS has no chain of its own: it is inspected through the module it came from.
      const made = extracted ? this.graph.importersOf(compilation, module)[0]?.origin : module;
      const resource = extracted ? module.nameForCondition?.() : module.resource;
      if (!resource || !made) continue;
      this.listed.set(module, {
        id: extracted ? undefined : this.recorder?.idOf(keyOf(compilation, module)),
        resource,
        resourcePath: splitResource(resource).path,
        type: made.type,
        size: module.size(),
        chunks: [],
        loaders: (made.loaders ?? []).map(({ loader }) => loaderName(splitLoader(loader).path)),
        importers: this.importersOf(compilation, made),
        unbuilt: this.unbuiltImports(compilation, module),
        isUnparsed: matchesNoParse(noParse, module.request ?? '') || undefined,
        extracted: extracted || undefined,
      });
    }
  }

  placeInChunks(compilation: Compilation, oneOfMany: boolean): BuiltChunk[] {
    const { name, outputPath } = compilation.compiler;
    return [...compilation.chunks].map((chunk) => {
      const id = `${oneOfMany ? `${name ?? outputPath}:` : ''}${chunk.id ?? ''}`;
      for (const outer of this.graph.modulesOf(compilation, chunk)) {
        for (const module of outer.modules ?? [outer]) this.listed.get(module)?.chunks.push(id);
      }
      const files = [...chunk.files];
      const size = files.reduce((sum, file) => sum + (compilation.assets[file]?.size() ?? 0), 0);
      return { id, name: chunk.name ?? undefined, files, size, initial: chunk.canBeInitial() };
    });
  }

  modules(): BuiltModule[] {
    return [...this.listed.values()];
  }

  private unbuiltImports(compilation: Compilation, module: Module): string[] | undefined {
    const { moduleOf } = this;
    if (!moduleOf) return undefined;
    const requests = module.dependencies
      .filter(({ type }) => type === 'harmony side effect evaluation')
      .filter((it) => !moduleOf(compilation, it))
      .flatMap(({ request }) => request ?? []);
    return requests.length > 0 ? requests : undefined;
  }

  private importersOf(compilation: Compilation, module: Module): Importer[] {
    const importers = new Map<string, Importer>();
    for (const { origin, dependency } of this.graph.importersOf(compilation, module)) {
      if (dependency?.request === undefined) continue;
      const { request, category, attributes } = dependency;
      const issuer = origin?.nameForCondition?.() ?? undefined;
      importers.set(JSON.stringify([issuer, request]), {
        request,
        issuer,
        context: origin?.context ?? compilation.compiler.context,
        dependency: category,
        layer: module.layer ?? undefined,
        attributes,
        compiler: compilation.compiler.isChild() ? compilation.compiler.name : undefined,
        isFromSameFile: origin && fileOf(origin) === fileOf(module) ? true : undefined,
        isFromContext: origin && issuer === undefined ? true : undefined,
      });
    }
    return [...importers.values()];
  }
}
