import type { Engine } from '../../engines/engine';
import type { Reached } from '../../engines/explorer';
import type { RunnerContext } from '../../engines/recorder/watch-calls';
import { asList, asRecord, asString } from '../../model/guards';
import type { SearchResult, UseQuery } from '../../model/search';
import type { Channel } from '../channel';
import { writtenFiles, type Disk } from '../disk';
import type { OpenEngines } from '../open-engines';
import { whileRestrained } from '../restraint';
import { Search } from './search';

/** Searches for the uses of a file, and keeps what each engine's last search found for the inspections that follow. */
export class KnownUses {
  private readonly found = new Map<Engine, Map<string, Reached>>();
  /** The loader context of the module that a search last built. */
  private lastContext?: RunnerContext;

  constructor(
    private readonly engines: OpenEngines,
    private readonly channel: Channel,
    private readonly disk: Disk,
  ) {}

  /** The path of the loader that a search is running. */
  get runningLoader(): string | undefined {
    const { loaders, loaderIndex } = this.lastContext ?? {};
    return asString(asRecord(asList(loaders)[Number(loaderIndex)]).path);
  }

  forgetRunningLoader(): void {
    this.lastContext = undefined;
  }

  get(engine: Engine, key: string): Reached | undefined {
    return this.found.get(engine)?.get(key);
  }

  async search(engine: Engine, query: UseQuery): Promise<SearchResult> {
    const { engines, channel, disk } = this;
    const explorer = await engines.explore(engine, {
      observe: (context) => {
        this.lastContext = context;
        channel.send({ type: 'heartbeat' });
      },
    });
    const search = new Search(
      {
        explorer,
        configFiles: (await engines.configs()).files,
        generated: () => writtenFiles(disk),
        ask: (it) => channel.ask(it),
        withPluginsRestrained: (work) => whileRestrained(disk, work),
      },
      query,
    );
    const result = await search.run();
    // An exact search follows a quick one, whose uses must stay available for inspection.
    const earlier = query.depth === 'exact' ? this.found.get(engine) : undefined;
    this.found.set(engine, new Map([...(earlier ?? []), ...search.reached]));
    return result;
  }
}
