import type { Engine, LoadedProject } from '../engines/engine';
import type { Explorer, LoaderObserver } from '../engines/explorer';
import type { Project } from '../model/project';
import type { Opened } from '../model/protocol';
import type { Channel } from './channel';
import { chooseEngine } from './choose-engine';
import type { Configs } from './configs';
import { describeOpened, nameOfPart, selectPart } from './open-project';

/** The project's configs, loaded once, and an engine for each that was asked for. `part` names one config. */
export class OpenEngines {
  private loading?: Promise<Configs>;
  private readonly byPart = new Map<string | undefined, Engine>();
  private readonly byIndex: (Engine | undefined)[] = [];

  constructor(
    private readonly project: Project,
    private readonly channel: Channel,
    private readonly load: () => Promise<Configs>,
  ) {}

  get hasBegunToLoad(): boolean {
    return this.loading !== undefined;
  }

  get hasAny(): boolean {
    return this.byPart.size > 0;
  }

  configs(): Promise<Configs> {
    return (this.loading ??= this.load());
  }

  get(part: string | undefined): Engine | undefined {
    return this.byPart.get(part);
  }

  indexOf(engine: Engine): number {
    return this.byIndex.indexOf(engine);
  }

  async engineAt(index: number): Promise<Engine> {
    const configs = await this.configs();
    return this.engineFor(nameOfPart(configs, index));
  }

  async open(part: string | undefined): Promise<Engine> {
    const engine = await this.engineFor(part);
    this.channel.send({ type: 'opened', ...(await this.describe(part, engine)) });
    engine.prepare();
    this.channel.send({ type: 'ready' });
    this.byPart.set(part, engine);
    return engine;
  }

  async describe(part: string | undefined, engine: Engine): Promise<Opened> {
    return describeOpened(await this.configs(), await this.select(part), engine);
  }

  /** Starts a walk of the import graph. Under Next.js, it crosses from one config to another. */
  async explore(engine: Engine, observer: LoaderObserver): Promise<Explorer> {
    const configs = await this.configs();
    if (!configs.explore) return engine.explore(observer);
    return configs.explore(this.byIndex.indexOf(engine), async (index) => {
      const other = await this.engineFor(nameOfPart(configs, index));
      // Each config has rules, and a record, of its own.
      return other.explore(
        other === engine ? observer : { ...observer, onRulesTried: undefined, recorder: undefined },
      );
    });
  }

  private async select(part: string | undefined): Promise<LoadedProject> {
    return selectPart(await this.configs(), this.project, part, false);
  }

  private async engineFor(part: string | undefined): Promise<Engine> {
    const configs = await this.configs();
    const loaded = await this.select(part);
    return (this.byIndex[loaded.index] ??= await chooseEngine(configs, loaded));
  }
}
