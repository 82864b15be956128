import type { NodeInfo, Project } from '../../model/project';
import { Footprint } from './footprint';
import { ProjectFacts } from './project-facts';
import { WorkerProcess } from './worker-process';

export interface PoolOptions {
  /** The path of `dist/worker.js`. */
  script: string;
  findNode(project: Project): Promise<NodeInfo>;
  onOutput?: (text: string) => void;
  idleMs?: number;
}

/** A worker, with what is known about it. */
export interface Lease {
  readonly worker: WorkerProcess;
  readonly facts: ProjectFacts;
  readonly footprint: Footprint;
  readonly shared: boolean;
  /** Set by its user: the worker is fit for another job. */
  keep: boolean;
  /** Set by its user: the flags that the next worker for this project needs. */
  nodeFlags: string[];
}

interface Slot {
  queue: Promise<unknown>;
  nodeFlags: string[];
  warm?: Lease;
  idleTimer?: NodeJS.Timeout;
}

const IDLE_MS = 3 * 60_000;
/** A worker holds a whole webpack, so few are kept. */
const MOST_WARM_WORKERS = 3;

/** Starts, reuses and ends workers. The jobs of one project take turns in its warm worker. */
export class WorkerPool {
  private readonly slots = new Map<string, Slot>();
  private readonly running = new Set<WorkerProcess>();
  private disposed = false;

  constructor(private readonly options: PoolOptions) {}

  /** Repeats `attempt` in a new worker for as long as it answers false. */
  use(
    project: Project,
    shared: boolean,
    attempt: (lease: Lease) => Promise<boolean>,
  ): Promise<void> {
    const slot = shared ? this.slotFor(project) : { queue: Promise.resolve(), nodeFlags: [] };
    const turn = slot.queue.then(async () => {
      let finished = false;
      while (!finished) {
        const lease = this.takeWarm(slot) ?? (await this.start(project, slot, shared));
        try {
          finished = await attempt(lease);
        } finally {
          slot.nodeFlags = lease.nodeFlags;
          if (finished && shared && lease.keep) this.keepWarm(slot, lease);
          else await this.end(lease.worker);
        }
      }
    });
    slot.queue = turn.catch(() => undefined);
    return turn;
  }

  hasRead(path: string): boolean {
    return [...this.slots.values()].some(({ warm }) => warm?.footprint.has(path));
  }

  async dispose(): Promise<void> {
    this.disposed = true;
    for (const slot of this.slots.values()) clearTimeout(slot.idleTimer);
    await Promise.all([...this.running].map((worker) => this.end(worker)));
  }

  /** The map keeps its slots in the order of their last use. */
  private slotFor(project: Project): Slot {
    const key = JSON.stringify(project);
    const slot = this.slots.get(key) ?? { queue: Promise.resolve(), nodeFlags: [] };
    this.slots.delete(key);
    this.slots.set(key, slot);
    for (const old of [...this.slots.values()].slice(0, -MOST_WARM_WORKERS)) this.cool(old);
    return slot;
  }

  private async start(project: Project, { nodeFlags }: Slot, shared: boolean): Promise<Lease> {
    const node = await this.options.findNode(project);
    if (this.disposed) throw new Error('Loader Chain is shutting down.');
    const worker = new WorkerProcess({ ...this.options, project, node, nodeFlags });
    this.running.add(worker);
    const facts = new ProjectFacts(project, node);
    return { worker, facts, footprint: new Footprint(), shared, keep: false, nodeFlags };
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
    slot.warm = { ...lease, keep: false };
    slot.idleTimer = setTimeout(() => this.cool(slot), this.options.idleMs ?? IDLE_MS);
  }

  private cool(slot: Slot): void {
    const lease = this.takeWarm(slot);
    if (lease) void this.end(lease.worker);
  }

  private async end(worker: WorkerProcess): Promise<void> {
    await worker.kill();
    this.running.delete(worker);
  }
}
