import type { Engine, LoadedProject } from '../engines/engine';
import type { Explorer, LoaderObserver, Reached } from '../engines/explorer';
import { BuildClock } from '../engines/recorder/build-clock';
import { explainMissingSteps } from '../engines/recorder/missing-steps';
import { blameOnPlugin } from '../engines/recorder/plugin-blame';
import { noteLookup } from '../engines/recorder/reads';
import { Recording } from '../engines/recorder/recording';
import { activeResources, letSettle } from '../engines/recorder/settle';
import { Sketches } from '../engines/recorder/sketches';
import { watchTimers } from '../engines/recorder/timers';
import type { RunnerContext } from '../engines/recorder/watch-calls';
import { WorkMeter } from '../engines/recorder/work-meter';
import { RuleCoverage } from '../engines/rules/coverage';
import { listRules, tryOnRules } from '../engines/rules/list';
import type { Failure } from '../model/failure';
import { asList, asRecord, asString } from '../model/guards';
import type { Job } from '../model/job';
import type { DiskRead } from '../model/protocol';
import type { SearchResult, UseQuery } from '../model/search';
import { progressReporter } from './builder';
import type { Channel } from './channel';
import { chooseEngine } from './choose-engine';
import { saveCodeCache } from './code-cache';
import type { Configs } from './configs';
import { heldBack, type Disk } from './disk';
import { unpatched } from './disk/patch';
import { NEVER_LOADED, restartIfNeeded, STALLED, thrownFailure, uncaughtFailure } from './faults';
import { describeOpened, nameOfPart, selectPart } from './open-project';
import { capturePrinting } from './printing';
import { restrain } from './restraint';
import type { Session } from './session';
import { Search } from './uses/search';
import { visitAll } from './uses/visit-all';

/** How long a late throw or a second callback is waited for, when a loader leaves a timer. */
const PATIENCE_MS = 300;

/** Carries out inspections for one command or config file, one at a time. */
export class Worker {
  private configs?: Promise<Configs>;
  /** By the part that was asked for. */
  private readonly engines = new Map<string | undefined, Engine>();
  private readonly byIndex: (Engine | undefined)[] = [];
  /** What the last search found. */
  private readonly uses = new Map<Engine, Map<string, Reached>>();
  private recording?: Recording;
  private sketches?: Sketches;
  /** The context of the module that a search last ran the loaders of. */
  private explored?: RunnerContext;
  /** Ends the order under way, although its engine has not finished. */
  private interrupt?: (failure?: Failure) => void;
  private inspections = 0;

  constructor(
    private readonly session: Session,
    private readonly channel: Channel,
    private readonly disk: Disk,
    private readonly load: () => Promise<Configs>,
  ) {}

  get hasBegun(): boolean {
    return this.configs !== undefined;
  }

  start(): void {
    capturePrinting(() => {
      const record = this.recording?.current?.record;
      return record && ((text) => record.log(text));
    });
    watchTimers(() => this.recording?.timerOwner);
    this.disk.onRead = (file, how) => this.onRead(file, how);
    process.on('beforeExit', () => this.onStall());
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
    const finished = this.perform(order).then(
      (reusable) => ({ reusable }),
      (error: unknown) => ({
        failure: blameOnPlugin(error) ?? thrownFailure(error),
        reusable: false,
      }),
    );
    const outcome: Awaited<typeof interrupted> = await Promise.race([finished, interrupted]);
    const hasFailed =
      outcome.failure !== undefined || order.command === 'check' || this.recording?.hasFailed;
    if (this.recording) this.recording.ended = true;
    this.interrupt = this.recording = this.sketches = this.explored = undefined;
    channel.send({ type: 'held-back', ...heldBack(disk, hasFailed === true) });
    // A cold worker is killed as soon as it is done.
    if (!session.keepWarm && order.command !== 'find') saveCodeCache();
    channel.send({ type: 'done', ...outcome, reads: disk.watch?.take() ?? [] });
    if (session.keepWarm && order.command !== 'find') saveCodeCache();
    if (session.keepWarm && outcome.reusable) this.engines.get(order.part)?.prepare();
  }

  /** True if this process is fit for another order afterwards. */
  private async perform(job: Job): Promise<boolean> {
    const isWhole = job.command === 'check' || job.command === 'graph';
    // A plugin may read the project's files as it is applied.
    if (isWhole) this.sketches = new Sketches(this.channel.send, job.command === 'check');
    const engine = this.engines.get(job.part) ?? (await this.pinned(() => this.open(job.part)));
    if (job.command === 'open') return true;
    if (job.command === 'rules') {
      const rules =
        job.tried === undefined
          ? listRules(engine.rules())
          : tryOnRules(engine.rules(), job.tried, this.session.project.root);
      this.channel.send({ type: 'rules', rules });
      return true;
    }
    unpatched(() => this.disk.view.showUnsaved({ ...job.overlays, ...this.session.edits }));
    const folder = process.cwd();
    if (this.sketches) return this.check(engine, this.sketches, job);
    if (job.command === 'find') {
      const result = await (engine.findUses?.(job.query, job) ?? this.search(engine, job.query));
      this.channel.send({ type: 'found', result });
      return process.cwd() === folder;
    }
    const { key = '', query } = job.use ?? {};
    if (query && !engine.findUses && !this.uses.get(engine)?.has(key)) {
      await this.search(engine, query);
    }

    const isFirst = this.inspections++ === 0;
    // Anything else that is pending now ends by itself, and would hide a loader's timer.
    const baseline = activeResources().filter((it) => it === 'Timeout').length;
    const recording = (this.recording = new Recording(this.channel.send, job.request, engine.info));
    if (job.debug) {
      recording.beforeCall = (await import('./debug')).awaitDebugger(job.debug, this.channel);
    }
    const opener =
      job.inside && !job.debug ? new (await import('../engines/inside')).StepOpener() : undefined;
    if (opener) recording.beforeCall = (...call) => opener.keep(...call);
    await engine[job.command === 'resolve' ? 'resolve' : 'inspect'](
      job,
      recording.root,
      this.uses.get(engine)?.get(key),
    );

    if (job.command === 'inspect') recording.records.forEach(explainMissingSteps);
    await opener?.openAll(recording);
    const quiet = recording.leavesTimers || (await letSettle(baseline, PATIENCE_MS));
    if (recording.hasFailed && (await this.wakePlugins(engine))) {
      this.channel.send({ type: 'try-again' });
    }
    const isSpoiled = recording.spoiled || this.disk.view.hasShadowedUnsaved;
    // A library may start one timer for good. A loader that leaves one at each run would pile them up.
    return !isSpoiled && (quiet || isFirst) && process.cwd() === folder;
  }

  private async check(
    engine: Engine,
    sketches: Sketches,
    { part, command }: Job,
  ): Promise<boolean> {
    const { send } = this.channel;
    const configs = await (this.configs ??= this.load());
    const report = progressReporter(this.channel);
    // The sketches tell the parent which loader is at work.
    const clock = new BuildClock(() => undefined, new WorkMeter(true));
    const coverage = new RuleCoverage(engine.rules());
    const observer: LoaderObserver = {
      observe(context, readCallback) {
        // The clock comes first, so that it is closest to the loader and does not time the sketch.
        clock.observe(context, readCallback);
        sketches.observe(context, readCallback);
      },
      onRulesTried: (subject) => coverage.add(subject),
    };
    const built = await (configs.explore
      ? visitAll(await this.explore(engine, configs, observer), report)
      : engine.check(observer, report, command === 'check'));
    const result = {
      ...built,
      ...coverage.resultFor(built.modules),
      loaderTimes: [...built.loaderTimes, ...clock.takeTimes()],
    };
    sketches.end();
    const loaded = selectPart(configs, this.session.project, part, false);
    send({
      type: 'built',
      result,
      opened: describeOpened(configs, loaded, engine),
      reads: sketches.reads,
    });
    return !sketches.spoiled;
  }

  private onRead(file: string, how: DiskRead['how']): void {
    if (how === 'read') this.sketches?.noteRead(file);
    const record = this.recording?.current?.record ?? this.sketches?.current;
    if (record) return record.reads.note(file, how);
    const { loaders, loaderIndex } = (this.recording ? undefined : this.explored) ?? {};
    const loader = asString(asRecord(asList(loaders)[Number(loaderIndex)]).path);
    if (loader !== undefined) noteLookup(loader, file);
  }

  private async search(engine: Engine, query: UseQuery): Promise<SearchResult> {
    const { channel } = this;
    const configs = await (this.configs ??= this.load());
    const explorer = await this.explore(engine, configs, {
      observe: (context) => {
        this.explored = context;
        channel.send({ type: 'heartbeat' });
      },
    });
    const configFiles = configs.files;
    const search = new Search(
      {
        explorer,
        configFiles,
        generated: () => unpatched(() => this.disk.view.changes()).written,
        ask: (it) => channel.ask(it),
        withPluginsRestrained: (work) => this.restrained(work),
      },
      query,
    );
    const result = await search.run();
    // An exact search follows a quick one, whose uses are still to be shown.
    const earlier = query.depth === 'exact' ? this.uses.get(engine) : undefined;
    this.uses.set(engine, new Map([...(earlier ?? []), ...search.reached]));
    return result;
  }

  /** Runs the plugins' skipped hooks. True if they wrote files, which a failing module may import. */
  private async wakePlugins(engine: Engine): Promise<boolean> {
    const written = () => unpatched(() => this.disk.view.changes()).written.length;
    const before = written();
    await this.restrained(() => engine.wakePlugins?.());
    return written() > before;
  }

  private async open(part: string | undefined): Promise<Engine> {
    const { channel, session } = this;
    const configs = await (this.configs ??= this.load());
    const loaded = selectPart(configs, session.project, part, false);
    const engine = await this.engineFor(configs, loaded);
    channel.send({ type: 'opened', ...describeOpened(configs, loaded, engine) });
    engine.prepare();
    channel.send({ type: 'ready' });
    this.engines.set(part, engine);
    return engine;
  }

  private async engineFor(configs: Configs, loaded: LoadedProject): Promise<Engine> {
    return (this.byIndex[loaded.index] ??= await chooseEngine(configs, loaded));
  }

  private async explore(
    engine: Engine,
    configs: Configs,
    observer: LoaderObserver,
  ): Promise<Explorer> {
    if (!configs.explore) return engine.explore(observer);
    return configs.explore(this.byIndex.indexOf(engine), async (index) => {
      const loaded = selectPart(configs, this.session.project, nameOfPart(configs, index), false);
      const other = await this.engineFor(configs, loaded);
      // Each config has rules of its own.
      return other.explore(other === engine ? observer : { ...observer, onRulesTried: undefined });
    });
  }

  /** No real build calls a plugin as we do, so meanwhile it may start no program and reach no server. */
  private restrained<T>(work: () => T | Promise<T>): Promise<T> {
    const release = restrain(() => true);
    return this.pinned(work).finally(release);
  }

  /** What `work` reads counts as configuration: a change to it calls for a new worker. */
  private async pinned<T>(work: () => T | Promise<T>): Promise<T> {
    const { watch } = this.disk;
    if (watch) watch.pinning = true;
    try {
      return await work();
    } finally {
      if (watch) watch.pinning = false;
    }
  }

  private onStall(): void {
    if (this.recording?.stalled()) return this.interrupt?.();
    this.interrupt?.(this.engines.size > 0 ? STALLED : NEVER_LOADED);
  }

  private onUncaught(error: unknown): void {
    // Between orders there is nobody to tell. The next one starts a new process.
    if (!this.interrupt) {
      console.error(error);
      process.exit(1);
    }
    const ofPlugin = blameOnPlugin(error);
    if (ofPlugin) return this.interrupt(ofPlugin);
    if (this.recording?.uncaught(error)) return this.interrupt();
    this.interrupt(uncaughtFailure(error, this.engines.size > 0));
  }
}
