import type { InspectJob } from '../../model/job';
import { applyExperiment, describeChain, traitsOf } from '../chain';
import { nestedKind } from '../nested';
import { toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { describeShipped, wantsBundle } from '../shipped';
import { describeUnresolved, failOnImport } from '../unresolved';
import { splitIntoChunks } from './bundle/chunks';
import { Graph, loadModuleFor, numberModules, resolveModule, type GraphHost } from './bundle/graph';
import { createLinker } from './bundle/render';
import type { Module } from './module';
import { ResolveError, type Request } from './resolve';

/** The pipeline for one module and the requests that its loaders make, with a recorder attached. */
export class Inspection {
  private readonly shown = new Map<string, { module: Module; record: ChainRecord }>();

  constructor(
    private readonly host: GraphHost,
    private readonly job: InspectJob,
  ) {}

  async run(record: ChainRecord, runsLoaders: boolean, real?: Request): Promise<void> {
    const { request: text, context, issuer, layer, dependency = 'esm' } = this.job;
    const request = real ?? {
      request: text,
      context,
      issuer,
      issuerLayer: layer,
      category: dependency,
    };
    const module = await this.resolve(request, () => record);
    if (!module) return;
    await this.describe(module, request, record);
    if (!runsLoaders) return;
    await this.compile(module, record, []);
    for (const shown of this.shown.values()) await this.checkImports(shown.module, shown.record);
    const emits = () => (module.loaded?.files.size ?? 0) > 0;
    if (!record.trace.error && wantsBundle(this.job, emits)) await this.generate(module, record);
  }

  private async resolve(
    request: Request,
    recordFor: () => ChainRecord | undefined,
  ): Promise<Module | undefined> {
    try {
      return await resolveModule(this.host.chains, request);
    } catch (error) {
      if (!(error instanceof ResolveError)) throw error;
      const record = recordFor();
      if (record) describeUnresolved(record, error.details);
      return undefined;
    }
  }

  private async describe(module: Module, request: Request, record: ChainRecord): Promise<void> {
    const { chains, settings } = this.host;
    const { chain, file } = module;
    this.shown.set(module.key, { module, record });
    if (module.parsed) {
      return record.notice('No loader runs on this request, because it names no file.');
    }

    chain.links = applyExperiment(chain.links, this.job, record, (ident, options) =>
      chains.references.set(ident, options),
    );
    const importedPath = await chains.pathAsImported(request);
    if (chain.matching && importedPath !== file) chain.matching.importedPath = importedPath;
    record.update({
      source: file ? toContent(await this.host.read(file)) : undefined,
      sourceMaps: settings.sourceMaps,
    });
    describeChain(record, chain, traitsOf(settings.config.target, settings.skipsUnusedModules));
  }

  private async compile(module: Module, record: ChainRecord, waiting: Module[]): Promise<void> {
    let order = 0;
    const loadModule = loadModuleFor(
      [...waiting, module],
      this.host.chains,
      async (loaded, above, request) => {
        const child = record.nest('loadModule', request.request, order++);
        if (!child) return loaded.compile({ ...this.host, loadModule });
        await this.describe(loaded, request, child);
        await this.compile(loaded, child, above);
      },
    );
    await module.compile({ ...this.host, observer: record, loadModule });

    const { loaded, input, parsed, parseError } = module;
    if (loaded?.advice) {
      record.steps.find(({ step }) => step.errors.length > 0)?.explainFailure(loaded.advice);
    }
    record.conclude(loaded?.thrown);
    if (input !== undefined) record.update({ result: toContent(input) });
    if (parseError) record.fail({ kind: 'parse', ...parseError });
    for (const warning of parsed?.warnings ?? []) record.notice(warning);
    // What it requests without its plugin is not what it requests in the build.
    if (loaded?.advice) return;

    for (const dependency of parsed?.dependencies ?? []) {
      const kind = nestedKind(record.trace, dependency.request, dependency.category);
      if (!kind || record.recording.isFull()) continue;
      const request = module.requestFor(dependency);
      const nest = () => record.nest(kind, request.request, order++);
      const target = await this.resolve(request, nest);
      const twin = target && this.shown.get(target.key);
      if (twin) record.noteRepeat(twin.record);
      const child = target && !twin ? nest() : undefined;
      if (!target || !child) continue;
      await this.describe(target, request, child);
      await this.compile(target, child, []);
    }
  }

  /** The build blames a module for each import of its own that does not resolve. */
  private async checkImports(module: Module, record: ChainRecord): Promise<void> {
    for (const dependency of module.loaded?.advice ? [] : (module.parsed?.dependencies ?? [])) {
      const { request, category, optional } = dependency;
      if (optional || record.trace.error || nestedKind(record.trace, request, category)) continue;
      await this.host.chains.resolve(module.requestFor(dependency)).catch((error: unknown) => {
        if (!(error instanceof ResolveError)) throw error;
        failOnImport(record, request, error);
      });
    }
  }

  /** Modules are numbered as if this one were the entry. Their own imports are not followed. */
  private async generate(root: Module, rootRecord: ChainRecord): Promise<void> {
    const shown = [...this.shown.values()];
    const graph = new Graph(
      this.host,
      shown.map(({ module }) => module),
    );
    for (const { module } of shown) await graph.follow(module, 0);
    await graph.complete();
    const ids = numberModules([root]);
    const linker = createLinker(
      ids,
      splitIntoChunks([{ name: 'main', roots: [root] }], ids).chunkOf,
      this.host.settings,
    );
    for (const { module, record } of shown) {
      if (module.parsed && ids.has(module)) {
        record.update({ bundled: toContent(module.parsed.render(linker)) });
      }
    }
    const files = shown.flatMap(({ module: { loaded, file } }) =>
      [...(loaded?.files ?? [])].map(([name, bytes]) => ({ name, from: file, read: () => bytes })),
    );
    describeShipped(
      rootRecord,
      shown.map(({ record }) => record.trace),
      files,
    );
  }
}
