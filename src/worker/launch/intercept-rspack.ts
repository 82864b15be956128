import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import type { Config } from '../../engines/engine';
import { rspackBundler } from '../../engines/rspack';
import type { Compiler, Rspack } from '../../engines/rspack/api';
import { onNewCompiler, type CaughtCompiler } from '../../engines/rspack/compiler';
import { probeCompiler, probeRspack } from '../../engines/rspack/private-api';
import { asList, asRecord, isFunction } from '../../model/guards';
import type { Project } from '../../model/project';
import { dependsOn, readManifest } from '../../source/manifest';
import { copiesOf, type CaughtConfigs, type Configs } from '../configs';
import { configsOf } from './caught';
import { aroundModuleLoads } from './module-loads';
import { overrideRspackFlags } from './overrides';
import { orStop, stopUnwatchedRspack, type Stop } from './unwatched';

/** The compilers that one call of Rspack has made, and their configs. */
export interface RspackCall {
  rspack: Rspack;
  compilers: CaughtCompiler[];
  configs: CaughtConfigs;
}

const CLI = /[\\/]@(rspack[\\/]cli|rsbuild[\\/]core)[\\/]bin[\\/]/;
const RSPACK_IN_NEXT = /[\\/]next-rspack[\\/]rspack-core\.js$/;

/**
 * Hands `onCompiler` each compiler that Rspack makes while `wants` holds, before its plugins are
 * applied. `onStart` is given those of one call when the first is started, and may replace their
 * `run` and `watch`.
 */
export function interceptRspack(
  project: Project,
  wants: () => boolean,
  stop: Stop,
  onCompiler: (compiler: Compiler, rspack: Rspack) => CaughtCompiler,
  onStart: (call: RspackCall) => void,
): void {
  const script = realPathOf(process.argv[1]);
  const cli = CLI.exec(script)?.[1];
  const isRsbuild = cli ? cli.startsWith('rsbuild') : declares(project, '@rsbuild/core');
  const isOwnProgram = !project.launch?.tool && !script.includes('node_modules');
  const isExpected = cli ?? (isOwnProgram && (isRsbuild || declares(project, '@rspack/core')));
  // Version 2 is an ES module, whose loading cannot be watched. So it is loaded ahead of the command.
  const loaded = isExpected ? load(script, !cli && isRsbuild) : undefined;
  const cliArguments =
    loaded && cli
      ? overrideRspackFlags(process.argv.slice(2), project.overrides, isRsbuild)
      : undefined;
  if (cliArguments) process.argv.splice(2, Infinity, ...cliArguments);

  type Made = { caught: CaughtCompiler; config: Config; copies: Configs['copies'] };
  let call: Made[] | undefined;
  const start = (rspack: Rspack, made: Made[]) => {
    for (const { caught } of made) {
      for (const method of ['run', 'watch']) Reflect.deleteProperty(caught.compiler, method);
    }
    const configs = made.map(({ config }) => config);
    const given = configs.length > 1 ? configs : (configs[0] ?? {});
    const compilers = made.map(({ caught }) => caught);
    onStart({
      rspack,
      compilers,
      configs: {
        ...configsOf({ given, cliArguments }, project),
        given,
        copies: made.flatMap(({ copies }) => copies),
        bundler: rspackBundler(rspack, compilers),
      },
    });
  };

  const catchCompiler = (rspack: Rspack, compiler: Compiler) => {
    probeCompiler(rspack, compiler);
    const { options } = compiler;
    const { mode, entries } = project.overrides;
    // Rsbuild's pages name the entries that they load.
    const [name = 'main'] = isRsbuild ? Object.keys(options.entry) : [];
    if (mode !== undefined) options.mode = mode;
    if (entries) options.entry = { [name]: { import: entries } };
    const config = { ...options, plugins: [...asList(options.plugins)] };

    // The compilers of one call are made in one turn.
    if (!call) queueMicrotask(() => (call = undefined));
    const made = (call ??= []);
    made.push({ config, copies: copiesOf(config), caught: onCompiler(compiler, rspack) });
    const methods = asRecord(compiler);
    for (const method of ['run', 'watch']) {
      methods[method] = (...args: unknown[]) => {
        call = undefined;
        orStop(stop, () => start(rspack, made));
        const replaced = methods[method];
        return isFunction(replaced) ? replaced.apply(compiler, args) : undefined;
      };
    }
  };

  let isWatched = false;
  const watch = (rspack: Rspack) => {
    isWatched = true;
    orStop(stop, () => probeRspack(rspack));
    onNewCompiler(
      rspack,
      (compiler) => wants() && orStop(stop, () => catchCompiler(rspack, compiler)),
    );
  };
  if (loaded) return watch(loaded);
  stopUnwatchedRspack(() => wants() && !isWatched, stop);
  // This one chooses its own native code as it loads, so it cannot be loaded ahead.
  aroundModuleLoads((file, module, loadModule) => {
    loadModule();
    if (RSPACK_IN_NEXT.test(file)) watch((module.exports as { rspack: Rspack }).rspack);
  });
}

const declares = ({ root }: Project, name: string) => dependsOn(readManifest(root), name);

function realPathOf(file = ''): string {
  try {
    return fs.realpathSync(createRequire(__filename).resolve(path.resolve(file)));
  } catch {
    return file;
  }
}

/** Undefined if Rspack does not load, which the command will then say in its own words. */
function load(script: string, throughRsbuild: boolean): Rspack | undefined {
  try {
    const from = throughRsbuild ? createRequire(script).resolve('@rsbuild/core') : script;
    return (createRequire(from)('@rspack/core') as { rspack: Rspack }).rspack;
  } catch {
    return undefined;
  }
}
