import path from 'node:path';
import {
  emptyBuildResult,
  joinResults,
  type BuildReport,
  type BuildResult,
  type Problem,
} from '../../model/build-report';
import type { Failure, SourceLocation } from '../../model/failure';
import { plural } from '../../model/format';
import { totalOf } from '../../model/loader-times';
import { describeTap } from '../../model/open-tap';
import type { EvaluatedConfig, WorkerEvent } from '../../model/protocol';
import { splitResource } from '../../model/request';
import { locateRequest } from '../../source/request-position';
import type { Interruption } from './exchange';
import { commandMessage, describeExit, type ProjectFacts } from './project-facts';
import { completeRules, ruleOriginsOf } from './rule-origins';

/**
 * Assembles a build report from a worker's events. It tracks the running loader calls, to name the
 * one at fault if the events stop.
 */
export class BuildAssembly {
  readonly built: Extract<WorkerEvent, { type: 'built' }>[] = [];
  evaluated?: EvaluatedConfig[];
  private error?: Failure;
  private readonly open = new Map<string, { loader: string; resource: string }>();
  readonly startedAt = Date.now();

  constructor(
    readonly facts: ProjectFacts,
    private readonly isCheck = false,
    /**
     * The error of an earlier attempt, which ran without `--openssl-legacy-provider` as the
     * project's command does.
     */
    private readonly errorWithoutFlag?: Problem,
  ) {}

  get isInLoader(): boolean {
    return this.open.size > 0;
  }

  get failure(): Failure | undefined {
    return this.error;
  }

  apply(event: WorkerEvent, sender: number): void {
    if (event.type === 'call') this.open.set(`${sender} ${event.id}`, event);
    if (event.type === 'return') this.open.delete(`${sender} ${event.id}`);
    if (event.type === 'evaluated') this.evaluated = event.configs;
    if (event.type === 'built') this.built.push(event);
  }

  fail(failure: Failure): void {
    const isStall = failure.kind === 'timeout' && this.isInLoader;
    if (isStall) this.blame('timeout', 'is asynchronous and never called back');
    else this.error = this.facts.placed(failure);
  }

  /**
   * Called when the worker has ended or been stopped. In a real build the command is expected to
   * exit, so that alone is no failure.
   */
  interrupt(interruption: Interruption, tail: string): void {
    const { kind, what, code } = interruption;
    const { command } = this.facts.knownSetup;
    if (this.isInLoader && kind !== 'cancelled') return this.blame(kind, what);
    if (kind !== 'crash' || command === undefined || !this.facts.ready || this.isCheck) {
      this.error = this.facts.interruptedBy(interruption, tail);
    } else if (
      this.built.length === 0 ||
      (code !== 0 && !this.built.some(({ result }) => result.errors.length))
    ) {
      const whatHappened =
        code === 0 ? 'ended before webpack had finished' : describeExit(interruption);
      this.error = { kind: 'build', message: commandMessage(command, whatHappened, tail) };
    }
  }

  async finish(): Promise<BuildReport> {
    const { engine, knownSetup, fallbackNotices, details } = this.facts;
    // A check reports a command that fails as an error, and not as a notice.
    const notices = [
      ...(this.isCheck ? [] : fallbackNotices),
      ...(this.errorWithoutFlag ? this.facts.noticesOfProject : this.facts.notices),
    ];
    const located = this.built.map(async ({ result, opened }) => {
      const origins = await ruleOriginsOf(opened, this.facts.project, this.facts.started.overlays);
      const unusedRules = result.unusedRules
        .filter(({ path }) => origins.get(path)?.addedBy === undefined)
        .map((it) => ({ ...it, location: origins.get(it.path)?.location }));
      const rules = completeRules(result.rules, origins, result.loaderTimes);
      if (result.errors.length > 0) for (const rule of rules) rule.isIncomplete = true;
      return { ...result, rules, unusedRules };
    });
    const result = joinResults([
      { ...emptyBuildResult(), notices },
      ...(await Promise.all(located)),
    ]);
    const [ownFault] = result.errors.flatMap(
      (it) => this.facts.causedByUs(it.message, it.module) ?? [],
    );
    result.errors = ownFault ? [] : withImporters(result);
    // The rules were tried on an entry, so the entry was found. What does not resolve is one of its
    // loaders.
    if (result.filesWithoutModule.some(({ issuer }) => issuer === undefined)) {
      for (const error of result.errors) error.isEntry = undefined;
    }
    if (this.errorWithoutFlag && !this.error && !ownFault) {
      result.errors.unshift(this.errorWithoutFlag);
    }
    const count = result.errors.length;
    const buildFailure: Failure = result.errors.some(({ isEntry }) => isEntry)
      ? {
          kind: 'build',
          message: 'The build failed, because an entry does not resolve.',
          hint: "Correct the config's entry, or build from another file with --entry FILE.",
        }
      : { kind: 'build', message: `The build failed with ${plural(count, 'error')}.` };
    const ms = Date.now() - this.startedAt;
    return {
      formatVersion: 1,
      engine,
      setup: knownSetup,
      ms,
      // Turbopack runs loaders in several processes, so their sum can exceed the whole.
      outsideLoadersMs: Math.max(0, ms - totalOf(result.loaderTimes)),
      details,
      error: this.error ?? ownFault ?? (count > 0 ? buildFailure : undefined),
      ...result,
    };
  }

  private blame(kind: Failure['kind'], what: string): void {
    const { loader = '', resource = '' } = [...this.open.values()].at(-1) ?? {};
    const file = splitResource(resource).path;
    // The loader may only be waiting for a plugin that hangs, so that plugin is named too.
    const { tap } = this.facts;
    const other =
      kind === 'timeout' && tap?.isOfConfig
        ? ` ${describeTap(tap)} has not called back either.`
        : '';
    const message = `${loader} ${what}, on ${file}.${other}`;
    this.error = { kind, message, suspects: [file], location: { file } };
  }
}

/** Gives each error the place where its module is imported. */
function withImporters({ errors, modules }: BuildResult): Problem[] {
  const failing = new Set(errors.map(({ module }) => module));
  const importers = new Map<string | undefined, SourceLocation>();
  for (const { resourcePath, importers: all } of modules) {
    const { issuer, request = '' } =
      all.find((it) => it.issuer && it.issuer !== resourcePath) ?? {};
    if (issuer === undefined || !failing.has(resourcePath) || importers.has(resourcePath)) continue;
    importers.set(resourcePath, locateRequest(issuer, request) ?? { file: issuer });
  }
  return errors.map((error) => {
    const importer = importers.get(error.module) ?? error.importer;
    // A request such as `node:path` is no file, so its importer is the place to go to.
    const isInFile = error.module === undefined || path.isAbsolute(error.module);
    return { ...error, importer, location: isInFile ? error.location : importer };
  });
}
