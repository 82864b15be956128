import type { BuildReport, Problem } from '../../model/build-report';
import { CANCELLED, toFailure, type Failure } from '../../model/failure';
import { joinOverlays, type InspectJob, type Job, type Overlays } from '../../model/job';
import { LEGACY_HASHES } from '../../model/launch';
import type { Project } from '../../model/project';
import type { EvaluatedConfig, Opened } from '../../model/protocol';
import type { RulesReport } from '../../model/rules-report';
import type { SearchResult, UseQuery } from '../../model/search';
import { allTraces, type Trace } from '../../model/trace';
import { BuildAssembly } from './build-assembly';
import { withEarlierCallsIfNeeded, type Checked } from './checked-build';
import { inputsOf } from './inputs';
import { lackOfLegacyHashes } from './legacy-hashes';
import { GraphCache, type BuildGraph } from './module-graph';
import { conclude, sendJob, refuse, type RunOptions } from './orders';
import { ProjectFacts } from './project-facts';
import { completeRules } from './rule-origins';
import { placeRule, TraceAssembly, type TraceRun } from './trace-assembly';
import { WorkerPool, type PooledWorker, type PoolOptions, type JobConclusion } from './worker-pool';

export interface Evaluation {
  configs?: EvaluatedConfig[];
  failure?: Failure;
  /**
   * True if the configs came from the project's command. False if we loaded the config file
   * ourselves.
   */
  isByCommand: boolean;
}

/**
 * Runs jobs in worker processes, for the command line and the editor alike. It never rejects:
 * whatever goes wrong is in the result, beside all that had finished by then.
 */
export class Dispatcher {
  constructor(
    private readonly options: PoolOptions,
    /** Every job except a real build sees these instead of the files on disk. */
    readonly overlays: Overlays = {},
    readonly graphs = new GraphCache(),
    private readonly pool = new WorkerPool(options),
    private readonly others = new Set<Dispatcher>(),
  ) {}

  /** A dispatcher with the same workers, whose jobs see the editor's unsaved text. */
  withUnsaved(overlays: Overlays = {}): Dispatcher {
    return new Dispatcher(this.options, overlays, this.graphs, this.pool, this.others);
  }

  /**
   * Runs `work` with a temporary dispatcher, and then ends that dispatcher's workers. They see
   * `edits` on top of this dispatcher's overlays.
   */
  async aside<T>(
    edits: Overlays | undefined,
    work: (dispatcher: Dispatcher) => Promise<T>,
  ): Promise<T> {
    const onOutput = edits ? undefined : this.options.onOutput;
    const other = new Dispatcher(
      { ...this.options, keepWarm: false, onOutput },
      joinOverlays(this.overlays, edits),
      this.graphs,
    );
    this.others.add(other);
    try {
      return await work(other);
    } finally {
      await other.dispose();
      this.others.delete(other);
    }
  }

  inspect(project: Project, job: InspectJob, options: RunOptions = {}): Promise<TraceRun> {
    return this.trace(project, { ...job, command: 'inspect' }, options);
  }

  resolve(project: Project, job: InspectJob, options: RunOptions = {}): Promise<TraceRun> {
    return this.trace(project, { ...job, command: 'resolve' }, options);
  }

  /** Only loads the config. The trace has just the setup, or the reason why loading failed. */
  async open(project: Project, part: string | undefined, options: RunOptions = {}): Promise<Trace> {
    const job: Job = { command: 'open', request: '.', context: project.root, part };
    return (await this.trace(project, job, options)).trace;
  }

  /** The configs as the project's code makes them, even if the bundler then refuses them. */
  async evaluate(project: Project, options: RunOptions): Promise<Evaluation> {
    const job: Job = { command: 'evaluate', request: '.', context: project.root };
    const { evaluated, failure, facts } = await this.assemble(project, job, options);
    const { commandFailure } = facts.started;
    return {
      configs: evaluated,
      failure: commandFailure ?? failure,
      isByCommand: project.launch !== undefined && !commandFailure,
    };
  }

  /**
   * Searches a config for the uses of a file. The trace has just the setup, or the reason why the
   * search failed.
   */
  async find(
    project: Project,
    job: InspectJob,
    query: UseQuery,
    options: RunOptions,
  ): Promise<{ run: TraceRun; found?: SearchResult; mayCallAgain: boolean }> {
    const assembly = await this.assemble(project, { ...job, command: 'find', query }, options);
    return {
      run: assembly.failure
        ? await assembly.finish()
        : { trace: assembly.trace, root: project.root },
      found: assembly.found,
      mayCallAgain: assembly.facts.opened?.mayCallAgain ?? false,
    };
  }

  /** Lists a config's rules, and runs no loader. `tried` is a path to try on them. */
  async rules(
    project: Project,
    part: string | undefined,
    tried: string | undefined,
    options: RunOptions,
  ): Promise<{ report: RulesReport; opened?: Opened }> {
    const job: Job = { command: 'rules', request: '.', context: project.root, part, tried };
    const assembly = await this.assemble(project, job, options);
    const { engine, setup, notices, details, error } = assembly.trace;
    const rules = completeRules(assembly.rules, await assembly.facts.ruleOrigins);
    const report = { formatVersion: 1 as const, engine, setup, rules, notices, details, error };
    const { opened } = assembly.facts;
    options.onInputs?.(inputsOf(project, opened ? [{ opened }] : []));
    return { report, opened };
  }

  async build(
    project: Project,
    part: string | undefined,
    options: RunOptions = {},
  ): Promise<BuildReport> {
    return (await this.assembleBuild(project, part, undefined, options)).finish();
  }

  /**
   * Builds a config in memory. This must be its worker's first job, so call it on a dispatcher from
   * `aside`.
   */
  check(
    project: Project,
    part: string | undefined,
    options: RunOptions,
    command: 'check' | 'graph' = 'check',
  ): Promise<Checked> {
    return withEarlierCallsIfNeeded(project, (it) => this.checkOnce(it, part, options, command));
  }

  private async checkOnce(
    project: Project,
    part: string | undefined,
    options: RunOptions,
    command: 'check' | 'graph',
  ): Promise<Checked> {
    const { keepsAssets } = options.record ?? {};
    const job: Job = { command, request: '.', context: project.root, part, keepsAssets };
    const assembly = await this.assembleBuild(project, part, job, options);
    const origins = await assembly.facts.ruleOrigins;
    for (const rule of options.record?.verdicts ?? []) placeRule(rule, origins.get(rule.path));
    return {
      report: await assembly.finish(),
      opened: assembly.facts.opened,
      evaluated: assembly.evaluated,
      commandFailure: assembly.facts.started.commandFailure,
      refusal: await assembly.facts.refusalBeside(assembly.failure),
    };
  }

  /** Builds a config's modules in memory, in a worker of its own. */
  buildGraph(
    project: Project,
    part: string | undefined,
    options: RunOptions,
  ): Promise<{ graph?: BuildGraph; error?: Failure }> {
    const job: Job = { command: 'graph', request: '.', context: project.root, part };
    return this.aside(undefined, async (aside) => {
      const { built, failure } = await aside.assembleBuild(project, part, job, options);
      const [first] = built;
      return { graph: first && { ...first.result, reads: first.reads }, error: failure };
    });
  }

  /** Whether a change to this file could change what an inspection gives. */
  hasRead(path: string): boolean {
    return this.pool.hasRead(path);
  }

  async dispose(): Promise<void> {
    await Promise.all([this.pool, ...this.others].map((it) => it.dispose()));
  }

  private async assembleBuild(
    project: Project,
    part: string | undefined,
    job: Job | undefined,
    options: RunOptions,
  ): Promise<BuildAssembly> {
    const overlays = job ? this.overlays : {};
    let assembly = new BuildAssembly(new ProjectFacts(project));
    let errorWithoutFlag: Problem | undefined;
    const attempt = async (pooled: PooledWorker): Promise<JobConclusion> => {
      const facts = pooled.factsOf(part);
      assembly = new BuildAssembly(facts, job !== undefined, errorWithoutFlag);
      options.record?.clear();
      const outcome = await sendJob(pooled, facts, job && { ...job, overlays }, options, {
        isTimed: () => assembly.isInLoader,
        apply: (event, sender) => assembly.apply(event, sender),
      });
      const conclusion = await conclude(outcome, assembly, pooled, facts);
      const hashError = job?.command === 'check' ? lackOfLegacyHashes(assembly) : undefined;
      errorWithoutFlag ??= hashError;
      return hashError ? { isFinished: false, nodeOptions: [LEGACY_HASHES] } : conclusion;
    };
    const purpose = job?.command === 'check' ? 'check' : 'timed';
    await this.pool
      .use(project, job ? purpose : { part }, overlays, attempt)
      .catch((error: unknown) => assembly.fail(toFailure(error)));

    const { built, startedAt, failure } = assembly;
    const [only, another] = built;
    options.onInputs?.(inputsOf(project, built));
    // A real build lists the modules of all its configs together, which is no graph of one config.
    const isOfOneConfig = job !== undefined || (!another && !only?.opened.setup.configNames);
    // Under Turbopack the worker already knows every use, and a real build reports none.
    const isWorthKeeping = isOfOneConfig && only?.opened.engine.name !== 'turbopack';
    if (only && isWorthKeeping && !failure && Object.keys(overlays).length === 0) {
      const { result, reads } = only;
      this.graphs.keep(project, part, { ...result, reads }, inputsOf(project, [only]), startedAt);
    }
    return assembly;
  }

  private async trace(project: Project, job: Job, options: RunOptions): Promise<TraceRun> {
    const first = await this.assemble(project, job, options);
    return (first.isWorthRepeating ? await this.assemble(project, job, options) : first).finish();
  }

  private async assemble(
    project: Project,
    given: Job,
    options: RunOptions,
  ): Promise<TraceAssembly> {
    const overlays = joinOverlays(given.overlays, this.overlays);
    const job = { ...given, overlays };
    let assembly = new TraceAssembly(job, new ProjectFacts(project));
    const refusal = refuse(job, options.signal);
    if (refusal) {
      assembly.fail(refusal);
      return assembly;
    }

    const attempt = async (pooled: PooledWorker): Promise<JobConclusion> => {
      const { readFiles } = pooled;
      const facts = pooled.factsOf(job.part);
      assembly = new TraceAssembly(job, facts);
      // The job was cancelled while it was queued, so the worker is untouched and can be kept.
      if (options.signal?.aborted) {
        assembly.fail(CANCELLED);
        return { isFinished: true, keep: true };
      }
      const wasWarm = facts.ready;
      // Turbopack's native code cannot be made to read a file again, so its worker pins every
      // source. Unsaved text of the inspected file is the exception: we pass that to the loaders
      // ourselves.
      readFiles.show(overlays, facts.engine.name === 'turbopack' ? job.request : undefined);
      const running = sendJob(pooled, facts, job, options, {
        isTimed: () => !job.debug,
        apply: (event) => {
          assembly.apply(event);
          options.onUpdate?.(assembly.trace);
        },
      });
      // This runs after the job was sent, so that it overlaps with the worker's work.
      const changed = readFiles.changed();
      if (changed.some(({ pinned }) => pinned)) return { isFinished: false };

      const outcome = await running;
      if (outcome.type === 'done') {
        const inspected = allTraces(assembly.trace).map(({ resourcePath }) => resourcePath);
        const isFresh = readFiles.absorb(outcome.reads, changed, inspected);
        const isInspection = job.command === 'inspect' || job.command === 'resolve';
        if (!isFresh && isInspection) return { isFinished: false };
      }
      const conclusion = await conclude(outcome, assembly, pooled, facts);
      // In a reused worker, an earlier job may have caused a crash or a timeout, by throwing late
      // or by keeping a lock. So the job is repeated in a new worker.
      const mayBeFromEarlierJob = ({ error }: Trace) =>
        error?.kind === 'crash' || (error?.kind === 'timeout' && outcome.type === 'done');
      return wasWarm && allTraces(assembly.trace).some(mayBeFromEarlierJob)
        ? { isFinished: false }
        : conclusion;
    };
    await this.pool
      .use(project, job.debug ? 'alone' : 'shared', overlays, attempt)
      .catch((error: unknown) => assembly.fail(toFailure(error)));
    return assembly;
  }
}
