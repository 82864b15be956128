import path from 'node:path';
import type { Failure } from '../../model/failure';
import { isInstalled } from '../../model/format';
import type { Overlays } from '../../model/job';
import { LIMITS } from '../../model/limits';
import type { NodeInfo, Project } from '../../model/project';
import type { SessionSettings } from '../../model/protocol';
import { compileCacheFolder, pruneCompileCache } from './compile-cache';
import { ReadFiles } from './read-files';
import { ProjectFacts } from './project-facts';
import type { Spare, StartedWorker } from './spare';
import type { StartOptions } from './start';
import { WorkerProcess } from './worker-process';

export interface PoolOptions {
  /** The path of `dist/worker.js`. */
  script: string;
  /** Files will be edited between inspections, so workers must report what they read. */
  keepWarm: boolean;
  findNode(project: Project): Promise<NodeInfo>;
  onOutput?: (text: string) => void;
  idleMs?: number;
  /** The spare worker, which is shared with the pools that try fixes. */
  spare?: Spare;
}

/** A worker, with what is known about it. */
export interface PooledWorker extends StartedWorker {
  factsOf(part: string | undefined): ProjectFacts;
}

/** Whether a job is finished, and what to do with its worker. */
export type JobConclusion =
  | { isFinished: true; keep: boolean }
  /** The job needs a new worker: with more options for Node, or without the command that failed. */
  | { isFinished: false; nodeOptions?: string[]; commandFailure?: Failure };

/**
 * What a worker is started for. `shared`: it is kept for later jobs. `timed`: the same, but never a
 * spare, whose preloaded loaders would seem faster than they are. `check`: like `timed`, and
 * started for a check. `alone`: it serves one job. An object: it runs a real build.
 */
export type Purpose =
  'shared' | 'timed' | 'check' | 'alone' | NonNullable<SessionSettings['build']>;

/** One project's queue of jobs, and its warm worker. */
interface Slot {
  queue: Promise<unknown>;
  nodeOptions: string[];
  /**
   * Remembered only in a pool whose files do not change, where a failed command would fail again.
   */
  commandFailure?: Failure;
  warm?: PooledWorker;
  idleTimer?: NodeJS.Timeout;
}

/** A worker holds a whole webpack, so few are kept. */
const MOST_WARM_WORKERS = 4;

/** Starts, reuses and ends workers. The jobs of one project take turns in its warm worker. */
export class WorkerPool {
  private readonly slots = new Map<string, Slot>();
  private readonly running = new Set<WorkerProcess>();
  private disposed = false;

  constructor(private readonly options: PoolOptions) {}

  /** Repeats `attempt` in a new worker until it reports that the job is finished. */
  use(
    project: Project,
    purpose: Purpose,
    overlays: Overlays,
    attempt: (pooled: PooledWorker) => Promise<JobConclusion>,
  ): Promise<void> {
    const isShared = purpose === 'shared' || purpose === 'timed' || purpose === 'check';
    const slot: Slot = isShared
      ? this.slotFor(project)
      : { queue: Promise.resolve(), nodeOptions: [] };
    const turn = slot.queue.then(async () => {
      let conclusion: JobConclusion = { isFinished: false };
      // Workarounds that let inspections run, such as extra Node options, must not affect a check's
      // result.
      if (purpose === 'check' && !slot.warm?.worker.start.isForCheck) {
        this.endWarmWorker(slot);
        slot.nodeOptions = [];
        slot.commandFailure = undefined;
      }
      // A spare has already loaded its packages from disk, so it would miss an overlay of an
      // installed file.
      let mayTakeSpare = purpose === 'shared' && !Object.keys(overlays).some(isInstalled);
      while (!conclusion.isFinished) {
        slot.nodeOptions = conclusion.nodeOptions ?? slot.nodeOptions;
        const failure: Failure | undefined = conclusion.commandFailure ?? slot.commandFailure;
        if (!this.options.keepWarm) slot.commandFailure = failure;
        const warm = this.takeWarm(slot);
        const spare: PooledWorker | undefined =
          !warm && mayTakeSpare && !failure ? this.takeSpare(project, slot, overlays) : undefined;
        const pooled: PooledWorker =
          warm ?? spare ?? (await this.start(project, slot, purpose, overlays, failure));
        mayTakeSpare &&= pooled === warm;
        conclusion = { isFinished: true, keep: false };
        try {
          conclusion = await attempt(pooled);
          if (!conclusion.isFinished && conclusion.nodeOptions) conclusion.commandFailure = failure;
          // A failure of the command is not the spare's fault: any worker would have had it.
          if (spare) {
            this.options.spare?.noteFit(conclusion.isFinished || !!conclusion.commandFailure);
          }
        } finally {
          if (isShared && conclusion.isFinished && conclusion.keep) this.keepWarm(slot, pooled);
          // The job need not wait while a stale worker's folder is removed.
          else if (warm && !conclusion.isFinished) void this.end(pooled.worker);
          else await this.end(pooled.worker);
        }
        this.refillSpare(project, pooled.worker);
      }
    });
    slot.queue = turn.catch(() => undefined);
    return turn;
  }

  hasRead(file: string): boolean {
    return [...this.slots.values()].some(({ warm }) => warm?.readFiles.has(file));
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    for (const slot of this.slots.values()) clearTimeout(slot.idleTimer);
    const { keepWarm, spare } = this.options;
    const ending = [...this.running].map((worker) => this.end(worker));
    // Only the long-lived pool owns the spare. A pool that tries a fix only borrows it.
    await Promise.all([...ending, keepWarm && spare?.end()]);
  }

  /** The map keeps its slots in the order of their last use. */
  private slotFor(project: Project): Slot {
    const key = JSON.stringify(project);
    const slot = this.slots.get(key) ?? { queue: Promise.resolve(), nodeOptions: [] };
    this.slots.delete(key);
    this.slots.set(key, slot);
    for (const old of [...this.slots.values()].slice(0, -MOST_WARM_WORKERS)) {
      this.endWarmWorker(old);
    }
    return slot;
  }

  private async start(
    given: Project,
    { nodeOptions }: Slot,
    purpose: Purpose,
    overlays: Overlays,
    commandFailure: Failure | undefined,
  ): Promise<PooledWorker> {
    const { script, keepWarm, onOutput } = this.options;
    const project = commandFailure ? { ...given, launch: undefined } : given;
    const node = await this.options.findNode(project);
    if (this.disposed) throw new Error('Loader Chain is shutting down.');
    const start = {
      script,
      project,
      node,
      nodeOptions,
      build: typeof purpose === 'object' ? purpose : undefined,
      isForCheck: purpose === 'check',
      overlays,
      keepWarm: keepWarm && purpose === 'shared',
      codeCache: purpose === 'alone' ? undefined : compileCacheFolder(),
    };
    return this.asPooled(startWorker(start, given, onOutput), overlays, commandFailure);
  }

  private asPooled(
    { worker, readFiles }: StartedWorker,
    overlays: Overlays,
    commandFailure?: Failure,
  ): PooledWorker {
    this.running.add(worker);
    const { project, node, nodeOptions } = worker.start;
    const started = { node, nodeOptions, commandFailure, overlays };
    const known = new Map<string | undefined, ProjectFacts>();
    const factsOf = (part: string | undefined) => {
      const facts = known.get(part) ?? new ProjectFacts(project, started);
      known.set(part, facts);
      return facts;
    };
    return { worker, readFiles, factsOf };
  }

  private takeSpare(project: Project, slot: Slot, overlays: Overlays): PooledWorker | undefined {
    const { spare, onOutput } = this.options;
    const taken = spare?.take(project);
    if (!taken) return undefined;
    taken.worker.release(overlays, onOutput);
    slot.nodeOptions = taken.worker.start.nodeOptions;
    // Start the next spare now, since the trial of a fix may need one right after this job.
    this.refillSpare(project, taken.worker);
    return this.asPooled(taken, overlays);
  }

  /** Starts the next spare with the same options as this worker. */
  private refillSpare(project: Project, { start, loaded }: WorkerProcess): void {
    const { spare } = this.options;
    const hasLeftCommand = project.launch && !start.project.launch;
    if (!spare || !start.keepWarm || hasLeftCommand || this.disposed) return;
    if (loaded) spare.learn(project, loaded);
    spare.refill(project, (preloads) =>
      startWorker({ ...start, overlays: undefined, spare: preloads }),
    );
  }

  private takeWarm(slot: Slot): PooledWorker | undefined {
    const { warm } = slot;
    clearTimeout(slot.idleTimer);
    slot.warm = undefined;
    if (warm?.worker.alive) return warm;
    if (warm) this.running.delete(warm.worker);
    return undefined;
  }

  private keepWarm(slot: Slot, pooled: PooledWorker): void {
    slot.warm = pooled;
    const { idleMs = LIMITS.idleMs } = this.options;
    slot.idleTimer = setTimeout(() => this.endWarmWorker(slot), idleMs);
  }

  private endWarmWorker(slot: Slot): void {
    const pooled = this.takeWarm(slot);
    if (pooled) void this.end(pooled.worker);
  }

  private async end(worker: WorkerProcess): Promise<void> {
    await worker.kill();
    pruneCompileCache();
    this.running.delete(worker);
  }
}

/**
 * `given` is the project with its command, even if `start.project` has dropped the command after a
 * failure.
 */
function startWorker(
  start: StartOptions,
  given = start.project,
  onOutput?: PoolOptions['onOutput'],
): StartedWorker {
  const readFiles = new ReadFiles();
  const { files = [], lines = [] } = given.launch ?? {};
  const folders = lines.flatMap(({ folder }) => folder ?? []);
  // The Node binary is among these, so that a worker does not outlive an upgrade of Node.
  readFiles.pin([
    start.node.path,
    path.join(given.root, '.nvmrc'),
    ...files,
    ...folders.map((it) => path.join(it, 'package.json')),
  ]);
  return { readFiles, worker: new WorkerProcess(start, onOutput) };
}
