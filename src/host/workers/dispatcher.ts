import type { BuildReport, Progress } from '../../model/build-report';
import { CANCELLED, toFailure, type Failure } from '../../model/failure';
import type { InspectJob, Job } from '../../model/job';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../model/limits';
import type { Project } from '../../model/project';
import type { WorkerEvent } from '../../model/protocol';
import type { Mention, MentionQuery, SearchResult, UseQuery } from '../../model/search';
import { allTraces, type Trace } from '../../model/trace';
import { BuildAssembly } from './build-assembly';
import { exchange, type Outcome } from './exchange';
import { ProjectFacts } from './project-facts';
import { TraceAssembly } from './trace-assembly';
import { WorkerPool, type Lease, type PoolOptions, type Verdict } from './worker-pool';

export interface RunOptions {
  /** Seconds for each loader. */
  timeout?: number;
  signal?: AbortSignal;
  /** Is given the trace so far, each time that it grows. */
  onUpdate?: (trace: Trace) => void;
  onProgress?: (progress: Progress) => void;
  /** With `job.debug`: the worker now waits for a debugger at this address. */
  onDebugger?: (url: string) => void;
  /** Answers a worker that searches for uses. */
  whoMentions?: (query: MentionQuery) => Promise<Mention[]>;
}

/** Loading a config also loads webpack and every plugin, which a short timeout is not meant for. */
const LEAST_CONFIG_SECONDS = 10;

/**
 * Runs jobs in worker processes, for the command line and the editor alike. It never rejects:
 * whatever goes wrong is in the result, beside all that had finished by then.
 */
export class Dispatcher {
  private readonly pool: WorkerPool;

  constructor(options: PoolOptions) {
    this.pool = new WorkerPool(options);
  }

  inspect(project: Project, job: InspectJob, options: RunOptions = {}): Promise<Trace> {
    return this.trace(project, { ...job, command: 'inspect' }, options);
  }

  resolve(project: Project, job: InspectJob, options: RunOptions = {}): Promise<Trace> {
    return this.trace(project, { ...job, command: 'resolve' }, options);
  }

  /** Loads the config and no more. The trace has only the setup, or why there is none. */
  open(project: Project, part: string | undefined, options: RunOptions = {}): Promise<Trace> {
    return this.trace(
      project,
      { command: 'open', request: '.', context: project.root, part },
      options,
    );
  }

  /** The trace has only the setup, or why the search did not end. */
  async find(
    project: Project,
    job: InspectJob,
    query: UseQuery,
    options: RunOptions,
  ): Promise<{ trace: Trace; found?: SearchResult; mayCallAgain: boolean }> {
    const assembly = await this.assemble(project, { ...job, command: 'find', query }, options);
    return {
      trace: assembly.trace,
      found: assembly.found,
      mayCallAgain: assembly.facts.opened?.mayCallAgain ?? false,
    };
  }

  async build(
    project: Project,
    part: string | undefined,
    options: RunOptions = {},
  ): Promise<BuildReport> {
    let assembly = new BuildAssembly(new ProjectFacts(project));
    const attempt = async (lease: Lease) => {
      const facts = lease.factsOf(part);
      assembly = new BuildAssembly(facts);
      const outcome = await order(lease, facts, undefined, options, {
        isTimed: () => assembly.isInLoader,
        apply: (event, sender) => assembly.apply(event, sender),
      });
      return conclude(outcome, assembly, lease, facts);
    };
    await this.pool
      .use(project, { part }, attempt)
      .catch((error: unknown) => assembly.fail(toFailure(error)));
    return assembly.finish();
  }

  /** Whether a change to this file could change what an inspection gives. */
  hasRead(path: string): boolean {
    return this.pool.hasRead(path);
  }

  dispose(): Promise<void> {
    return this.pool.dispose();
  }

  private async trace(project: Project, job: Job, options: RunOptions): Promise<Trace> {
    const first = await this.assemble(project, job, options);
    return (first.isWorthRepeating ? await this.assemble(project, job, options) : first).finish();
  }

  private async assemble(project: Project, job: Job, options: RunOptions): Promise<TraceAssembly> {
    let assembly = new TraceAssembly(job, new ProjectFacts(project));
    const refusal = refuse(job, options.signal);
    if (refusal) {
      assembly.fail(refusal);
      return assembly;
    }

    const attempt = async (lease: Lease): Promise<Verdict> => {
      const { footprint } = lease;
      const facts = lease.factsOf(job.part);
      assembly = new TraceAssembly(job, facts);
      // Cancelled while it waited for its turn: the worker has no part in it, and stays warm.
      if (options.signal?.aborted) {
        assembly.fail(CANCELLED);
        return { isOver: true, keep: true };
      }
      const wasWarm = facts.ready;
      const ordered = order(lease, facts, job, options, {
        isTimed: () => !job.debug,
        apply: (event) => {
          assembly.apply(event);
          options.onUpdate?.(assembly.trace);
        },
      });
      // The worker is already at work, so this check adds nothing to a job that outlasts it.
      const changed = footprint.changed();
      if (changed.some(({ pinned }) => pinned)) return { isOver: false };

      const outcome = await ordered;
      if (outcome.type === 'done') {
        const inspected = allTraces(assembly.trace).map(({ resourcePath }) => resourcePath);
        const isFresh = footprint.absorb(outcome.reads, changed, inspected);
        if (!isFresh && job.command !== 'open' && job.command !== 'find') return { isOver: false };
      }
      const verdict = conclude(outcome, assembly, lease, facts);
      // A crash in a used worker may be the late doing of an earlier job.
      const crashed = allTraces(assembly.trace).some(({ error }) => error?.kind === 'crash');
      return wasWarm && crashed ? { isOver: false } : verdict;
    };
    await this.pool
      .use(project, job.debug ? 'alone' : 'shared', attempt)
      .catch((error: unknown) => assembly.fail(toFailure(error)));
    return assembly;
  }
}

function order(
  { worker }: Lease,
  facts: ProjectFacts,
  job: Job | undefined,
  { timeout = DEFAULT_TIMEOUT_SECONDS, signal, onProgress, onDebugger, whoMentions }: RunOptions,
  listener: { isTimed(): boolean; apply(event: WorkerEvent, sender: number): void },
): Promise<Outcome> {
  return exchange(worker, job, {
    signal,
    patience: () => {
      if (!facts.ready) return Math.max(timeout, LEAST_CONFIG_SECONDS);
      return listener.isTimed() ? timeout : Infinity;
    },
    onEvent: (event, sender) => {
      facts.apply(event);
      if (event.type === 'progress') onProgress?.(event.progress);
      else if (event.type === 'debugger') onDebugger?.(event.url);
      else if (event.type === 'who-mentions') {
        const answer = (mentions: Mention[] = []) => worker.send({ command: 'mentions', mentions });
        void Promise.resolve(whoMentions?.(event.query)).then(answer, () => answer());
      } else if (event.type !== 'heartbeat') listener.apply(event, sender);
    },
  });
}

function conclude(
  outcome: Outcome,
  assembly: TraceAssembly | BuildAssembly,
  { worker }: Lease,
  facts: ProjectFacts,
): Verdict {
  if (outcome.type === 'restart') return { isOver: false, nodeOptions: outcome.nodeOptions };
  if (outcome.type === 'interrupted') assembly.interrupt(outcome, worker.tail);
  else if (outcome.failure) assembly.fail(outcome.failure);

  const { failure } = assembly;
  const { launch, fallback } = worker.start.project;
  if (launch && fallback && !facts.ready && failure?.kind === 'config') {
    return { isOver: false, commandFailure: failure };
  }
  return { isOver: true, keep: outcome.type === 'done' && outcome.reusable };
}

function refuse({ request }: InspectJob, signal: AbortSignal | undefined): Failure | undefined {
  if (signal?.aborted) return CANCELLED;
  if (/^-?!*$/.test(request)) {
    return { kind: 'usage', message: 'The request is empty.', hint: 'Name a file.' };
  }
  if (request.length <= LIMITS.requestLength) return undefined;
  return {
    kind: 'limit',
    message: `The request has ${request.length} characters, and the limit is ${LIMITS.requestLength}.`,
    hint: 'Move long loader options into the config.',
  };
}
