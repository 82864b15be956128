// Tells the parent, which keeps the deadlines, whether a job is at work or only waiting, and for whom.
import { countTapChanges, lastOpenTap, preferOpenTaps } from '../engines/core/open-taps';
import { activeResources } from '../engines/recorder/settle';
import type { OpenTap } from '../model/open-tap';
import type { Channel } from './channel';

// Taken before it is patched.
const { setInterval } = globalThis;

const INTERVAL_MS = 250;
/** A plugin that polls for a file uses less of a core than this, and any that computes uses more. */
const IDLE_SHARE = 0.04;
/** For the collector and the compiler, which go on for a while after the work has stopped. */
const IDLE_ALLOWANCE_MS = 40;

export class Pulse {
  private readonly timer = setInterval(() => this.beat(), INTERVAL_MS).unref();
  private quietSince = snapshot();
  private idleSince = this.quietSince.at;
  private findTap = lastOpenTap;

  constructor(
    private readonly channel: Channel,
    /** `quietMs` have passed with no work in this process, and `idleMs` with none elsewhere either. */
    private readonly onBeat: (quietMs: number, idleMs: number) => void,
  ) {}

  get tap(): OpenTap | undefined {
    return this.findTap();
  }

  /** Other work is about to begin on behalf of the taps that wait now, so they stay the ones to name. */
  holdBlame(): void {
    this.findTap = preferOpenTaps();
  }

  stop(): void {
    clearInterval(this.timer);
  }

  private beat(): void {
    const [before, now] = [this.quietSince, snapshot()];
    // Threads count in this process's time.
    const isAtWork =
      now.tapChanges !== before.tapChanges ||
      now.cpuMs - before.cpuMs > IDLE_ALLOWANCE_MS + IDLE_SHARE * (now.at - before.at);
    if (isAtWork) this.quietSince = now;
    // What a child or a server does cannot be seen, so it is taken to be at work.
    if (isAtWork || activeResources().some((it) => /^(Process|TCPSocket)/.test(it))) {
      this.idleSince = now.at;
    }
    const idleMs = now.at - this.idleSince;
    this.channel.send({ type: 'pulse', tap: this.tap, idleMs });
    this.onBeat(now.at - this.quietSince.at, idleMs);
  }
}

function snapshot() {
  const { user, system } = process.cpuUsage();
  return { at: performance.now(), cpuMs: (user + system) / 1000, tapChanges: countTapChanges() };
}
