import { infoOf } from '../../engines/rspack';
import { buildNothing, observeCompiler } from '../../engines/rspack/build';
import { followPlugins, rulesInUse } from '../../engines/rspack/compiler';
import { observeBuild } from '../../engines/webpack';
import type { Done, Runnable } from '../../engines/core/api';
import type { BuildResult } from '../../model/build-report';
import { asRecord, isFunction } from '../../model/guards';
import type { Opened } from '../../model/protocol';
import { Builder } from '../builder';
import type { Channel } from '../channel';
import type { RspackConfigs } from '../configs';
import { describeOpened, selectPart } from '../open-project';
import { openNoPorts } from '../restraint';
import type { Session } from '../session';
import { configsOf, emptyConfigFor, neverRun } from './caught';
import { interceptWebpack, type WebpackCall } from './intercept';
import { interceptRspack } from './intercept-rspack';
import { missingNodeOptions } from './node-options';

/** Set for the children of a process that is building: their builds are a loader's or a plugin's. */
const BUILDING = 'LOADER_CHAIN_BUILDING';

/** Lets the project's command build as it always does, and watches. A watcher builds once. */
export function catchForBuild(session: Session, channel: Channel): void {
  const { project } = session;
  const { serves, tool } = project.launch ?? {};
  if (process.env[BUILDING]) return;
  let builder: Builder | undefined;
  let running = 0;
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

  const watch = (call: WebpackCall, own: Builder): Runnable => {
    const configs = configsOf(call, project);
    const loaded = selectPart(configs, project, session.build?.part, true);
    const { runner, info, resultOf } = observeBuild(call.webpack, loaded, own.clock, own.report);
    const opened = describeOpened(configs, loaded, { info });
    own.announce(opened);
    const once = follow(runner, own, opened, resultOf);
    if (call.callback) once(call.callback);
    return runner;
  };

  const watchRspack = (configs: RspackConfigs, own: Builder) => {
    const { api, compilers } = configs.rspack;
    const loaded = selectPart(configs, project, session.build?.part, true);
    const opened = describeOpened(configs, loaded, { info: infoOf(api) });
    own.announce(opened);
    compilers.forEach((caught, index) => {
      const { compiler } = caught;
      const isNamed = index === loaded.index;
      if (!isNamed && !Array.isArray(loaded.buildConfig)) return buildNothing(compiler);
      const resultOf = observeCompiler(api, compiler, {
        ...{ moduleBind: project.moduleBind, clock: own.clock, report: own.report },
        rules: isNamed ? rulesInUse(caught) : undefined,
      });
      follow(compiler, own, opened, resultOf);
    });
  };

  interceptRspack(
    project,
    isWanted,
    (compiler) => {
      // The plugins are for the compiler that will really build.
      if (buildsItself) compiler.options.plugins = [];
      return followPlugins(compiler, false);
    },
    (configs) => {
      const isFirst = builder === undefined;
      const own = (builder ??= new Builder(session, channel));
      if (!buildsItself) return own.orFail(() => watchRspack(configs, own));
      for (const { compiler } of configs.rspack.compilers) neverRun(compiler);
      if (isFirst) setImmediate(() => void own.buildOnce(() => Promise.resolve(configs)));
    },
  );

  interceptWebpack(project, true, isWanted, (call) => {
    const nodeOptions = missingNodeOptions(call.webpack.version, session);
    if (nodeOptions.length > 0) {
      channel.send({ type: 'restart', nodeOptions });
      process.exit(1);
    }
    const isFirst = builder === undefined;
    const own = (builder ??= new Builder(session, channel));
    if (!buildsItself) return own.orFail(() => watch(call, own));
    const configs = configsOf(call, project);
    if (isFirst) setImmediate(() => void own.buildOnce(() => Promise.resolve(configs)));
    return neverRun(call.webpack(emptyConfigFor(call)));
  });
}
