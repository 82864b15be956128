import { observeBuild } from '../../engines/webpack';
import type { Done, Runnable } from '../../engines/webpack/api';
import { asRecord, isFunction } from '../../model/guards';
import { Builder } from '../builder';
import type { Channel } from '../channel';
import { describeOpened, selectPart } from '../open-project';
import { openNoPorts } from '../restraint';
import type { Session } from '../session';
import { configsOf, decoyFor, neverRun } from './caught';
import { interceptWebpack, type WebpackCall } from './intercept';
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

  const watch = (call: WebpackCall, own: Builder): Runnable => {
    const configs = configsOf(call, project);
    const loaded = selectPart(configs, project, session.build?.part, true);
    const { runner, info, resultOf } = observeBuild(call.webpack, loaded, own.clock, own.report);
    const opened = describeOpened(configs, loaded, { info });
    own.announce(opened);

    const run = runner.run.bind(runner);
    runner.run = (done: Done<never> | undefined) => {
      running++;
      process.env[BUILDING] = '1';
      run((error, stats) => {
        if (stats) own.finish(resultOf(stats), opened);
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
    if (call.callback) once(call.callback);
    return runner;
  };

  interceptWebpack(
    project,
    true,
    () => !builder?.isInLoader && !builder?.isOwnBuild,
    (call) => {
      const nodeOptions = missingNodeOptions(call.webpack.version, session);
      if (nodeOptions.length > 0) {
        channel.send({ type: 'restart', nodeOptions });
        process.exit(1);
      }
      const isFirst = builder === undefined;
      const own = (builder ??= new Builder(session, channel));
      if (!serves && project.engine !== 'builtin') return own.orFail(() => watch(call, own));
      // A server keeps its bundle in memory, so its config is built as it stands.
      const configs = configsOf(call, project);
      if (isFirst) setImmediate(() => void own.buildOnce(() => Promise.resolve(configs)));
      return neverRun(call.webpack(decoyFor(call)));
    },
  );
}
