import path from 'node:path';
import { isFile } from '../../source/files';
import { dependsOn, readManifest } from '../../source/manifest';
import type { Step } from './steps';

/** A program that is known to call webpack, and to be safe to run as far as that call. */
export interface Tool {
  name: string;
  package: string;
  /** Each matches the program and its arguments. One that serves never ends by itself. */
  builds: RegExp;
  serves: RegExp;
  /** The files that configure it, without their endings. The first that is there counts. */
  configs: string[];
  /** The commands that a project without scripts gets: for production, then for development. */
  usual?: [string, string];
  /** The commands that call webpack twice. */
  repeats?: RegExp;
  /** The program that names it in the ids of remembered choices. */
  alias?: string;
}

const REACT_SCRIPTS_CONFIG = 'node_modules/react-scripts/config/webpack.config';

export const WEBPACK_CLI: Tool = {
  name: 'webpack-cli',
  package: 'webpack-cli',
  builds:
    /^webpack(-cli)?(?! (-[hv]|--help|--version|[thv]|help|version|i|info|init|configtest)( |$))( |$)/,
  serves: /^webpack(-dev-server|(-cli)? (.* )?(s|serve|server)( |$))/,
  configs: ['webpack.config', '.webpack/webpack.config', '.webpack/webpackfile', 'webpackfile'],
};

// prettier-ignore
export const TOOLS: Tool[] = [
  WEBPACK_CLI,
  { name: 'CRACO', package: '@craco/craco', builds: /^craco .*\bbuild/, serves: /^craco .*\bstart/, configs: ['craco.config', '.cracorc', REACT_SCRIPTS_CONFIG], usual: ['craco build', 'craco start'] },
  { name: 'react-app-rewired', package: 'react-app-rewired', builds: /^react-app-rewired .*\bbuild/, serves: /^react-app-rewired .*\bstart/, configs: ['config-overrides'], usual: ['react-app-rewired build', 'react-app-rewired start'] },
  { name: 'Create React App', package: 'react-scripts', builds: /^react-scripts (-\S+ )*build/, serves: /^react-scripts (-\S+ )*start/, configs: [REACT_SCRIPTS_CONFIG], usual: ['react-scripts build', 'react-scripts start'], alias: 'react-scripts' },
  { name: 'Vue CLI', package: '@vue/cli-service', builds: /^vue-cli-service (-\S+ )*build/, serves: /^vue-cli-service (-\S+ )*serve/, configs: ['vue.config', 'node_modules/@vue/cli-service/webpack.config'], usual: ['vue-cli-service build', 'vue-cli-service serve'], repeats: /build(?!.*--(no-module|target))/, alias: 'vue-cli' },
  { name: 'Encore', package: '@symfony/webpack-encore', builds: /^encore (dev|prod)/, serves: /^encore dev-server/, configs: ['webpack.config'], usual: ['encore production', 'encore dev'] },
  { name: 'Laravel Mix', package: 'laravel-mix', builds: /^(laravel-)?mix(?! [a-z])( |$)|^mix (build|watch)/, serves: /^mix .*--hot/, configs: ['webpack.mix'], usual: ['mix --production', 'mix'] },
  { name: 'wp-scripts', package: '@wordpress/scripts', builds: /^wp-scripts (build|start)( |$)/, serves: /^wp-scripts start.* --hot/, configs: ['webpack.config', 'node_modules/@wordpress/scripts/config/webpack.config'], usual: ['wp-scripts build', 'wp-scripts start'] },
  { name: 'Rspack', package: '@rspack/cli', builds: /^rspack( (?!preview|-[hv]|--help|--version)|$)/, serves: /^rspack (.* )?(s|serve|server|dev)( |$)/, configs: ['rspack.config'], usual: ['rspack build --mode production', 'rspack build --mode development'] },
  { name: 'Rsbuild', package: '@rsbuild/core', builds: /^rsbuild build/, serves: /^rsbuild( dev\b| -|$)/, configs: ['rsbuild.config'], usual: ['rsbuild build', 'rsbuild dev'] },
];

/** After `eject`, Create React App's scripts are the project's own files. */
export const EJECTED: Tool = {
  name: 'Create React App',
  package: 'react-dev-utils',
  builds: /^node scripts\/build(\.js)?$/,
  serves: /^node scripts\/start(\.js)?$/,
  configs: ['config/webpack.config'],
  usual: ['node scripts/build.js', 'node scripts/start.js'],
  alias: 'react-scripts',
};

export function isEjected(folder: string): boolean {
  return (
    dependsOn(readManifest(folder), EJECTED.package) &&
    ['env.js', 'paths.js', 'webpack.config.js'].every((it) =>
      isFile(path.join(folder, 'config', it)),
    )
  );
}

/** What a tool's patterns are tried on. */
export function invocationOf({ program, args, file, folder }: Step): string {
  const words = file ? [path.relative(folder, file).replaceAll(path.sep, '/')] : args;
  return [program, ...words].join(' ');
}

export function toolOf(step: Step): Tool | undefined {
  const invocation = invocationOf(step);
  const runs = ({ builds, serves }: Tool) => builds.test(invocation) || serves.test(invocation);
  return TOOLS.find(runs) ?? (runs(EJECTED) && isEjected(step.folder) ? EJECTED : undefined);
}
