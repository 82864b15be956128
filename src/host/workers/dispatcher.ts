import type { BuildReport, Progress } from '../../model/build-report';
import { CANCELLED, toFailure, type Failure } from '../../model/failure';
import type { InspectJob, Job } from '../../model/job';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../model/limits';
import type { Project } from '../../model/project';
import type { WorkerEvent } from '../../model/protocol';
import { allTraces, type Trace } from '../../model/trace';
import { BuildAssembly } from './build-assembly';
import { exchange, type Outcome } from './exchange';
import { ProjectFacts } from './project-facts';
import { TraceAssembly } from './trace-assembly';
import { WorkerPool, type Lease, type PoolOptions } from './worker-pool';

export interface RunOptions {
  /** Seconds for each loader. */
  timeout?: number;
  signal?: AbortSignal;
  /** Is given the trace so far, each time that it grows. */
  onUpdate?: (trace: Trace) => void;
  onProgress?: (progress: Progress) => void;
  /** With `job.debug`: the worker now waits for a debugger at this address. */
  onDebugger?: (url: string) => void;
}

/** Loading a config also loads webpack and every plugin, which a short timeout is not meant for. */
const LEAST_CONFIG_SECONDS = 10;

/**
 * Runs jobs in worker processes, for the command line and the editor alike. It never rejects:
 * whatever goes wrong is in the result, beside all that had finished by then.
 */
export class Dispatcher {
  private readonly pool: WorkerPool;

  constructor(
    private readonly options: PoolOptions & {
      /** Keep a project's worker for its next inspection. */
      keepWarm: boolean;
    },
  ) {
    this.pool = new WorkerPool(options);
  }

  inspect(project: Project, job: InspectJob, options: RunOptions = {}): Promise<Trace> {
    return this.trace(project, { ...job, command: 'inspect' }, options);
  }

  resolve(project: Project, job: InspectJob, options: RunOptions = {}): Promise<Trace> {
    return this.trace(project, { ...job, command: 'resolve' }, options);
  }

  async build(project: Project, options: RunOptions = {}): Promise<BuildReport> {
    let assembly = new BuildAssembly(new ProjectFacts(project));
    const attempt = async (lease: Lease) => {
      assembly = new BuildAssembly(lease.facts);
      const outcome = await this.order(lease, { command: 'build' }, options, {
        isTimed: () => assembly.isInLoader,
        apply: (event) => assembly.apply(event),
      });
      return conclude(outcome, assembly, lease);
    };
    await this.pool
      .use(project, false, attempt)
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

  private async trace(
    project: Project,
    job: Job & InspectJob,
    options: RunOptions,
  ): Promise<Trace> {
    let assembly = new TraceAssembly(job, new ProjectFacts(project));
    const refusal = refuse(job, options.signal);
    if (refusal) {
      assembly.fail(refusal);
      return assembly.finish();
    }

    const attempt = async (lease: Lease): Promise<boolean> => {
      const { footprint, facts } = lease;
      assembly = new TraceAssembly(job, facts);
      // Cancelled while it waited for its turn: the worker has no part in it, and stays warm.
      if (options.signal?.aborted) {
        assembly.fail(CANCELLED);
        return (lease.keep = true);
      }
      const wasWarm = facts.ready;
      const ordered = this.order(lease, job, options, {
        isTimed: () => true,
        apply: (event) => {
          assembly.apply(event);
          options.onUpdate?.(assembly.trace);
        },
      });
      // The worker is already at work, so this check adds nothing to a job that outlasts it.
      const changed = footprint.changed();
      if (changed.some(({ pinned }) => pinned)) return false;

      const outcome = await ordered;
      if (outcome.type === 'done') {
        const inspected = allTraces(assembly.trace).map(({ resourcePath }) => resourcePath);
        if (!footprint.absorb(outcome.reads, changed, inspected)) return false;
        lease.keep = outcome.reusable;
      }
      const concluded = conclude(outcome, assembly, lease);
      // A crash in a used worker may be the late doing of an earlier job.
      const crashed = allTraces(assembly.trace).some(({ error }) => error?.kind === 'crash');
      return concluded && !(wasWarm && crashed);
    };
    const shared = this.options.keepWarm && !job.debug;
    await this.pool
      .use(project, shared, attempt)
      .catch((error: unknown) => assembly.fail(toFailure(error)));
    return assembly.finish();
  }

  private order(
    { worker, facts, shared }: Lease,
    job: Job,
    { timeout = DEFAULT_TIMEOUT_SECONDS, signal, onProgress, onDebugger }: RunOptions,
    listener: { isTimed(): boolean; apply(event: WorkerEvent): void },
  ): Promise<Outcome> {
    const isDebugged = 'debug' in job && job.debug !== undefined;
    return exchange(
      worker,
      { project: worker.launch.project, job, keepWarm: shared },
      {
        signal,
        patience: () => {
          if (!facts.ready) return Math.max(timeout, LEAST_CONFIG_SECONDS);
          return listener.isTimed() && !isDebugged ? timeout : Infinity;
        },
        onEvent: (event) => {
          facts.apply(event);
          if (event.type === 'progress') onProgress?.(event.progress);
          else if (event.type === 'debugger') onDebugger?.(event.url);
          else if (event.type !== 'heartbeat') listener.apply(event);
        },
      },
    );
  }
}

/** Tells whether the job is over, or must be run again in a new worker. */
function conclude(
  outcome: Outcome,
  assembly: TraceAssembly | BuildAssembly,
  lease: Lease,
): boolean {
  if (outcome.type === 'restart') lease.nodeFlags = outcome.nodeFlags;
  else if (outcome.type === 'interrupted') assembly.interrupt(outcome);
  else if (outcome.failure) assembly.fail(outcome.failure);
  return outcome.type !== 'restart';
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
