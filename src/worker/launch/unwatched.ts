// The last line of defence. If a bundler starts and our interception has missed it, the command
// would run its whole build unseen, and we would then report that it had never built anything.
import { ownFault } from '../../engines/recorder/own-fault';
import { toFailure, type Failure } from '../../model/failure';
import { installedPackageOf } from '../../model/format';
import { asRecord, isFunction } from '../../model/guards';
import type { Channel } from '../channel';
import { aroundModuleLoads } from './module-loads';

/** Reports a failure to the parent, and ends this process. */
export type Stop = (failure: Failure) => never;

export function stopperFor({ send }: Channel): Stop {
  return (failure) => {
    send({ type: 'done', failure, reusable: false, reads: [] });
    return process.exit(1);
  };
}

/** For work inside the project's command, which must not get to catch our error and carry on. */
export function orStop<T>(stop: Stop, work: () => T): T {
  try {
    return work();
  } catch (error) {
    return stop(ownFault(error) ?? toFailure(error, 'config'));
  }
}

/** Stops a webpack compiler that starts while `isUnwatched` holds, wherever its class now lives. */
export function stopUnwatchedWebpack(isUnwatched: () => boolean, stop: Stop): void {
  aroundModuleLoads((file, module, load) => {
    load();
    const exported: unknown = module.exports;
    if (!isFunction(exported) || exported.name !== 'Compiler') return;
    if (installedPackageOf(file)?.name !== 'webpack') return;
    const prototype = asRecord(exported.prototype);
    for (const name of ['run', 'watch']) {
      const start = prototype[name];
      if (!isFunction(start)) continue;
      prototype[name] = function (this: unknown, ...args: unknown[]) {
        if (!isUnwatched()) return start.apply(this, args);
        return stop({
          kind: 'unsupported',
          code: 'unwatched-build',
          message:
            'Loader Chain stopped the build, because it cannot watch it: the compiler was not made by the function in webpack/lib/webpack.js.',
          hint: 'If this version of webpack has moved that file, update Loader Chain or use an earlier webpack.',
        });
      };
    }
  });
}

/** Stops a tool that brings its own Rspack, as the native compiler is made. */
export function stopUnwatchedRspack(isUnwatched: () => boolean, stop: Stop): void {
  aroundModuleLoads((file, module, load) => {
    load();
    if (!/[\\/](@rspack[\\/]|rspack-)binding[\\/][^\\/]+\.js$/.test(file)) return;
    const binding = asRecord(module.exports);
    const { JsCompiler } = binding;
    if (!isFunction(JsCompiler)) return;
    binding.JsCompiler = new Proxy(JsCompiler, {
      construct(target, args) {
        if (!isUnwatched()) return Reflect.construct(target, args) as object;
        return stop({
          kind: 'unsupported',
          code: 'unwatched-build',
          message:
            'Loader Chain stopped the build, because it cannot watch it: the command starts Rspack through a tool that Loader Chain does not support.',
          hint: "Rspack is followed under its own command, under Rsbuild and next-rspack, and in a script of the project's own.",
        });
      },
    });
  });
}
