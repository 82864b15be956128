import type { Engine } from '../engines/engine';
import { BuildSteps } from '../engines/recorder/build-steps';
import { listLoaderFiles } from '../engines/recorder/loader-files';
import { explainMissingSteps } from '../engines/recorder/missing-steps';
import { ownFault } from '../engines/recorder/own-fault';
import { blameOnPlugin } from '../engines/recorder/plugin-blame';
import { noteLookup } from '../engines/recorder/reads';
import { Recording } from '../engines/recorder/recording';
import { watchForLeftTimers } from '../engines/recorder/settle';
import { watchTimers } from '../engines/recorder/timers';
import { listRules, tryOnRules } from '../engines/rules/list';
import type { Failure } from '../model/failure';
import type { Job } from '../model/job';
import type { DiskRead } from '../model/protocol';
import { keepCompiledCode } from '../source/launcher';
import type { Channel } from './channel';
import { saveCodeCache } from './code-cache';
import type { Configs } from './configs';
import { heldBack, readingConfig, writtenFiles, type Disk } from './disk';
import { unpatched } from './disk/patch';
import { NEVER_LOADED, restartIfNeeded, stalledIn, thrownFailure, uncaughtFailure } from './faults';
import { OpenEngines } from './open-engines';
import { describeEvaluated } from './open-project';
import { capturePrinting } from './printing';
import { isRestrainedToTheEnd, whileRestrained } from './restraint';
import type { Session } from './session';
import { Siblings } from './siblings';
import { KnownUses } from './uses/known-uses';
import { Waits } from './waits';
import { buildInMemory } from './whole-build';

export type WorkerFactory = (load: () => Promise<Configs>) => Worker;

/** Carries out the parent's orders for one command or config file, one at a time. */
export class Worker {
  private readonly engines: OpenEngines;
  private readonly uses: KnownUses;
  private readonly siblings: Siblings;
  private waits?: Waits;
  private recording?: Recording;
  private buildSteps?: BuildSteps;
  /** Ends the order under way, although its engine has not finished. */
  private interrupt?: (failure?: Failure) => void;
  private inspections = 0;

  constructor(
    private readonly session: Session,
    private readonly channel: Channel,
    private readonly disk: Disk,
    load: () => Promise<Configs>,
    private readonly onInspected?: () => void,
  ) {
    this.engines = new OpenEngines(session.project, channel, load);
    this.siblings = new Siblings(this.engines);
    this.uses = new KnownUses(this.engines, channel, disk);
  }

  get hasBegun(): boolean {
    return this.engines.hasBegunToLoad;
  }

  start(): void {
    capturePrinting(() => {
      const record = this.recording?.current?.record;
      return record && ((text) => record.log(text));
    });
    watchTimers(() => this.recording?.timerOwner);
    this.disk.onRead = (file, how) => this.onRead(file, how);
    process.on('beforeExit', () => void this.onStall());
    process.on('exit', (code) => this.channel.send({ type: 'exit', code }));
    for (const event of ['uncaughtException', 'unhandledRejection']) {
      // A tool's own handler would end the process before we could say whose error it was.
      process.removeAllListeners(event).on(event, (error) => this.onUncaught(error));
    }
    this.channel.onOrders((order) => this.carryOut(order));
  }

  private async carryOut(order: Job): Promise<void> {
    const { channel, disk, session } = this;
    if (!this.hasBegun && restartIfNeeded(session, channel)) return;
    const interrupted = new Promise<{ failure?: Failure; reusable: boolean }>((resolve) => {
      this.interrupt = (failure) => resolve({ failure, reusable: false });
    });
    this.waits = new Waits(channel, this.siblings);
    const finished = this.perform(order).then(
      (reusable) => ({ reusable: reusable && !this.siblings.isBuilding }),
      (error: unknown) => ({
        failure: ownFault(error) ?? blameOnPlugin(error) ?? thrownFailure(error),
        reusable: false,
      }),
    );
    const outcome: Awaited<typeof interrupted> = await Promise.race([finished, interrupted]);
    this.waits.end();
    const hasFailed =
      outcome.failure !== undefined || order.command === 'check' || this.recording?.hasFailed;
    if (this.recording) this.recording.ended = true;
    this.interrupt = this.recording = this.buildSteps = undefined;
    this.uses.forgetRunningLoader();
    channel.send({ type: 'held-back', ...heldBack(disk, hasFailed === true) });
    if (order.command === 'inspect') this.onInspected?.();
    // A cold worker is killed as soon as it is done.
    if (!session.keepWarm) saveCodeAfter(order);
    channel.send({ type: 'done', ...outcome, reads: disk.watch?.take() ?? [] });
    if (session.keepWarm) saveCodeAfter(order);
    if (session.keepWarm && outcome.reusable) this.engines.get(order.part)?.prepare();
  }

  /** True if this process is fit for another order afterwards. */
  private async perform(job: Job): Promise<boolean> {
    const { engines, channel, disk, session } = this;
    unpatched(() => disk.view.showUnsaved(job.overlays ?? {}));
    const isWhole = job.command === 'check' || job.command === 'graph';
    // A plugin may read the project's files as it is applied.
    if (isWhole) this.buildSteps = new BuildSteps(channel.send);
    if (job.command === 'evaluate' || (isWhole && job.keepsAssets)) {
      const configs = await readingConfig(disk, () => engines.configs());
      channel.send({ type: 'evaluated', configs: describeEvaluated(configs) });
    }
    const engine =
      engines.get(job.part) ?? (await readingConfig(disk, () => engines.open(job.part)));
    if (job.command === 'open' || job.command === 'evaluate') return true;
    if (job.command === 'rules') {
      const rules =
        job.tried === undefined
          ? listRules(engine.rules())
          : tryOnRules(engine.rules(), job.tried, session.project.root);
      channel.send({ type: 'rules', rules });
      return true;
    }
    const { buildSteps: steps } = this;
    if (steps) {
      await this.waits?.beginWholeBuild(engine);
      await buildInMemory({ engines, engine, steps, channel }, job);
      return !steps.spoiled && !engine.checksOnly;
    }
    const folder = process.cwd();
    if (job.command === 'find') {
      const result = await (engine.findUses?.(job.query, job) ??
        this.uses.search(engine, job.query));
      channel.send({ type: 'found', result });
      return process.cwd() === folder;
    }
    return (await this.inspect(engine, job)) && process.cwd() === folder;
  }

  /** Records one module's chain. True if it has left nothing behind that would spoil the next. */
  private async inspect(engine: Engine, job: Job): Promise<boolean> {
    const { channel, uses } = this;
    const { key = '', query } = job.use ?? {};
    if (query && !engine.findUses && !uses.get(engine, key)) await uses.search(engine, query);

    const isFirst = this.inspections++ === 0;
    const awaitLoaderTimers = watchForLeftTimers();
    const recording = new Recording(channel.send, job.request, engine.info);
    this.recording = recording;
    if (job.debug) {
      recording.beforeCall = (await import('./debug')).awaitDebugger(job.debug, channel);
    }
    const opener =
      job.inside && !job.debug ? new (await import('../engines/inside')).StepOpener() : undefined;
    if (opener) recording.beforeCall = (...call) => opener.keep(...call);
    const method = job.command === 'resolve' ? 'resolve' : 'inspect';
    await engine[method](job, recording.root, uses.get(engine, key));

    if (job.command === 'inspect') recording.records.forEach(explainMissingSteps);
    recording.records.forEach(listLoaderFiles);
    await opener?.openAll(recording);
    const isQuiet = recording.leavesTimers || (await awaitLoaderTimers());
    if (recording.hasFailed && (await this.wakePlugins(engine))) {
      channel.send({ type: 'try-again' });
    }
    const isSpoiled = recording.spoiled || this.disk.view.hasShadowedUnsaved;
    // A library may start one timer for good. A loader that leaves one at each run would pile them up.
    return !isSpoiled && (isQuiet || isFirst);
  }

  /** Runs the plugins' skipped hooks. True if they wrote files, which a failing module may import. */
  private async wakePlugins(engine: Engine): Promise<boolean> {
    const before = writtenFiles(this.disk).length;
    await readingConfig(this.disk, () => this.siblings.buildEarlier(engine));
    await whileRestrained(this.disk, () => engine.wakePlugins?.());
    return writtenFiles(this.disk).length > before;
  }

  private onRead(file: string, how: DiskRead['how']): void {
    if (how === 'read') this.buildSteps?.noteRead(file);
    const record = this.recording?.current?.record ?? this.buildSteps?.current;
    if (record) return record.reads.note(file, how);
    const loader = this.recording ? undefined : this.uses.runningLoader;
    if (loader !== undefined) noteLookup(loader, file);
  }

  private async onStall(): Promise<void> {
    if (this.recording?.stalled()) return this.interrupt?.();
    this.channel.send({ type: 'tap', tap: this.waits?.tap });
    // The turn keeps the process alive, so that another stall is seen too.
    if (await this.waits?.startSiblings()) return void setImmediate(() => undefined);
    this.interrupt?.(this.engines.hasAny ? stalledIn(this.waits?.tap) : NEVER_LOADED);
  }

  private onUncaught(error: unknown): void {
    // A plugin that was kept from publishing need not expect that.
    if (isRestrainedToTheEnd()) return;
    // Between orders there is nobody to tell. The next one starts a new process.
    if (!this.interrupt) {
      console.error(error);
      process.exit(1);
    }
    const known = ownFault(error) ?? blameOnPlugin(error);
    if (known) return this.interrupt(known);
    if (this.recording?.uncaught(error)) return this.interrupt();
    const failure = uncaughtFailure(error, this.engines.hasAny);
    const { faultyFile: file, suspects } = this.buildSteps ?? {};
    this.interrupt({ ...failure, suspects, ...(file !== undefined && { location: { file } }) });
  }
}

/** Another job follows a search at once, and opening a config runs too little of our code to keep it. */
function saveCodeAfter({ command }: Job): void {
  if (command === 'find') return;
  if (command !== 'open' && command !== 'evaluate') keepCompiledCode();
  saveCodeCache();
}
