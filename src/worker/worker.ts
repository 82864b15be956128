import type { Engine } from '../engines/engine';
import { BuildClock } from '../engines/recorder/build-clock';
import { cleanMessage, framesOf, stackOf } from '../engines/recorder/capture';
import { Recording } from '../engines/recorder/recording';
import { watchTimers } from '../engines/recorder/timers';
import { FailureError, toFailure, type Failure } from '../model/failure';
import type { InspectJob, Job } from '../model/job';
import type { Project } from '../model/project';
import type { Order } from '../model/protocol';
import { withLocalImports } from '../source/local-imports';
import { send } from './channel';
import { dropCacheWrites } from './disk/no-cache-writes';
import { DiskWatch } from './disk/reads';
import { missingNodeFlags, openProject } from './open-project';
import { capturePrinting, letSettle, pendingWork, reportDetachedChildren } from './surroundings';

/** How long a late throw or a second callback is waited for, when a loader leaves a timer. */
const INSPECTION_PATIENCE_MS = 300;
/** Plugins may write files after `done` without telling webpack. */
const BUILD_PATIENCE_MS = 1500;
const PROGRESS_INTERVAL_MS = 100;

/** Carries out orders for one project, one at a time. Only this process runs the project's code. */
export class Worker {
  private engine?: Engine;
  private disk?: DiskWatch;
  private noteCacheFolder?: (loaderOptions: unknown) => void;
  private recording?: Recording;
  private clock?: BuildClock;
  /** Ends the order under way, although its engine has not finished. */
  private interrupt?: (failure?: Failure) => void;
  private readonly followedLoaders = new Set<string>();

  constructor() {
    reportDetachedChildren();
    capturePrinting(() => {
      const record = this.recording?.current?.record;
      return record && ((text) => record.log(text));
    });
    process.on('beforeExit', () => this.onStall());
    watchTimers(() => (this.recording ?? this.clock)?.timerOwner);
    process.on('uncaughtException', (error) => this.onUncaught(error));
    process.on('unhandledRejection', (error) => this.onUncaught(error));
  }

  async carryOut(order: Order): Promise<void> {
    const interrupted = new Promise<{ failure?: Failure; reusable: boolean }>((resolve) => {
      this.interrupt = (failure) => resolve({ failure, reusable: false });
    });
    const finished = this.perform(order).then(
      (reusable) => ({ reusable }),
      (error: unknown) => ({ failure: toFailure(error), reusable: false }),
    );
    const outcome = await Promise.race([finished, interrupted]);
    if (this.recording) this.recording.ended = true;
    this.interrupt = this.recording = undefined;
    send({ type: 'done', ...outcome, reads: this.disk?.take() ?? [] });
    if (order.keepWarm && outcome.reusable) this.engine?.prepare();
  }

  /** Tells whether this process is fit for another order. */
  private async perform({ project, job, keepWarm }: Order): Promise<boolean> {
    const isFirst = !this.engine;
    if (isFirst) {
      const nodeFlags = missingNodeFlags(project);
      if (nodeFlags.length > 0) {
        send({ type: 'restart', nodeFlags });
        return false;
      }
      if (keepWarm) this.disk = new DiskWatch();
      if (job.command !== 'build') this.noteCacheFolder = dropCacheWrites();
    }
    const engine = (this.engine ??= await this.pinned(() => this.open(project, job)));
    const baseline = pendingWork();
    const folder = process.cwd();

    if (job.command === 'build') {
      await this.build(engine);
      await letSettle(baseline, BUILD_PATIENCE_MS);
      return false;
    }
    const recording = await this.inspect(engine, job);
    const quiet = await letSettle(baseline, INSPECTION_PATIENCE_MS);
    if (this.disk) await this.pinned(() => this.followImportsOfLoaders(recording));
    // A library may start one timer for good. A loader that leaves one at each run would pile them up.
    return !recording.spoiled && (quiet || isFirst) && process.cwd() === folder;
  }

  private async open(project: Project, job: Job): Promise<Engine> {
    const { engine, ...facts } = await openProject(project, job.command === 'build');
    send({ type: 'opened', engine: engine.info, ...facts });
    if (job.command !== 'build') engine.prepare();
    if (this.disk && facts.setup.config) withLocalImports(facts.setup.config);
    send({ type: 'ready' });
    return engine;
  }

  private async pinned<T>(work: () => T | Promise<T>): Promise<T> {
    if (this.disk) this.disk.pinning = true;
    try {
      return await work();
    } finally {
      if (this.disk) this.disk.pinning = false;
    }
  }

  private async inspect(engine: Engine, job: InspectJob & { command: 'inspect' | 'resolve' }) {
    const recording = (this.recording = new Recording(send, job.request, engine.info));
    const pause = job.debug && (await import('./debug')).awaitDebugger(job.debug);
    recording.beforeCall = (trace, call, loaderFunction) => {
      this.noteCacheFolder?.(call.loader.options);
      pause?.(trace, call, loaderFunction);
    };
    await engine[job.command](job, recording.root);
    return recording;
  }

  private async build(engine: Engine): Promise<void> {
    const clock = (this.clock = new BuildClock(send));
    let reportedAt = 0;
    const result = await engine
      .build(clock, (progress) => {
        const isMilestone = (progress.fraction ?? 0) > 0.8;
        if (!isMilestone && Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
        reportedAt = Date.now();
        send({ type: 'progress', progress });
      })
      .catch((error: unknown) => {
        throw new FailureError(toFailure(error, 'build'));
      });
    send({ type: 'built', result: { ...result, loaderTimes: clock.times() } });
  }

  /** Newer versions of Node read ES modules without passing through `fs`. */
  private followImportsOfLoaders({ started }: Recording): void {
    for (const { path } of started.map(({ record }) => record.call.loader)) {
      if (!(path in require.cache) && !this.followedLoaders.has(path)) {
        withLocalImports(path, this.followedLoaders);
      }
    }
  }

  private onStall(): void {
    if (this.recording?.stalled()) return this.interrupt?.();
    this.interrupt?.(
      this.engine
        ? { kind: 'timeout', message: 'It went asynchronous and never answered.' }
        : {
            kind: 'config',
            message:
              'The config never finished loading: it waits for a promise that nothing settles.',
          },
    );
  }

  private onUncaught(error: unknown): void {
    // Between orders there is nobody to tell. The next one starts a new process.
    if (!this.interrupt) process.exit(1);
    if (this.recording?.uncaught(error)) return this.interrupt();
    const frames = framesOf(stackOf(error));
    const loader = this.clock?.times().find(({ path }) => frames.some(({ file }) => file === path));
    this.interrupt({
      kind: this.engine ? 'crash' : 'config',
      message: `${loader?.name ?? 'The project'} threw an error that nothing caught: ${cleanMessage(error)}`,
      location: frames.find(({ file }) => !/node_modules.(webpack|loader-runner)\W/.test(file)),
    });
  }
}
