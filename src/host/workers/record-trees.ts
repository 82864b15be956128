// Joins the modules of a record into the trees of traces that an inspection of each would give.
import path from 'node:path';
import type { BuildResult, BuiltModule, Importer } from '../../model/build-report';
import { textOf } from '../../model/content';
import { groupBy } from '../../model/lists';
import { allTraces, type NestedKind, type ShippedFile, type Trace } from '../../model/trace';
import { nestedKind, withInheritedRules } from '../../source/nested';
import type { BuildRecord, StoredModule } from './build-record';

/**
 * A module that an entry, a plugin or a user's import requests, as opposed to one that only another
 * module's loaders request.
 */
export interface RequestedModule {
  file: string;
  importers: [Importer, ...Importer[]];
  /** Absent where the engine could not record it. */
  stored?: StoredModule;
}

interface Request {
  importer: Importer;
  file: string;
  target?: StoredModule;
}

interface Nested {
  importer: Importer;
  target: StoredModule;
  via: NestedKind;
}

const KIND_BY_DEPENDENCY: Record<string, NestedKind | undefined> = {
  loader: 'loadModule',
  loaderImport: 'importModule',
};

const answeringPitch = ({ steps }: StoredModule) => steps.find(({ skipped }) => skipped);

export class RecordTrees {
  readonly imported: RequestedModule[];
  private readonly nested = new Map<StoredModule, Nested[]>();
  /**
   * The modules whose loaders requested a module that the bundler did not build, because it would
   * be tree-shaken.
   */
  readonly withUnbuiltRequests = new Set<StoredModule>();
  /**
   * For each source file: the CSS files that have its rules, and the assets that were made from it.
   */
  private readonly shipped = new Map<string, ShippedFile[]>();

  constructor(
    private readonly record: BuildRecord,
    built: Pick<BuildResult, 'modules' | 'chunks'>,
  ) {
    const listed = built.modules.filter(({ extracted }) => !extracted);
    const requestsOf = (id: number | undefined, importers: Importer[], file?: string) => {
      const target = record.modules.get(id ?? -1);
      return importers.map((importer): Request => ({
        importer,
        target,
        file: file ?? target?.file ?? '',
      }));
    };
    const byModule = [
      ...listed.map((it) => requestsOf(it.id, it.importers, it.resourcePath)),
      ...record.unlisted.map((it) => requestsOf(it.id, it.importers)),
    ];
    const madeByLoaders = this.findNested(byModule.flat());
    this.imported = byModule.flatMap((all) => {
      const [first, ...rest] = all.filter((it) => !madeByLoaders.has(it));
      if (!first || !path.isAbsolute(first.file)) return [];
      const importers: RequestedModule['importers'] = [
        first.importer,
        ...rest.map((it) => it.importer),
      ];
      return { file: first.file, stored: first.target, importers };
    });
    for (const { id = -1, unbuilt = [] } of listed) {
      const module = record.modules.get(id);
      const trace = module?.steps.length && unbuilt.length > 0 && record.stepsOf(module);
      if (trace && unbuilt.some((it) => nestedKind(trace, it))) {
        this.withUnbuiltRequests.add(module);
      }
    }
    this.findShipped(built.modules, built.chunks);
  }

  /**
   * The module and all modules that its loaders requested, directly or not. Each is visited once,
   * so a cycle ends.
   */
  modulesBelow(module: StoredModule): Set<StoredModule> {
    const all = new Set([module]);
    for (const each of all) for (const { target } of this.nested.get(each) ?? []) all.add(target);
    return all;
  }

  traceOf(module: StoredModule): Trace {
    const root = this.subtree(module, undefined, new Set([module]));
    const files = new Set(allTraces(root).map(({ resourcePath }) => resourcePath));
    const shipped = [...new Set([...files].flatMap((it) => this.shipped.get(it) ?? []))];
    return shipped.length > 0 ? { ...root, shipped } : root;
  }

  private subtree(
    module: StoredModule,
    parent: Trace | undefined,
    shown: Set<StoredModule>,
  ): Trace {
    const trace = this.record.stepsOf(module);
    trace.rules = this.record.rulesOf(module);
    trace.loaders = withInheritedRules(trace.loaders, parent);
    const nested = (this.nested.get(module) ?? []).filter(({ target }) => !shown.has(target));
    for (const { target } of nested) shown.add(target);
    trace.children = nested.map(({ importer, target, via }) =>
      Object.assign(this.subtree(target, trace, shown), {
        via,
        rawRequest: importer.request,
        issuer: module.file,
      }),
    );
    return trace;
  }

  /** Fills `nested`, and returns the requests that were made by loaders. */
  private findNested(requests: Request[]): Set<Request> {
    const madeByLoaders = new Set<Request>();
    // A loader that runs a child compiler for its own file adds that as an entry, which has no issuer.
    const byIssuer = new Map(groupBy(requests, ({ importer, file }) => importer.issuer ?? file));
    const mayNest = ({ steps, moduleType }: StoredModule) =>
      steps.length > 0 || /^(css|html)/.test(moduleType);
    for (const [name, modules] of groupBy([...this.record.modules.values()], (it) => it.name)) {
      const own = modules.some(mayNest) ? (byIssuer.get(name) ?? []) : [];
      const traces = new Map(
        own.length > 0 ? modules.map((it) => [it, this.record.stepsOf(it)]) : [],
      );
      for (const request of own) {
        const { importer, target } = request;
        for (const [origin, trace] of target ? this.originsOf(importer, target, traces) : []) {
          const via =
            (request.file !== origin.file && KIND_BY_DEPENDENCY[importer.dependency ?? '']) ||
            nestedKind(trace, importer.request, importer.dependency);
          if (!via || !target) continue;
          madeByLoaders.add(request);
          const known = this.nested.get(origin) ?? [];
          // Each child compiler builds a copy of what it needs.
          if (!known.some((it) => it.importer.request === importer.request)) {
            known.push({ importer, target, via });
          }
          this.nested.set(origin, known);
        }
      }
    }
    return madeByLoaders;
  }

  /**
   * Finds which modules of a file made a request. A bundler names an issuer only by its file, and a
   * style sheet has the same file as the module that its pitching loader requests.
   */
  private originsOf(
    { request, issuer, layer }: Importer,
    target: StoredModule,
    ofFile: Map<StoredModule, Trace>,
  ): [StoredModule, Trace][] {
    const others = [...ofFile].filter(([it]) => it !== target);
    const inLayer = others.filter(([it]) => it.layer === layer);
    const candidates = inLayer.length > 0 ? inLayer : others;
    const pitchRequestsTarget = (module: StoredModule) => {
      const next = this.record.loadersOf(module)[(answeringPitch(module)?.loaderIndex ?? NaN) + 1];
      return (
        module.resource === target.resource &&
        next !== undefined &&
        next.path === this.record.loadersOf(target)[0]?.path
      );
    };
    if (issuer === undefined) return candidates.filter(([it]) => pitchRequestsTarget(it));
    if (candidates.length === 1) return candidates;
    const withRequestInOutput = candidates.filter(([, { result }]) =>
      [`"${request}"`, `'${request}'`].some((it) => textOf(result).includes(it)),
    );
    if (withRequestInOutput.length > 0) return withRequestInOutput;
    return candidates.filter(([it]) =>
      it.file === target.file ? pitchRequestsTarget(it) : !answeringPitch(it),
    );
  }

  private findShipped(modules: BuiltModule[], chunks: BuildResult['chunks']): void {
    const add = (file: string, shipped: ShippedFile) =>
      this.shipped.set(file, [...(this.shipped.get(file) ?? []), shipped]);
    const emitters = new Map(
      [...this.record.modules.values()].flatMap(({ steps, file }) =>
        steps.flatMap(({ emitted }) => emitted.map(({ name }) => [name, file] as const)),
      ),
    );
    const sheets = new Map<string, ShippedFile>();
    for (const { name, text, from = emitters.get(name) } of this.record.assets) {
      if (from !== undefined) add(from, { file: name, from, content: { text: '' } });
      else if (text !== undefined) sheets.set(name, { file: name, content: { text } });
    }
    const byChunk = new Map(
      chunks.map(({ id, files }) => [id, files.flatMap((it) => sheets.get(it) ?? [])]),
    );
    for (const module of modules.filter(
      ({ extracted, type }) => extracted ?? type.startsWith('css'),
    )) {
      for (const sheet of module.chunks.flatMap((id) => byChunk.get(id) ?? [])) {
        add(module.resourcePath, sheet);
      }
    }
  }
}
