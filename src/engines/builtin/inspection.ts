import type { InspectJob } from '../../model/job';
import type { NestedKind } from '../../model/trace';
import { nestedKind } from '../../source/nested';
import { applyExperiment, describeChain, traitsOf } from '../chain';
import type { LoaderObserver } from '../explorer';
import { toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { describeShipped, wantsBundle } from '../shipped';
import { describeUnresolved, failOnImport } from '../unresolved';
import { splitIntoChunks } from './bundle/chunks';
import {
  createLoadModule,
  ModuleGraph,
  numberModules,
  resolveModule,
  type GraphHost,
} from './bundle/graph';
import { createLinker } from './bundle/render';
import type { Module } from './module';
import { ResolveError, type ModuleRequest } from './resolve';

/** Runs and records the loaders of one module, and of the requests that those loaders make. */
export class Inspection {
  private readonly recorded = new Map<string, { module: Module; record: ChainRecord }>();

  constructor(
    private readonly host: GraphHost,
    private readonly job: InspectJob,
  ) {}

  async run(record: ChainRecord, runsLoaders: boolean, foundUse?: ModuleRequest): Promise<void> {
    const { request: text, context, issuer, layer, dependency = 'esm' } = this.job;
    const request = foundUse ?? {
      request: text,
      context,
      issuer,
      issuerLayer: layer,
      category: dependency,
      attributes: this.job.attributes,
    };
    const module = await this.resolve(request, () => record);
    if (!module) return;
    await this.recordChain(module, request, record);
    if (!runsLoaders) return;
    await this.compile(module, record, []);
    for (const shown of this.recorded.values()) await this.checkImports(shown.module, shown.record);
    const emits = () => (module.loaded?.files.size ?? 0) > 0;
    if (!record.trace.error && wantsBundle(this.job, record, emits)) {
      await this.recordBundledCode(module, record);
    }
  }

  private async resolve(
    request: ModuleRequest,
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

  private async recordChain(
    module: Module,
    request: ModuleRequest,
    record: ChainRecord,
  ): Promise<void> {
    const { chains, settings } = this.host;
    const { chain, file } = module;
    this.recorded.set(module.key, { module, record });
    if (module.parsed) {
      return record.notice('No loader runs on this request, because it names no file.');
    }

    chain.links = applyExperiment(chain.links, this.job, record, (ident, options) =>
      chains.optionsByIdent.set(ident, options),
    );
    const importedPath = await chains.pathAsImported(request);
    if (chain.matching && importedPath !== file) chain.matching.importedPath = importedPath;
    record.update({
      source: file ? toContent(await this.host.read(file)) : undefined,
      sourceMaps: settings.sourceMaps,
    });
    describeChain(record, chain, traitsOf(settings.config.target, settings.skipsUnusedModules));
  }

  /** Runs and parses a module, then does the same for each nested request, such as an `@import`. */
  private async compile(module: Module, record: ChainRecord, waiting: Module[]): Promise<void> {
    let childCount = 0;
    const nest = (kind: NestedKind, { request }: ModuleRequest) => {
      childCount++;
      return record.nest(kind, request, childCount - 1);
    };
    const loadModule = createLoadModule(
      [...waiting, module],
      this.host.chains,
      async (loaded, waiters, request) => {
        const child = nest('loadModule', request);
        if (!child) return loaded.compile({ ...this.host, loadModule });
        await this.recordChain(loaded, request, child);
        await this.compile(loaded, child, waiters);
      },
    );
    const observer: LoaderObserver = { observe: (context, read) => record.observe(context, read) };
    await module.compile({ ...this.host, observer, loadModule });

    const { loaded, input, parsed, parseError } = module;
    if (loaded?.needsWebpack) {
      record.steps.find(({ step }) => step.errors.length > 0)?.explainFailure(loaded.needsWebpack);
    }
    record.conclude(loaded?.thrown);
    if (input !== undefined) record.update({ result: toContent(input) });
    if (parseError) record.fail({ kind: 'parse', ...parseError });
    for (const it of [...(loaded?.notices ?? []), ...(parsed?.warnings ?? [])]) record.notice(it);
    // A loader that lacks webpack makes other requests than it would in a real build.
    if (loaded?.needsWebpack) return;

    for (const dependency of parsed?.dependencies ?? []) {
      const kind = nestedKind(record.trace, dependency.request, dependency.category);
      if (!kind || record.recording.isFull()) continue;
      const request = module.requestFor(dependency);
      const target = await this.resolve(request, () => nest(kind, request));
      const earlier = target && this.recorded.get(target.key);
      if (earlier) record.noteRepeat(earlier.record);
      const child = target && !earlier ? nest(kind, request) : undefined;
      if (!target || !child) continue;
      await this.recordChain(target, request, child);
      await this.compile(target, child, []);
    }
  }

  /** Fails a module for an import that does not resolve, as a build would. */
  private async checkImports(module: Module, record: ChainRecord): Promise<void> {
    if (module.loaded?.needsWebpack) return;
    for (const dependency of module.parsed?.dependencies ?? []) {
      const { request, category, optional } = dependency;
      if (optional || record.trace.error || nestedKind(record.trace, request, category)) continue;
      await this.host.chains.resolve(module.requestFor(dependency)).catch((error: unknown) => {
        if (!(error instanceof ResolveError)) throw error;
        // Only a trace of its own can tell which rule names a missing loader.
        const own = error.details.loader && record.nest('import', request, Number.MAX_SAFE_INTEGER);
        if (own) describeUnresolved(own, error.details);
        else failOnImport(record, request, error);
      });
    }
  }

  /** Renders the code as if `root` were the entry. Imports are followed one level, to give them ids. */
  private async recordBundledCode(root: Module, rootRecord: ChainRecord): Promise<void> {
    const shown = [...this.recorded.values()];
    const graph = new ModuleGraph(
      this.host,
      shown.map(({ module }) => module),
    );
    for (const { module } of shown) await graph.addDependencies(module, 0);
    await graph.whenComplete();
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
