import fs from 'node:fs';
import { version } from '../../../package.json';
import { joinResults } from '../../model/build-report';
import type { InspectJob } from '../../model/job';
import type { Config, Engine, LoadedProject } from '../engine';
import type { Reached } from '../explorer';
import { InputFiles } from '../input-files';
import type { ChainRecord } from '../recorder/chain-record';
import { build } from './build';
import type { GraphHost } from './bundle/graph';
import { Exploration, requestOf } from './exploration';
import { Inspection } from './inspection';
import { noticesFor } from './notices';
import { ChainResolver } from './resolve';
import { Resolvers } from './resolvers';
import { readSettings, withEntryCalled } from './settings';

/**
 * A small bundler for projects without webpack. Read `resolve.ts`, `run-loaders.ts`, `parse/`, then
 * `bundle/`. `build.ts` joins them for a bundle, and `inspection.ts` for one module.
 */
export function builtinEngine(
  { project, config, buildConfig }: LoadedProject,
  reason: string,
): Engine {
  const createHost = (each: Config): GraphHost => {
    const settings = readSettings(each, project);
    const resolvers = new Resolvers(settings);
    const chains = new ChainResolver(settings, resolvers);
    // Small files are read several times faster without the thread pool.
    return { settings, resolvers, chains, read: (file) => Promise.resolve(fs.readFileSync(file)) };
  };
  const host = createHost(config);
  const files = new InputFiles(host.resolvers.fileSystem);

  const hostForNewJob = (): GraphHost => {
    files.startJob();
    host.chains.clearCache();
    const read = async (file: string) => (await files.read(file)) ?? host.read(file);
    return { ...host, read };
  };
  const inspect = (runsLoaders: boolean) => (job: InspectJob, record: ChainRecord, use?: Reached) =>
    new Inspection(hostForNewJob(), job).run(record, runsLoaders, use && requestOf(use));

  return {
    info: { name: 'builtin', version, reason },
    notices: noticesFor(config),
    prepare: () => undefined,
    rules: () => host.settings.rules,
    explore: (observer) => Promise.resolve(new Exploration({ ...hostForNewJob(), observer })),
    check: async (observer, report) =>
      build({ ...createHost(await withEntryCalled(config)), observer }, report, () => []),
    resolve: inspect(false),
    inspect: inspect(true),
    async build(clock, report) {
      const results = [];
      for (const written of [buildConfig].flat()) {
        const each = await withEntryCalled(written);
        const result = await build({ ...createHost(each), observer: clock }, report);
        results.push({ ...result, notices: [...noticesFor(each, config), ...result.notices] });
      }
      return joinResults(results);
    },
  };
}
