import path from 'node:path';
import type { Failure } from '../../model/failure';
import { isInstalled } from '../../model/format';
import type { Overlays } from '../../model/job';
import { LIMITS } from '../../model/limits';
import type { NodeInfo, Project } from '../../model/project';
import type { Briefing } from '../../model/protocol';
import { compileCacheFolder, pruneCompileCache } from './compile-cache';
import { Footprint } from './footprint';
import { ProjectFacts } from './project-facts';
import type { Spare, StartedWorker } from './spare';
import type { Start } from './start';
import { WorkerProcess } from './worker-process';

export interface PoolOptions {
  /** The path of `dist/worker.js`. */
  script: string;
  /** Files will be edited between inspections, so workers must report what they read. */
  keepWarm: boolean;
  findNode(project: Project): Promise<NodeInfo>;
  onOutput?: (text: string) => void;
  idleMs?: number;
  /** It is shared with the pools that try fixes. */
  spare?: Spare;
}

/** A worker, with what is known about it. */
export interface Lease extends StartedWorker {
  factsOf(part: string | undefined): ProjectFacts;
}

/** How a job has gone with a worker. */
export type Verdict =
  | { isFinished: true; keep: boolean }
  /** The job needs a new worker: with more options for Node, or without the command that failed. */
  | { isFinished: false; nodeOptions?: string[]; commandFailure?: Failure };

/**
 * A worker is kept for later jobs, serves one job alone, or runs a real build. A `timed` one is kept too,
 * but is never a spare, whose loaders would seem quicker than they are. One for a `check` is timed,
 * and has been started for that purpose.
 */
export type Purpose = 'shared' | 'timed' | 'check' | 'alone' | NonNullable<Briefing['build']>;

/** One project's queue of jobs, and its warm worker. */
interface Slot {
  queue: Promise<unknown>;
  nodeOptions: string[];
  /** In a pool that sees no edits, a command that has failed need not be run again. */
  commandFailure?: Failure;
  warm?: Lease;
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
    attempt: (lease: Lease) => Promise<Verdict>,
  ): Promise<void> {
    const isShared = purpose === 'shared' || purpose === 'timed' || purpose === 'check';
    const slot: Slot = isShared
      ? this.slotFor(project)
      : { queue: Promise.resolve(), nodeOptions: [] };
    const turn = slot.queue.then(async () => {
      let verdict: Verdict = { isFinished: false };
      // What was changed to let inspections run must not reach the verdict on a build.
      if (purpose === 'check' && !slot.warm?.worker.start.isForCheck) {
        this.endWarmWorker(slot);
        slot.nodeOptions = [];
        slot.commandFailure = undefined;
      }
      // A spare has loaded its packages from the disk.
      let mayTakeSpare = purpose === 'shared' && !Object.keys(overlays).some(isInstalled);
      while (!verdict.isFinished) {
        slot.nodeOptions = verdict.nodeOptions ?? slot.nodeOptions;
        const failure: Failure | undefined = verdict.commandFailure ?? slot.commandFailure;
        if (!this.options.keepWarm) slot.commandFailure = failure;
        const warm = this.takeWarm(slot);
        const spare: Lease | undefined =
          !warm && mayTakeSpare && !failure ? this.takeSpare(project, slot, overlays) : undefined;
        const lease: Lease =
          warm ?? spare ?? (await this.start(project, slot, purpose, overlays, failure));
        mayTakeSpare &&= lease === warm;
        verdict = { isFinished: true, keep: false };
        try {
          verdict = await attempt(lease);
          if (!verdict.isFinished && verdict.nodeOptions) verdict.commandFailure = failure;
          // A config that does not load fails the command in any worker.
          if (spare) this.options.spare?.noteFit(verdict.isFinished || !!verdict.commandFailure);
        } finally {
          if (isShared && verdict.isFinished && verdict.keep) this.keepWarm(slot, lease);
          // The job need not wait while a stale worker's folder is removed.
          else if (warm && !verdict.isFinished) void this.end(lease.worker);
          else await this.end(lease.worker);
        }
        this.refillSpare(project, lease.worker);
      }
    });
    slot.queue = turn.catch(() => undefined);
    return turn;
  }

  hasRead(file: string): boolean {
    return [...this.slots.values()].some(({ warm }) => warm?.footprint.has(file));
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    for (const slot of this.slots.values()) clearTimeout(slot.idleTimer);
    const { keepWarm, spare } = this.options;
    const ending = [...this.running].map((worker) => this.end(worker));
    // A pool that tries a fix has only borrowed it.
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
  ): Promise<Lease> {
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
    return this.lease(startWorker(start, given, onOutput), overlays, commandFailure);
  }

  private lease(
    { worker, footprint }: StartedWorker,
    overlays: Overlays,
    commandFailure?: Failure,
  ): Lease {
    this.running.add(worker);
    const { project, node, nodeOptions } = worker.start;
    const started = { node, nodeOptions, commandFailure, overlays };
    const known = new Map<string | undefined, ProjectFacts>();
    const factsOf = (part: string | undefined) => {
      const facts = known.get(part) ?? new ProjectFacts(project, started);
      known.set(part, facts);
      return facts;
    };
    return { worker, footprint, factsOf };
  }

  private takeSpare(project: Project, slot: Slot, overlays: Overlays): Lease | undefined {
    const { spare, onOutput } = this.options;
    const taken = spare?.take(project);
    if (!taken) return undefined;
    taken.worker.release(overlays, onOutput);
    slot.nodeOptions = taken.worker.start.nodeOptions;
    // A trial may follow at once, and the next spare is loading by then.
    this.refillSpare(project, taken.worker);
    return this.lease(taken, overlays);
  }

  /** The next spare is started just as this worker was. */
  private refillSpare(project: Project, { start, loaded }: WorkerProcess): void {
    const { spare } = this.options;
    const hasLeftCommand = project.launch && !start.project.launch;
    if (!spare || !start.keepWarm || hasLeftCommand || this.disposed) return;
    if (loaded) spare.learn(project, loaded);
    spare.refill(project, (preloads) =>
      startWorker({ ...start, overlays: undefined, spare: preloads }),
    );
  }

  private takeWarm(slot: Slot): Lease | undefined {
    const { warm } = slot;
    clearTimeout(slot.idleTimer);
    slot.warm = undefined;
    if (warm?.worker.alive) return warm;
    if (warm) this.running.delete(warm.worker);
    return undefined;
  }

  private keepWarm(slot: Slot, lease: Lease): void {
    slot.warm = lease;
    const { idleMs = LIMITS.idleMs } = this.options;
    slot.idleTimer = setTimeout(() => this.endWarmWorker(slot), idleMs);
  }

  private endWarmWorker(slot: Slot): void {
    const lease = this.takeWarm(slot);
    if (lease) void this.end(lease.worker);
  }

  private async end(worker: WorkerProcess): Promise<void> {
    await worker.kill();
    pruneCompileCache();
    this.running.delete(worker);
  }
}

/** `given` still has the project's command, where `start` goes without it. */
function startWorker(
  start: Start,
  given = start.project,
  onOutput?: PoolOptions['onOutput'],
): StartedWorker {
  const footprint = new Footprint();
  const { files = [], lines = [] } = given.launch ?? {};
  const folders = lines.flatMap(({ folder }) => folder ?? []);
  // A Node that has been replaced would otherwise live on in this worker.
  footprint.pin([
    start.node.path,
    path.join(given.root, '.nvmrc'),
    ...files,
    ...folders.map((it) => path.join(it, 'package.json')),
  ]);
  return { footprint, worker: new WorkerProcess(start, onOutput) };
}
