import path from 'node:path';
import { mapConfigs, type Config } from '../../engines/engine';
import type { Runnable } from '../../engines/core/api';
import { muteEagerPlugins } from '../../engines/core/muted-plugins';
import { isInstalled } from '../../model/format';
import { asList, asRecord } from '../../model/guards';
import type { Project } from '../../model/project';
import { isFile } from '../../source/files';
import { readWebpackFlags } from '../../source/webpack-flags';
import { copiesOf, withOverrides, type Configs } from '../configs';
import type { WebpackCall } from './intercept';

/** What is known of a config that the project's command has handed to webpack. */
export function configsOf(
  { given, cliArguments }: Pick<WebpackCall, 'given' | 'cliArguments'>,
  project: Project,
): Configs {
  const flags = readWebpackFlags(cliArguments ?? []);
  const named = flags.configs
    .map((it) => path.resolve(it))
    .filter((it) => isFile(it) && !isInstalled(it));
  const loaded = Object.keys(require.cache).filter((it) => !isInstalled(it) && it !== __filename);
  const guessed = loaded.find((it) => /webpack.*\.\w+$/.test(path.basename(it))) ?? loaded[0];
  const file = named[0] ?? project.config ?? (project.launch?.tool ? undefined : guessed);
  // A tool's own rules are in its own config, which the user's only adds to.
  const toolsOwn = Object.keys(require.cache).filter(
    (it) => path.basename(it) === 'webpack.config.js',
  );
  const configs = mapConfigs(given as Config | Config[], (it) =>
    withOverrides(asRecord(it), project.overrides),
  );
  return {
    given: configs,
    copies: copiesOf(configs),
    files: [...new Set([...asList(file).map(String), ...named, ...loaded, ...toolsOwn])],
    file,
    env: flags.env,
  };
}

/** A config that compiles nothing, and gives as many compilers as the tool expects. */
export function emptyConfigFor({ given }: WebpackCall): Config | Config[] {
  return mapConfigs(given as Config | Config[], (config) => {
    const { name, output } = asRecord(config);
    return { name, mode: 'none', entry: () => ({}), output: { path: asRecord(output).path } };
  });
}

/** The config as it is, less the plugins that only report, serve or publish. */
export function quietConfigFor({ given }: WebpackCall): Config | Config[] {
  return mapConfigs(given as Config | Config[], (config) => ({
    ...config,
    plugins: muteEagerPlugins(asList(config.plugins)),
  }));
}

/** The tool may set the compiler up as it likes, but nothing comes of starting it. */
export function neverRun(runner: Runnable, onStart: () => void = () => undefined): Runnable {
  const compilers = asList(asRecord(runner).compilers) as Runnable[];
  for (const compiler of compilers) neverRun(compiler, onStart);
  const idle = () => undefined;
  const watching = { invalidate: idle, suspend: idle, resume: idle, close: idle };
  return Object.assign(runner, {
    run: () => onStart(),
    watch() {
      onStart();
      return { ...watching, watchings: [], compiler: runner };
    },
  });
}
