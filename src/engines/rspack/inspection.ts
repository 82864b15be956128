import path from 'node:path';
import type { InspectJob } from '../../model/job';
import { parseRequest, splitResource } from '../../model/request';
import type { NestedKind } from '../../model/trace';
import { handedOn, nestedKind } from '../../source/nested';
import { applyExperiment, type ResolvedChain } from '../chain';
import { attributeByRules, linkItems } from '../core/attribution';
import { pathAsImported } from '../core/imported-path';
import { outputFilesOf } from '../core/output';
import { toContent } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import type { RunnerContext } from '../recorder/watch-calls';
import { describeShipped, wantsBundle } from '../shipped';
import { describeUnresolved, failOnImport, mayBeUnreadable } from '../unresolved';
import type { Compilation, Module } from './api';
import type { Driver } from './driver';
import { loadersOf, requestForChain } from './loaders';
import { plainMessage, saysRejected, saysUnresolved } from './messages';
import { ModuleRecord } from './module-record';
import { NameCheck } from './name-check';
import type { Attempt, Pass, PassHandler, Treatment } from './pass';
import { describeRejection } from './rejected-options';
import type { ImportSite } from './stand-in';

/** A request that gets a trace of its own. */
interface NestedRequest {
  parent: ChainRecord;
  kind: NestedKind;
  order: number;
}

/** The chains that experiments want, by the raw request, and the request that gives each. */
export type Alterations = Map<string, { chain: ResolvedChain; request: string }>;

/** A module can yield several kinds of output. The first of these is the one to show. */
const SOURCE_TYPES = ['css', 'javascript', 'asset'];

/** One pass in which only the inspected module and its nested requests are built. */
export class Inspection implements PassHandler {
  private readonly shown = new Map<Attempt, ModuleRecord>();
  private readonly nestedRequests = new Map<Attempt, NestedRequest>();
  /** What has to be looked up before a module is made, since no hook after that can wait. */
  private readonly files = new Map<Attempt, { source?: string | Buffer; importedPath?: string }>();
  private readonly names: NameCheck;

  constructor(
    private readonly driver: Driver,
    private readonly job: InspectJob,
    private readonly origin: ImportSite,
    private readonly root: ChainRecord,
    private readonly runsLoaders: boolean,
    /** Those that are missing are added, for the next pass. */
    private readonly alterations: Alterations,
  ) {
    this.names = new NameCheck(driver);
  }

  async run(): Promise<void> {
    const pass = await this.driver.request(this.origin, this);
    if (!pass.root) {
      const message = pass.errors[0]?.message ?? `Rspack does not request ${this.job.request}.`;
      return this.root.fail({ kind: 'resource-not-found', message });
    }
    if (!this.shown.has(pass.root)) this.withoutModule(pass.root, this.root, pass);
    if (!this.runsLoaders) return;
    for (const attempt of pass.attempts.filter((it) => !it.isRoot && !this.shown.has(it))) {
      this.accountFor(attempt, pass);
    }
    for (const [{ identifier, error }, shown] of this.shown) {
      const errors = pass.errors.filter(({ module }) => module === identifier);
      await shown.conclude(errors, error ? plainMessage(error) : undefined);
      this.names.conclude(shown.record, errors);
    }
    for (const attempt of pass.attempts.filter((it) => !it.isRoot && mayBeUnreadable(it.request))) {
      const error = pass.errors.find(({ module }) => module === attempt.identifier);
      const importer = this.parentOf(attempt);
      if (error && importer && !importer.trace.error) {
        failOnImport(importer, attempt.request, error.message);
      }
    }
  }

  shouldResolve(attempt: Attempt): boolean {
    attempt.rewritten = this.alterations.get(this.rawRequestOf(attempt))?.request;
    if (this.names.isReexport(attempt)) return true;
    // A module's own imports are resolved, since the build blames it for one that does not.
    return attempt.isRoot ?? (this.runsLoaders && this.parentOf(attempt) !== undefined);
  }

  async treatmentOf(attempt: Attempt): Promise<Treatment> {
    const nested = attempt.isRoot ? undefined : this.asNestedRequest(attempt);
    // How an import is written in the bundle depends on what its module exports.
    // A request with a scheme always resolves, and fails only when it is read.
    const isWanted = this.job.bundle === true || mayBeUnreadable(attempt.request);
    if (!attempt.isRoot && !nested) {
      const isExporter = await this.names.wants(attempt, this.parentOf(attempt));
      return isWanted || isExporter ? 'build' : 'drop';
    }
    if (nested) this.nestedRequests.set(attempt, nested);
    const file = splitResource(attempt.resolved?.resource ?? '').path;
    if (path.isAbsolute(file)) this.files.set(attempt, await this.lookUp(attempt, file));
    return this.runsLoaders ? 'build' : 'create';
  }

  created(attempt: Attempt, module: Module): void {
    const nested = this.nestedRequests.get(attempt);
    if (nested && this.shownWithSame(attempt, (it) => it.identifier)) return;
    const record = attempt.isRoot
      ? this.root
      : nested?.parent.nest(nested.kind, attempt.request, nested.order);
    if (!record) return;
    const { source } = this.files.get(attempt) ?? {};
    if (source !== undefined) record.update({ source: toContent(source) });
    const chain = this.chainOf(attempt, module, record);
    this.shown.set(attempt, new ModuleRecord(record, module, chain, this.driver));
  }

  running(attempt: Attempt, context: RunnerContext): void {
    const shown = this.shown.get(attempt);
    if (shown) shown.running(context);
    else this.root.recording.send({ type: 'heartbeat' });
  }

  built(attempt: Attempt, module: Module): void {
    if (this.runsLoaders) this.shown.get(attempt)?.built(module);
    this.names.built(attempt, module);
  }

  generated(compilation: Compilation): void {
    const { modules, chunkGraph, codeGenerationResults } = compilation;
    if (!this.runsLoaders || !wantsBundle(this.job, this.root, () => true)) return;
    const traces = [...this.shown.values()].map(({ record }) => record.trace);
    describeShipped(this.root, traces, outputFilesOf(compilation));
    // Only an asset has the same code without its imports.
    const emits = () =>
      this.root.trace.shipped?.some(({ from }) => from === this.root.trace.resourcePath) ?? false;
    if (!wantsBundle(this.job, this.root, emits)) return;
    const records = new Map([...this.shown].map(([it, { record }]) => [it.identifier, record]));
    for (const module of modules) {
      const record = records.get(module.identifier());
      const [chunk] = record?.trace.result ? chunkGraph.getModuleChunks(module) : [];
      if (!chunk) continue;
      const { sources } = codeGenerationResults.get(module, [...chunk.runtime]);
      const code = SOURCE_TYPES.map((type) => sources.get(type)).find(Boolean);
      if (code) record?.update({ bundled: toContent(code.source()) });
    }
  }

  private async lookUp(attempt: Attempt, file: string) {
    const { compiler, files } = this.driver;
    const { resolverFactory } = compiler;
    const factory = { getResolver: resolverFactory.get.bind(resolverFactory) };
    const [source, found] = await Promise.all([
      files.read(file),
      pathAsImported(factory, attempt, attempt.subject?.dependency, file),
    ]);
    return { source, importedPath: found === file ? undefined : found };
  }

  private rawRequestOf({ isRoot, request }: Attempt): string {
    return isRoot ? this.root.trace.rawRequest : request;
  }

  private chainOf(attempt: Attempt, module: Module, record: ChainRecord): ResolvedChain {
    const { driver, alterations } = this;
    const altered = alterations.get(record.trace.rawRequest);
    if (altered && altered.request === attempt.rewritten) {
      record.update({ experiment: true });
      return altered.chain;
    }
    const subject = attempt.subject && {
      ...attempt.subject,
      attributes: attempt.isRoot ? this.origin.attributes : undefined,
    };
    const attribution = attributeByRules(attempt, subject, driver);
    const linked = linkItems(attribution, loadersOf(module, driver.compiler));
    if (linked.changes.length > 0) {
      record.notice(`Rspack or a plugin changed the chain: ${linked.changes.join('; ')}.`);
    }
    const { resource = '', type: moduleType } = module;
    const { importedPath } = this.files.get(attempt) ?? {};
    const matching = attribution.matching && { ...attribution.matching, importedPath };
    const chain = { links: linked.links, resource, moduleType, matching };

    const links = applyExperiment(linked.links, this.job, record, () => undefined);
    if (links !== linked.links) {
      const wanted = { ...chain, links };
      const request = requestForChain(wanted, parseRequest(attempt.request).matchResource);
      alterations.set(record.trace.rawRequest, { chain: wanted, request });
    }
    return chain;
  }

  /** Rspack names an issuer by its file alone, which a sheet shares with what its pitch hands on. */
  private parentOf({ issuer, request }: Attempt): ChainRecord | undefined {
    const named = [...this.shown.values()]
      .filter(({ name, isBuilt }) => isBuilt && name === issuer)
      .map(({ record }) => record);
    if (named.length < 2) return named[0];
    return named.findLast((it) => placeOf(request, it) >= 0) ?? named.at(-1);
  }

  private asNestedRequest(attempt: Attempt): NestedRequest | undefined {
    const { request, awaitedBy, inChildCompiler, issuer, subject } = attempt;
    if (awaitedBy !== undefined || (inChildCompiler && !issuer)) {
      const own = [...this.shown].find(([{ identifier }]) => identifier === awaitedBy)?.[1].record;
      const waiting = this.root.recording.started.findLast(
        ({ chain, record }) => record.running && (awaitedBy === undefined || chain === own),
      );
      if (!waiting) return undefined;
      const { chain: parent, record } = waiting;
      const kind = awaitedBy === undefined ? 'request' : 'importModule';
      const isPitch = handedOn(parent.trace, record.step, request);
      return { parent, kind: isPitch ? 'pitch' : kind, order: this.nestedRequests.size - 1e6 };
    }
    const parent = this.parentOf(attempt);
    const kind = parent && nestedKind(parent.trace, request, subject?.dependency);
    return kind && { parent, kind, order: placeOf(request, parent) };
  }

  /** One of the user's own imports gets a trace only to tell which rule names a loader that cannot be used. */
  private asImportWithoutLoader(attempt: Attempt, { errors }: Pass): NestedRequest | undefined {
    const parent = this.parentOf(attempt);
    const { origins } = attributeByRules(attempt, attempt.subject, this.driver);
    const isBlamed = ({ name }: { name: string }) =>
      errors.some(({ message }) => isAbout(message, name));
    if (!parent || !origins.some(isBlamed)) return undefined;
    return { parent, kind: 'import', order: placeOf(attempt.request, parent) };
  }

  private shownWithSame(attempt: Attempt, keyOf: (it: Attempt) => string | undefined) {
    const key = keyOf(attempt);
    return key && [...this.shown].find(([other]) => keyOf(other) === key)?.[1].record;
  }

  /** A nested request without a module of its own is a repeat, or has failed. */
  private accountFor(attempt: Attempt, pass: Pass): void {
    const nested = attempt.resolved
      ? this.nestedRequests.get(attempt)
      : (this.asNestedRequest(attempt) ?? this.asImportWithoutLoader(attempt, pass));
    const shownEarlier = this.shownWithSame(attempt, (it) => it.resolved?.request);
    if (shownEarlier) return nested?.parent.noteRepeat(shownEarlier);
    const record = attempt.resolved
      ? undefined
      : nested?.parent.nest(nested.kind, attempt.request, nested.order);
    if (record) this.withoutModule(attempt, record, pass);
  }

  private withoutModule(attempt: Attempt, record: ChainRecord, pass: Pass): void {
    const { compiler } = this.driver;
    const { context, request, isRoot } = attempt;
    const attribution = attributeByRules(attempt, attempt.subject, this.driver);
    const { origins, matching } = attribution;
    const names = [splitResource(parseRequest(request).resource.text).path];
    names.push(...origins.map(({ name }) => name));
    const error =
      pass.errors.find(({ message }) => names.some((name) => isAbout(message, name))) ??
      (isRoot
        ? pass.errors.find((it) => !it.module || it.module === pass.standIn?.identifier)
        : undefined);
    if (!error && attempt.resolved) {
      return record.fail({ kind: 'internal', message: 'Rspack resolved it, but made no module.' });
    }
    if (!error) {
      return record.notice(
        'No loader runs on this request, because the config ignores it or makes it an external.',
      );
    }
    // It is this request's failure, and not one more of its issuer's.
    pass.errors = pass.errors.filter((it) => it !== error);
    if (describeRejection(record, attribution, error.message, this.driver)) return;
    const [message = ''] = error.message.replace('Module not found: ', '').split(/\n\s*╭/);
    const missing = origins.find(({ name }) => saysUnresolved(error.message, name));
    const from = missing?.origin === 'inline' ? context : compiler.context;
    const { modules } = compiler.options.resolveLoader;
    const loader = missing && { ...missing, from, modules };
    describeUnresolved(record, { message, context, matching, loader });
  }
}

function isAbout(message: string, name: string): boolean {
  return saysUnresolved(message, name) || saysRejected(message, name);
}

function placeOf(request: string, { trace: { result } }: ChainRecord): number {
  return result && 'text' in result ? result.text.indexOf(request) : -1;
}
