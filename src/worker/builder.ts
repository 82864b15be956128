import { BuildClock } from '../engines/recorder/build-clock';
import { ownFault } from '../engines/recorder/own-fault';
import { activeResources, letSettle, pendingWork } from '../engines/recorder/settle';
import { watchTimers } from '../engines/recorder/timers';
import type { BuildResult, Progress } from '../model/build-report';
import { toFailure, type Failure } from '../model/failure';
import type { Opened } from '../model/protocol';
import { keepCompiledCode } from '../source/launcher';
import type { Channel } from './channel';
import { chooseEngine } from './choose-engine';
import type { Configs } from './configs';
import { NEVER_LOADED, restartIfNeeded, STALLED, uncaughtFailure } from './faults';
import { describeOpened, selectPart } from './open-project';
import type { Session } from './session';

/** Plugins may write files after `done` without telling webpack. */
const PATIENCE_MS = 1500;
const PROGRESS_INTERVAL_MS = 100;

export function progressReporter({ send }: Channel): (progress: Progress) => void {
  let reportedAt = 0;
  return (progress) => {
    const isMilestone = (progress.fraction ?? 0) > 0.8;
    if (!isMilestone && Date.now() - reportedAt < PROGRESS_INTERVAL_MS) return;
    reportedAt = Date.now();
    send({ type: 'progress', progress });
  };
}

/** Reports on the builds that run in this process. */
export class Builder {
  readonly clock: BuildClock;
  readonly report: (progress: Progress) => void;
  private openCalls = 0;
  private hasOpened = false;
  /** True while a build runs that we started, and not the project's command. */
  isOwnBuild = false;

  constructor(
    private readonly session: Session,
    private readonly channel: Channel,
  ) {
    this.clock = new BuildClock((event) => {
      this.openCalls += event.type === 'call' ? 1 : -1;
      channel.send(event);
    });
    this.report = progressReporter(channel);
    watchTimers(() => this.clock.timerOwner);
    process.on('beforeExit', () => {
      if (this.isOwnBuild || this.isInLoader) this.end(this.hasOpened ? STALLED : NEVER_LOADED);
    });
    // A command's own handlers stay in charge. Without one, the process ends as it would have.
    process.on('uncaughtExceptionMonitor', (error) => {
      const isHandled = process.listenerCount('uncaughtException') > 0;
      if (!isHandled) this.end(uncaughtFailure(error, this.hasOpened, this.clock.times()));
    });
  }

  get isInLoader(): boolean {
    return this.openCalls > 0;
  }

  /** Builds a config that no command will build for us. */
  async buildOnce(load: () => Promise<Configs>): Promise<void> {
    const { session, channel } = this;
    const { project, build } = session;
    this.isOwnBuild = true;
    try {
      if (restartIfNeeded(session, channel)) return;
      const configs = await load();
      const loaded = selectPart(configs, project, build?.part, true);
      const engine = await chooseEngine(configs, loaded);
      const opened = describeOpened(configs, loaded, engine);
      this.announce(opened);
      const baseline = pendingWork();
      this.finish(await engine.build(this.clock, this.report), opened);
      await letSettle(baseline, PATIENCE_MS);
      this.end();
    } catch (error) {
      this.end(ownFault(error) ?? toFailure(error, 'build'));
    }
  }

  announce(opened: Opened): void {
    this.hasOpened = true;
    this.channel.send({ type: 'opened', ...opened });
    this.channel.send({ type: 'ready' });
  }

  finish(result: BuildResult, opened: Opened): void {
    const loaderTimes = this.clock.takeTimes();
    this.channel.send({ type: 'built', result: { ...result, loaderTimes }, opened });
    keepCompiledCode();
  }

  /** Ends the process once it has, for a while, done nothing but wait. */
  exitWhenIdle(isDone: () => boolean): void {
    let busyAt = Date.now();
    setInterval(() => {
      const isBusy = activeResources().some((it) => /^(FSReq|Process|TCPSocket|\w+Req)/.test(it));
      if (isBusy || !isDone()) busyAt = Date.now();
      else if (Date.now() - busyAt > PATIENCE_MS) process.exit();
    }, 20).unref();
  }

  private end(failure?: Failure): void {
    this.isOwnBuild = false;
    this.channel.send({ type: 'done', failure, reusable: false, reads: [] });
  }
}
