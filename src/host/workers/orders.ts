// Handles one job in one worker: whether to send it, how long to wait for it, and what its outcome
// means.
import type { Progress } from '../../model/build-report';
import { CANCELLED, type Failure } from '../../model/failure';
import type { InspectJob, Job } from '../../model/job';
import { DEFAULT_TIMEOUT_SECONDS, LIMITS } from '../../model/limits';
import type { WorkerEvent } from '../../model/protocol';
import type { Mention, MentionQuery } from '../../model/search';
import type { Trace } from '../../model/trace';
import { BuildAssembly } from './build-assembly';
import type { BuildRecord } from './build-record';
import { exchange, type ExchangeOutcome } from './exchange';
import type { Inputs } from './inputs';
import { ProjectFacts } from './project-facts';
import { TraceAssembly } from './trace-assembly';
import type { PooledWorker, JobConclusion } from './worker-pool';

export interface RunOptions {
  /** The seconds allowed to each loader, and to each plugin that is idle. */
  timeout?: number;
  signal?: AbortSignal;
  /** Called with the trace so far, each time that it grows. */
  onUpdate?: (trace: Trace) => void;
  onProgress?: (progress: Progress) => void;
  /** In a check: receives the result of each module. */
  record?: BuildRecord;
  /** In a job on a whole config: called with the files that the result was made from. */
  onInputs?: (inputs: Inputs) => void;
  /** With `job.debug`: called once the worker waits for a debugger at this address. */
  onDebugger?: (url: string) => void;
  /** Answers a worker that searches for uses. */
  whoMentions?: (query: MentionQuery) => Promise<Mention[]>;
}

/**
 * Loading a config also loads webpack and every plugin, so it gets at least this long even under a
 * short timeout.
 */
const LEAST_CONFIG_SECONDS = 10;

const SIGNS_OF_LIFE = new Set<WorkerEvent['type']>(['heartbeat', 'tap', 'pulse']);

/** Sends a job to a worker, or waits for a real build, and passes each event to its listener. */
export function sendJob(
  { worker }: PooledWorker,
  facts: ProjectFacts,
  job: Job | undefined,
  {
    timeout = DEFAULT_TIMEOUT_SECONDS,
    signal,
    onProgress,
    record,
    onDebugger,
    whoMentions,
  }: RunOptions,
  listener: { isTimed(): boolean; apply(event: WorkerEvent, sender: number): void },
): Promise<ExchangeOutcome> {
  facts.tap = undefined;
  const isWholeBuild = job?.command === 'check' || job?.command === 'graph';
  return exchange(worker, job, {
    signal,
    secondsAllowed: () => {
      if (!facts.ready) return Math.max(timeout, LEAST_CONFIG_SECONDS);
      if (listener.isTimed()) return timeout;
      // Minifying a large bundle may rightly take minutes.
      return isWholeBuild ? timeout * LIMITS.timeoutsForWork : Infinity;
    },
    idleSecondsAllowed: () =>
      isWholeBuild && facts.ready && !listener.isTimed() ? timeout : Infinity,
    onEvent: (event, sender) => {
      facts.apply(event);
      if (event.type === 'progress') onProgress?.(event.progress);
      else if (event.type === 'modules' || event.type === 'record-end') record?.apply(event);
      else if (event.type === 'debugger') onDebugger?.(event.url);
      else if (event.type === 'who-mentions') {
        const answer = (mentions: Mention[] = []) => worker.send({ command: 'mentions', mentions });
        void Promise.resolve(whoMentions?.(event.query)).then(answer, () => answer());
      } else if (!SIGNS_OF_LIFE.has(event.type)) listener.apply(event, sender);
    },
  });
}

/** Tells the assembly how the job ended, and returns what the pool should do with the worker. */
export async function conclude(
  outcome: ExchangeOutcome,
  assembly: TraceAssembly | BuildAssembly,
  { worker }: PooledWorker,
  facts: ProjectFacts,
): Promise<JobConclusion> {
  if (outcome.type === 'restart') return { isFinished: false, nodeOptions: outcome.nodeOptions };
  facts.output = await worker.output();
  if (outcome.type === 'interrupted') assembly.interrupt(outcome, worker.tail);
  else if (outcome.failure) assembly.fail(outcome.failure);

  const { failure } = assembly;
  const { launch, fallback } = worker.start.project;
  // A later call of webpack may never come, which is no reason to load the config ourselves.
  if (launch && !launch.call && fallback && !facts.ready && failure?.kind === 'config') {
    return { isFinished: false, commandFailure: failure };
  }
  return { isFinished: true, keep: outcome.type === 'done' && outcome.reusable };
}

/** The reason not to run a job at all, if there is one. */
export function refuse(
  { request }: InspectJob,
  signal: AbortSignal | undefined,
): Failure | undefined {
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
