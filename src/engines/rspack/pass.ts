import path from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { asRecord, isFunction } from '../../model/guards';
import { parseRequest, splitResource } from '../../model/request';
import { intercept, type RunnerContext } from '../recorder/watch-calls';
import type { Subject } from '../rules/rule';
import { FIRST, LAST } from '../core/api';
import { onLateSources } from '../core/late-sources';
import type { Compilation, Factory, Module, ResolveData } from './api';

/** One request that Rspack has taken up, and what has become of it so far. */
export interface Attempt {
  readonly request: string;
  readonly context: string;
  readonly issuer: string;
  readonly layer?: string;
  /** True for the request that the pass is about. */
  isRoot?: boolean;
  /** A loader waits for it: this is the identifier of that loader's module. */
  awaitedBy?: string;
  /** A loader executes it, so it must be built with all that it imports. */
  isExecuted?: boolean;
  inChildCompiler?: boolean;
  /** The request that is resolved, if the handler or a plugin has put another in its place. */
  rewritten?: string;
  /** Absent if the rules were not tried. */
  subject?: Subject;
  resolved?: { request: string; resource: string };
  treatment?: Treatment;
  /** Absent also where an earlier request has led to the same module. */
  identifier?: string;
  /** What the loader that waited for it was told. */
  error?: unknown;
}

/** What a resolved request gets: no module, a module whose loaders never run, or a built one. */
export type Treatment = 'drop' | 'create' | 'build';

/** Decides what a pass builds, and is told of each stage: an inspection, or a search for uses. */
export interface PassHandler {
  /** Whether to resolve a request at all. The handler may also set its `rewritten`. */
  shouldResolve(attempt: Attempt): boolean;
  treatmentOf(attempt: Attempt): Treatment | Promise<Treatment>;
  created?(attempt: Attempt, module: Module): void;
  /** Is called for each stretch of JavaScript loaders. */
  running?(attempt: Attempt, context: RunnerContext): void;
  built?(attempt: Attempt, module: Module): void;
  /** The module graph can be read. */
  linked?(compilation: Compilation): void;
  generated?(compilation: Compilation): void;
}

/** The entry that a pass is about, and the import in it if it only stands in for an issuer. */
export interface Start {
  entry: string;
  context: string;
  isStandIn: boolean;
  request?: string;
}

/** How long the requests that no plugin has replaced take to pass a hook. */
const HOOK_MS = 20;

/** One compilation, in which only the requests that its handler lets through come to anything. */
export class Pass {
  readonly attempts: Attempt[] = [];
  /** The module that stands in for the request's issuer: see `stand-in.ts`. */
  standIn?: Attempt;
  /** The request that the pass is about. */
  root?: Attempt;
  errors: { name: string; message: string; stack?: string; module?: string }[] = [];
  private readonly subjects: Subject[] = [];
  private readonly building = new Map<string, Attempt>();
  private readonly awaited: { request: string; by: string; attempt?: Attempt }[] = [];
  private readonly executedFiles = new Set<string>();

  constructor(
    private readonly handler: PassHandler,
    private readonly start?: Start,
  ) {}

  onSubject(subject: Subject): void {
    this.subjects.push(subject);
  }

  /** A request whose loader is missing has had the rules tried on it, and never resolves. */
  finish(errors: Pass['errors']): this {
    this.errors = errors;
    for (const attempt of this.attempts.filter(({ resolved }) => !resolved)) {
      const { name } = path.parse(splitResource(parseRequest(attempt.request).resource.text).path);
      attempt.subject = this.subjects.find(
        ({ issuer = '', realResource = '' }) =>
          issuer === attempt.issuer && (attempt.isRoot ?? realResource.includes(name)),
      );
    }
    return this;
  }

  onCompilation(compilation: Compilation, { hooks }: Factory): void {
    const isChild = compilation.compiler.isChild();
    const unsettled = new Set<Attempt>();
    const resolving = new Set<Attempt>();
    hooks.beforeResolve.tap(FIRST, (data) => {
      const attempt = this.take(data, isChild);
      if (attempt) unsettled.add(attempt);
      return attempt ? undefined : false;
    });
    hooks.beforeResolve.tapPromise(LAST, async (data) => {
      const attempt = takeMatch(unsettled, data) ?? (await takeReplaced(unsettled, data));
      if (attempt) resolving.add(attempt);
    });
    hooks.afterResolve.tapPromise(LAST, async (data) => {
      const attempt = takeMatch(resolving, data) ?? (await takeReplaced(resolving, data));
      return attempt && (await this.decide(attempt, data)) !== 'drop' ? undefined : false;
    });

    compilation.hooks.buildModule.tap(LAST, (module) => this.onModule(module));
    const built = new Map<string, Attempt>();
    compilation.hooks.succeedModule.tap(LAST, (module) => {
      const attempt = this.building.get(module.identifier());
      this.building.delete(module.identifier());
      if (!attempt || attempt === this.standIn) return;
      built.set(module.identifier(), attempt);
      this.handler.built?.(attempt, module);
    });
    const awaitSources = () =>
      onLateSources(compilation, (module) => {
        const attempt = built.get(module.identifier());
        if (attempt) this.handler.built?.(attempt, module);
      });
    if (isChild) return awaitSources();
    // Plugins would be given a bundle that is not the project's.
    const { finishModules, processAssets, afterProcessAssets, afterSeal } = asRecord(
      compilation.hooks,
    );
    for (const hook of [finishModules, processAssets, afterProcessAssets, afterSeal]) {
      asRecord(hook).taps = [];
    }
    awaitSources();
    compilation.hooks.finishModules.tap(LAST, () => this.handler.linked?.(compilation));
    compilation.hooks.processAssets.tap(FIRST, () => this.handler.generated?.(compilation));
  }

  onLoaders(context: RunnerContext, module: Module): void {
    const by = module.identifier();
    const attempt = this.building.get(by);
    if (attempt?.treatment === 'create') throw new Error('Only resolving.');
    intercept(context, 'importModule', ([request, options, callback], proceed) => {
      const wait: Pass['awaited'][number] = { request: String(request), by };
      this.awaited.push(wait);
      const note = (error: unknown) => {
        if (error && wait.attempt) wait.attempt.error = error;
      };
      if (isFunction(callback)) {
        return proceed(request, options, (error: unknown, exported: unknown) => {
          note(error);
          return callback(error, exported);
        });
      }
      const promise = Promise.resolve(proceed(request, options));
      promise.catch(note);
      return promise;
    });
    if (attempt && attempt !== this.standIn) this.handler.running?.(attempt, context);
  }

  private take(data: ResolveData, inChildCompiler: boolean): Attempt | undefined {
    const { start } = this;
    const { request, contextInfo } = data;
    const { issuer, issuerLayer: layer } = contextInfo;
    const isEntry = !issuer && !this.standIn && !this.root && request === start?.entry;
    const isImport = Boolean(issuer && this.standIn && !this.root && start?.request !== undefined);
    if (start && (start.isStandIn ? isImport : isEntry)) data.context = start.context;

    const attempt: Attempt = { request, issuer, layer, context: data.context, inChildCompiler };
    if (isEntry && start.isStandIn) this.standIn = attempt;
    else if (isEntry || isImport) {
      attempt.isRoot = true;
      this.root = attempt;
    }
    const wait = this.awaited.find((it) => !issuer && !it.attempt && it.request === request);
    if (wait) {
      wait.attempt = attempt;
      attempt.awaitedBy = wait.by;
    }
    attempt.isExecuted =
      wait !== undefined ||
      this.executedFiles.has(issuer) ||
      (inChildCompiler && start !== undefined);

    const isAdmitted = attempt === this.standIn || this.handler.shouldResolve(attempt);
    if (!isAdmitted && !attempt.isExecuted) return undefined;
    data.request = attempt.rewritten ?? request;
    this.attempts.push(attempt);
    return attempt;
  }

  private async decide(attempt: Attempt, { createData }: ResolveData): Promise<Treatment> {
    const { request = '', resource = '' } = createData ?? {};
    const { path: file, query } = splitResource(resource);
    attempt.resolved = { request, resource };
    const ofFile = this.subjects.filter(
      (it) => (it.issuer ?? '') === attempt.issuer && it.realResource === file,
    );
    const skipsRules = /\.(web|rs)pack\[[^\]]+\]!=!/.test(attempt.rewritten ?? attempt.request);
    if (!skipsRules) attempt.subject = ofFile.find((it) => it.resourceQuery === query) ?? ofFile[0];
    if (attempt.subject) this.subjects.splice(this.subjects.indexOf(attempt.subject), 1);

    const treatment = attempt === this.standIn ? 'build' : await this.handler.treatmentOf(attempt);
    attempt.treatment = attempt.isExecuted ? 'build' : treatment;
    return attempt.treatment;
  }

  private onModule(module: Module): void {
    const { request, rawRequest } = module;
    const fitting = this.attempts.filter(
      ({ resolved, treatment = 'drop', identifier }) =>
        resolved?.request === request && treatment !== 'drop' && identifier === undefined,
    );
    const attempt = fitting.find((it) => (it.rewritten ?? it.request) === rawRequest) ?? fitting[0];
    if (!attempt) return;
    attempt.identifier = module.identifier();
    const name = module.nameForCondition?.();
    if (attempt.isExecuted && name) this.executedFiles.add(name);
    // What a loader executes is built in a graph of its own, perhaps beside a copy in the main one.
    if (!this.building.has(attempt.identifier)) this.building.set(attempt.identifier, attempt);
    if (attempt !== this.standIn) this.handler.created?.(attempt, module);
  }
}

/** Each hook is given a new copy of a request's data, so a request is matched by its fields. */
function takeMatch(open: Set<Attempt>, { request, contextInfo }: ResolveData): Attempt | undefined {
  const attempt = [...open].find(
    (it) =>
      (it.rewritten ?? it.request) === request &&
      it.issuer === contextInfo.issuer &&
      it.layer === contextInfo.issuerLayer,
  );
  if (attempt) open.delete(attempt);
  return attempt;
}

/** A plugin has replaced a request's text. It is the one that is left once its issuer's others have passed. */
async function takeReplaced(open: Set<Attempt>, { request, contextInfo }: ResolveData) {
  const ofIssuer = () => [...open].filter(({ issuer }) => issuer === contextInfo.issuer);
  if (ofIssuer().length > 1) await sleep(HOOK_MS);
  const [attempt] = ofIssuer();
  if (!attempt) return undefined;
  attempt.rewritten = request;
  open.delete(attempt);
  return attempt;
}
