import { announceTaps } from '../engines/core/open-taps';
import type { Engine } from '../engines/engine';
import type { OpenTap } from '../model/open-tap';
import type { Channel } from './channel';
import { Pulse } from './pulse';
import type { Siblings } from './siblings';

/** After this long with nothing to do, a build may be waiting for another config. */
const IDLE_PATIENCE_MS = 500;
/** The same where it has a child process, which is more likely to be what it waits for. */
const QUIET_PATIENCE_MS = 5000;
/** For this long, the work on other configs keeps a job's deadline from passing. */
const MOST_SIBLING_MS = 10 * 60_000;

/** Follows what one job waits for. If that may be another config, it has that one built. */
export class Waits {
  private readonly pulse: Pulse;
  /** Until its siblings have been started. */
  private building?: Engine;

  constructor(
    private readonly channel: Channel,
    private readonly siblings: Siblings,
  ) {
    const end = performance.now() + MOST_SIBLING_MS;
    this.pulse = new Pulse(channel, (quietMs, idleMs) => {
      if (idleMs >= IDLE_PATIENCE_MS || quietMs >= QUIET_PATIENCE_MS) void this.startSiblings();
      if (siblings.isBuilding && quietMs === 0 && performance.now() < end) {
        channel.send({ type: 'heartbeat' });
      }
    });
  }

  get tap(): OpenTap | undefined {
    return this.pulse.tap;
  }

  async beginWholeBuild(engine: Engine): Promise<void> {
    announceTaps((tap) => this.channel.send({ type: 'tap', tap }));
    await this.siblings.buildEarlier(engine);
    this.building = engine;
  }

  /** False if nothing was started that could end the wait. */
  async startSiblings(): Promise<boolean> {
    const engine = this.building;
    if (!engine) return false;
    this.building = undefined;
    this.pulse.holdBlame();
    return this.siblings.startOthers(engine);
  }

  end(): void {
    announceTaps(undefined);
    this.pulse.stop();
  }
}
