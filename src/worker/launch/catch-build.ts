import { untestedVersionNotices } from '../../engines/bundler';
import { buildNothing, observeCompiler } from '../../engines/rspack/build';
import { followPlugins, rulesInUse } from '../../engines/rspack/compiler';
import { observeBuild, webpackBundler } from '../../engines/webpack';
import type { Done, Runnable } from '../../engines/core/api';
import type { BuildResult } from '../../model/build-report';
import { asRecord, isFunction } from '../../model/guards';
import type { Opened } from '../../model/protocol';
import { Builder } from '../builder';
import type { Channel } from '../channel';
import type { CaughtConfigs } from '../configs';
import { describeOpened, selectPart } from '../open-project';
import { openNoPorts } from '../restraint';
import type { Session } from '../session';
import { configsOf, emptyConfigFor, neverRun } from './caught';
import { interceptWebpack, type WebpackCall } from './intercept';
import { interceptRspack, type RspackCall } from './intercept-rspack';
import { missingNodeOptions } from './node-options';
import { orStop, stopperFor } from './unwatched';

/** Set for the children of a process that is building: their builds are a loader's or a plugin's. */
const BUILDING = 'LOADER_CHAIN_BUILDING';

/** Lets the project's command build as it always does, and watches. A watcher builds once. */
export function catchForBuild(session: Session, channel: Channel): void {
  const { project } = session;
  const { serves, tool } = project.launch ?? {};
  if (process.env[BUILDING]) return;
  let builder: Builder | undefined;
  let running = 0;
  const stop = stopperFor(channel);
  if (project.overrides.nodeEnv !== undefined) process.env.NODE_ENV = project.overrides.nodeEnv;
  if (serves) openNoPorts(() => builder !== undefined);

  const isWanted = () => !builder?.isInLoader && !builder?.isOwnBuild;
  // A server keeps its bundle in memory, so its config is built as it stands.
  const buildsItself = Boolean(serves) || project.engine === 'builtin';

  /** Reports each run, and makes a watcher build once. Returns the function that does so. */
  const follow = (
    runner: Runnable,
    own: Builder,
    opened: Opened,
    resultOf: (stats: never) => BuildResult,
  ) => {
    const run = runner.run.bind(runner);
    runner.run = (done: Done<never> | undefined) => {
      running++;
      process.env[BUILDING] = '1';
      run((error, stats) => {
        if (stats) own.finish(resultOf(stats as never), opened);
        if (--running === 0) Reflect.deleteProperty(process.env, BUILDING);
        // A plugin's server, or a timer, would keep the real command from ever ending.
        if (tool !== undefined) own.exitWhenIdle(() => running === 0);
        done?.(error, stats as never);
      });
    };
    const once = (done: unknown) =>
      runner.run((error, stats) => {
        const finish = (late?: Error | null) => isFunction(done) && done(error ?? late, stats);
        if (runner.close) runner.close(finish);
        else finish();
      });
    asRecord(runner).watch = (_options: unknown, done: unknown) => {
      once(done);
      own.exitWhenIdle(() => running === 0);
      return {
        close: (closed: unknown) => isFunction(closed) && closed(),
        invalidate: () => undefined,
      };
    };
    return once;
  };

  const open = (configs: CaughtConfigs) => {
    const loaded = selectPart(configs, project, session.build?.part, true);
    const { bundler } = configs;
    const engine = { info: bundler.info, notices: untestedVersionNotices(bundler) };
    return { loaded, opened: describeOpened(configs, loaded, engine) };
  };

  const watchWebpack = (call: WebpackCall, configs: CaughtConfigs, own: Builder): Runnable => {
    const { loaded, opened } = open(configs);
    const { runner, resultOf } = observeBuild(call.webpack, loaded, own.clock, own.report);
    own.announce(opened);
    const once = follow(runner, own, opened, resultOf);
    if (call.callback) once(call.callback);
    return runner;
  };

  const watchRspack = ({ rspack, compilers, configs }: RspackCall, own: Builder) => {
    const { loaded, opened } = open(configs);
    own.announce(opened);
    compilers.forEach((caught, index) => {
      const { compiler } = caught;
      const isNamed = index === loaded.index;
      if (!isNamed && !Array.isArray(loaded.buildConfig)) return buildNothing(compiler);
      const resultOf = observeCompiler(rspack, compiler, {
        moduleBind: project.moduleBind,
        clock: own.clock,
        report: own.report,
        rules: isNamed ? rulesInUse(caught) : undefined,
      });
      follow(compiler, own, opened, resultOf);
    });
  };

  interceptRspack(
    project,
    isWanted,
    stop,
    (compiler) => {
      // The plugins are for the compiler that will really build.
      if (buildsItself) compiler.options.plugins = [];
      return followPlugins(compiler, false);
    },
    (call) => {
      const isFirst = builder === undefined;
      const own = (builder ??= new Builder(session, channel));
      if (!buildsItself) return orStop(stop, () => watchRspack(call, own));
      for (const { compiler } of call.compilers) neverRun(compiler);
      if (isFirst) setImmediate(() => void own.buildOnce(() => Promise.resolve(call.configs)));
    },
  );

  interceptWebpack(project, true, isWanted, stop, (call) => {
    const nodeOptions = missingNodeOptions(call.webpack.version, session);
    if (nodeOptions.length > 0) {
      channel.send({ type: 'restart', nodeOptions });
      process.exit(1);
    }
    const isFirst = builder === undefined;
    const own = (builder ??= new Builder(session, channel));
    const configs = { ...configsOf(call, project), bundler: webpackBundler(call.webpack) };
    if (!buildsItself) return orStop(stop, () => watchWebpack(call, configs, own));
    if (isFirst) setImmediate(() => void own.buildOnce(() => Promise.resolve(configs)));
    return neverRun(call.webpack(emptyConfigFor(call)));
  });
}
