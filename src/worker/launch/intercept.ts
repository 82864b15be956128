import { createRequire } from 'node:module';
import path from 'node:path';
import { framesOf } from '../../engines/recorder/capture';
import type { Webpack } from '../../engines/webpack/api';
import { asRecord, isFunction } from '../../model/guards';
import type { Project } from '../../model/project';
import { readManifest } from '../../source/manifest';
import { aroundModuleLoads } from './module-loads';
import { overrideFlags } from './overrides';
import { stopUnwatchedWebpack, type Stop } from './unwatched';

/** A call of `webpack(config, callback)` by the project's command. */
export interface WebpackCall {
  webpack: Webpack;
  given: unknown;
  callback?: (error: unknown, stats?: unknown) => void;
  /** webpack-cli's arguments, if it made the call. */
  cliArguments?: string[];
}

const WEBPACK = /[\\/]webpack[\\/]lib[\\/]webpack\.js$/;
const WEBPACK_IN_NEXT = /[\\/]next[\\/]dist[\\/]compiled[\\/]webpack[\\/]bundle5\.js$/;
const CLI = /[\\/]webpack-(cli[\\/]bin[\\/]cli|dev-server[\\/]bin[\\/]webpack-dev-server)\.js$/;
const IN_WEBPACK = /[\\/]webpack[\\/]lib[\\/]/;
const IN_CLI = /[\\/](webpack-(cli|dev-server)|@webpack-cli)[\\/]/;

/**
 * Hands each call of webpack to `onCall`, however webpack was imported. While `wants` is false, and
 * during `onCall` itself, calls go to the real function.
 */
export function interceptWebpack(
  project: Project,
  isBuild: boolean,
  wants: () => boolean,
  stop: Stop,
  onCall: (call: WebpackCall) => unknown,
): void {
  let cliArguments: string[] | undefined;
  let isInside = false;
  let wasCalled = false;
  stopUnwatchedWebpack(() => wants() && !wasCalled, stop);

  const wrap = (real: (...args: unknown[]) => unknown, withMembers: () => unknown) =>
    new Proxy(real, {
      apply(_, self, args: unknown[]) {
        wasCalled = true;
        // A config may run a build of its own, such as a DLL, before it gives webpack-cli anything.
        if (isInside || !wants() || (cliArguments && !isCalledByCli())) {
          return real.apply(self, args);
        }
        isInside = true;
        try {
          const webpack = withMembers() as Webpack;
          const [given, callback] = args;
          return onCall({
            webpack,
            given,
            callback: isFunction(callback) ? callback : undefined,
            cliArguments,
          });
        } finally {
          isInside = false;
        }
      },
    });

  aroundModuleLoads((file, module, load) => {
    if (CLI.test(file) && !cliArguments && wants()) {
      const major = parseInt(String(readManifest(path.join(file, '../..'))?.fields.version));
      const version = file.includes('webpack-dev-server') && major > 3 ? undefined : major;
      // A newer dev server only starts webpack-cli, which has its turn then.
      if (version !== undefined) {
        cliArguments = overrideFlags(process.argv.slice(2), project.overrides, version, isBuild);
        process.argv.splice(2, Infinity, ...cliArguments);
      }
    }
    load();
    const exported: unknown = module.exports;
    if (WEBPACK.test(file) && isFunction(exported)) {
      module.exports = wrap(exported, () => createRequire(file)(path.join(file, '../..')));
    } else if (WEBPACK_IN_NEXT.test(file) && isFunction(exported)) {
      module.exports = () => {
        const members = asRecord(exported());
        const { webpack } = members;
        return isFunction(webpack)
          ? { ...members, webpack: wrap(webpack, () => webpack) }
          : members;
      };
    }
  });
}

function isCalledByCli(): boolean {
  const caller = framesOf(new Error().stack).find(({ file }) => !IN_WEBPACK.test(file));
  return !caller || IN_CLI.test(caller.file);
}
