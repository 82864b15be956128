import { joinResults } from '../../model/build-report';
import type { InspectJob } from '../../model/job';
import type { Bundler } from '../bundler';
import { settled, type Stats } from '../core/api';
import { emitFiles } from '../core/emit';
import { describeMuted } from '../core/muted-plugins';
import { outputFilesOf } from '../core/output';
import { callUntilIdle, ownerOf, withTaps } from '../core/plugin-taps';
import { noteSkippedPlugins } from '../core/plugins';
import type { Engine, LoadedProject } from '../engine';
import type { Reached } from '../explorer';
import type { ChainRecord } from '../recorder/chain-record';
import { Recording } from '../recorder/recording';
import type { Rspack } from './api';
import { observeCompiler } from './build';
import type { CaughtCompiler } from './compiler';
import { Driver } from './driver';
import { Exploration, importSiteOf } from './exploration';
import { Inspection, type Alterations } from './inspection';
import { infoOf } from './private-api';
import { describeBuiltins, recordBuild } from './record-build';

/** `caught` has the compiler that the project's command has made for each config. */
export function rspackBundler(rspack: Rspack, caught: CaughtCompiler[]): Bundler {
  return {
    info: infoOf(rspack),
    newestTested: '2.3',
    createEngine(loaded) {
      const compiler = caught[loaded.index];
      if (!compiler) throw new Error(`Rspack made no compiler for config ${loaded.index}.`);
      return createEngine(rspack, loaded, compiler);
    },
  };
}

function createEngine(
  rspack: Rspack,
  { project, buildConfig }: LoadedProject,
  caught: CaughtCompiler,
): Engine {
  const info = infoOf(rspack);
  const { moduleBind } = project;
  let made: Driver | undefined;
  const driver = () => (made ??= new Driver(rspack, caught, moduleBind));
  let hasCalledSkippedTaps = false;

  const run = async (job: InspectJob, record: ChainRecord, runsLoaders: boolean, use?: Reached) => {
    const origin = (use && importSiteOf(use)) ?? job;
    const alterations: Alterations = new Map();
    await driver().startJob(job.entryName);
    // A module's loaders cannot be changed, only its request. So an unrecorded run first finds the
    // chain that an experiment alters. That may bring up nested requests with experiments of their own.
    for (let known = -1; known < alterations.size;) {
      known = alterations.size;
      const open = job.experiments?.filter(({ rawRequest }) => !alterations.has(rawRequest)) ?? [];
      if (open.length === 0) break;
      const isNested = open.some(({ rawRequest }) => rawRequest !== job.request);
      const heartbeat = () => record.recording.send({ type: 'heartbeat' });
      const { root } = new Recording(heartbeat, job.request, info);
      await new Inspection(driver(), job, origin, root, runsLoaders && isNested, alterations).run();
      const links = [...alterations.values()].flatMap(({ chain }) => chain.links);
      driver().declare(links.map(({ item }) => item));
    }
    await new Inspection(driver(), job, origin, record, runsLoaders, alterations).run();
    const { run: onRun, make } = driver().skippedTaps;
    noteSkippedPlugins(record, [...onRun, ...make].map(ownerOf));
  };

  return {
    info,
    checksOnly: caught.isForCheck,
    prepare() {
      driver();
    },
    rules: () => driver().rules,
    async explore(observer) {
      await driver().startJob();
      driver().onRulesTried = observer.onRulesTried;
      return new Exploration(driver(), observer);
    },
    async check(observer, report) {
      const { compiler } = driver();
      const { recorder } = observer;
      hasCalledSkippedTaps = true;
      await driver().startJob();
      driver().onRulesTried = observer.onRulesTried;
      // The taps that observe it would observe every later inspection too.
      const result = await withTaps(compiler.hooks.thisCompilation, [], async () => {
        const resultOf = observeCompiler(rspack, compiler, {
          moduleBind: [],
          clock: observer,
          recorder,
          report,
        });
        if (recorder) recordBuild(driver(), recorder);
        const compilation = await driver().compileAll();
        recorder?.addAssets(outputFilesOf(compilation));
        return resultOf({ compilation });
      });
      const { notices, notLookedAt = [] } = describeMuted(compiler);
      return {
        ...result,
        notices: [...result.notices, ...notices],
        notLookedAt: [...describeBuiltins(result.modules), ...notLookedAt],
      };
    },
    async buildForSiblings() {
      hasCalledSkippedTaps = true;
      await driver().startJob();
      const compilation = await driver().compileAll();
      return () => emitFiles(compilation);
    },
    resolve: (job, record, use) => run(job, record, false, use),
    inspect: (job, record, use) => run(job, record, true, use),
    async wakePlugins() {
      if (hasCalledSkippedTaps) return;
      hasCalledSkippedTaps = true;
      const { skippedTaps, compiler } = driver();
      for (const tap of skippedTaps.run.filter(ownerOf)) await callUntilIdle(tap, compiler);
    },
    async build(clock, report) {
      const runner = rspack(buildConfig);
      const compilers = 'compilers' in runner ? runner.compilers : [runner];
      const results = compilers.map((it) =>
        observeCompiler(rspack, it, { moduleBind, clock, report }),
      );
      const stats = await settled<Stats | { stats: Stats[] }>((done) => runner.run(done));
      const all = 'stats' in stats ? stats.stats : [stats];
      const result = joinResults(all.flatMap((it, index) => results[index]?.(it) ?? []));
      await settled((done) => runner.close?.(done));
      return result;
    },
  };
}
