import { announceTaps } from '../engines/core/open-taps';
import type { Engine } from '../engines/engine';
import type { OpenTap } from '../model/open-tap';
import type { Channel } from './channel';
import { Pulse } from './pulse';
import type { Siblings } from './siblings';

/** After this long with nothing to do, a build may be waiting for another config. */
const SIBLING_PATIENCE_MS = 500;

/** Follows what one job waits for. If that may be another config, it has that one built. */
export class Waits {
  private readonly pulse: Pulse;
  /** Until its siblings have been started. */
  private building?: Engine;

  constructor(
    private readonly channel: Channel,
    private readonly siblings: Siblings,
  ) {
    this.pulse = new Pulse(channel, (idleMs) => {
      if (idleMs >= SIBLING_PATIENCE_MS && this.tap?.isOfConfig) void this.startSiblings();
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
