import type { Engine } from '../engines/engine';
import { asList } from '../model/guards';
import type { OpenEngines } from './open-engines';
import { restrainedToTheEnd } from './restraint';

/** Builds the other configs of an array, for one that needs their files. Each is built once at most. */
export class Siblings {
  private readonly builds = new Map<number, Promise<void>>();
  private unfinished = 0;

  constructor(private readonly engines: OpenEngines) {}

  get isBuilding(): boolean {
    return this.unfinished > 0;
  }

  /** Those that the bundler itself would finish before it starts this one. */
  async buildEarlier(engine: Engine): Promise<void> {
    const earlier = await this.earlierThan(this.engines.indexOf(engine));
    await Promise.all(earlier.map((it) => this.build(it)));
  }

  /** Starts those that the bundler would run beside this one. False if none was left to start. */
  async startOthers(engine: Engine): Promise<boolean> {
    const own = this.engines.indexOf(engine);
    const { given, explore } = await this.engines.configs();
    // A framework that joins its configs hands their modules over by itself.
    const all = explore ? [] : [...[given].flat().keys()];
    let hasStarted = false;
    for (const index of all.filter((it) => it !== own && !this.builds.has(it))) {
      if ((await this.earlierThan(index)).includes(own)) continue;
      void this.build(index);
      hasStarted = true;
    }
    return hasStarted;
  }

  private build(index: number): Promise<void> {
    const work = async () => {
      await Promise.all((await this.earlierThan(index)).map((it) => this.build(it)));
      const emit = await (await this.engines.engineAt(index)).buildForSiblings?.();
      if (emit) await restrainedToTheEnd(emit);
    };
    let build = this.builds.get(index);
    if (!build) {
      this.unfinished++;
      // Its errors are reported when it is checked itself.
      build = work()
        .catch(() => undefined)
        .finally(() => this.unfinished--);
      this.builds.set(index, build);
    }
    return build;
  }

  /** By `dependencies`, also through others, or by the array's order if one runs at a time. */
  private async earlierThan(own: number): Promise<number[]> {
    const { given, explore } = await this.engines.configs();
    if (!Array.isArray(given) || explore) return [];
    const found = new Set([own]);
    for (const index of found) {
      const names = asList(given[index]?.dependencies);
      given.forEach(({ name }, other) => names.includes(name) && found.add(other));
    }
    const isInOrder =
      Reflect.get(given, 'parallelism') === 1 && !given.some((it) => it.dependencies);
    return isInOrder ? [...given.keys()].slice(0, own) : [...found].slice(1);
  }
}
