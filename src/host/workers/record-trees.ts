// Joins the modules of a record into the trees of traces that an inspection of each would give.
import path from 'node:path';
import type { BuildResult, BuiltModule, Importer } from '../../model/build-report';
import { textOf } from '../../model/content';
import { groupBy } from '../../model/lists';
import { allTraces, type NestedKind, type ShippedFile, type Trace } from '../../model/trace';
import { nestedKind, withInheritedRules } from '../../source/nested';
import type { BuildRecord, StoredModule } from './build-record';

/** A module that an entry, a plugin or a user's import asks for, and not only the loaders of another. */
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

const AWAITED: Record<string, NestedKind | undefined> = {
  loader: 'loadModule',
  loaderImport: 'importModule',
};

const answeringPitch = ({ steps }: StoredModule) => steps.find(({ skipped }) => skipped);

export class RecordTrees {
  readonly imported: RequestedModule[];
  private readonly nested = new Map<StoredModule, Nested[]>();
  /** Those whose loaders have requested a module that the bundler did not build, since it would drop it. */
  readonly withUnbuiltRequests = new Set<StoredModule>();
  /** By file: the CSS files that have its rules, and the assets that were made from it. */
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
    const claimed = this.findNested(byModule.flat());
    this.imported = byModule.flatMap((all) => {
      const [first, ...rest] = all.filter((it) => !claimed.has(it));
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

  /** The module and all that its loaders have requested. Each is there once, which also ends a cycle. */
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

  /** Gives the requests that loaders have made. */
  private findNested(requests: Request[]): Set<Request> {
    const claimed = new Set<Request>();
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
            (request.file !== origin.file && AWAITED[importer.dependency ?? '']) ||
            nestedKind(trace, importer.request, importer.dependency);
          if (!via || !target) continue;
          claimed.add(request);
          const known = this.nested.get(origin) ?? [];
          // Each child compiler builds a copy of what it needs.
          if (!known.some((it) => it.importer.request === importer.request)) {
            known.push({ importer, target, via });
          }
          this.nested.set(origin, known);
        }
      }
    }
    return claimed;
  }

  /** A bundler names an issuer by its file alone, which a sheet shares with what its pitch hands on. */
  private originsOf(
    { request, issuer, layer }: Importer,
    target: StoredModule,
    ofFile: Map<StoredModule, Trace>,
  ): [StoredModule, Trace][] {
    const others = [...ofFile].filter(([it]) => it !== target);
    const inLayer = others.filter(([it]) => it.layer === layer);
    const candidates = inLayer.length > 0 ? inLayer : others;
    const handsOn = (module: StoredModule) => {
      const next = this.record.loadersOf(module)[(answeringPitch(module)?.loaderIndex ?? NaN) + 1];
      return (
        module.resource === target.resource &&
        next !== undefined &&
        next.path === this.record.loadersOf(target)[0]?.path
      );
    };
    if (issuer === undefined) return candidates.filter(([it]) => handsOn(it));
    if (candidates.length === 1) return candidates;
    const naming = candidates.filter(([, { result }]) =>
      [`"${request}"`, `'${request}'`].some((it) => textOf(result).includes(it)),
    );
    if (naming.length > 0) return naming;
    return candidates.filter(([it]) =>
      it.file === target.file ? handsOn(it) : !answeringPitch(it),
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
