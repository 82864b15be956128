import path from 'node:path';
import { isFile, readText } from '../../source/files';
import { dependsOn, readManifest } from '../../source/manifest';
import { hasPackage } from './installed';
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
  /** Its `-c` or `--config` names something other than a config's file. */
  hasOtherFlags?: true;
  /** It hands its cache to a native program, which cannot see the view, so the cache is moved. */
  cacheVariable?: string;
  /** For a tool that can also build without webpack, which must then never be started. */
  usesWebpack?: (folder: string) => boolean;
  /** The program that names it in the ids of remembered choices. */
  alias?: string;
}

const REACT_SCRIPTS_CONFIG = 'node_modules/react-scripts/config/webpack.config';

function hasWebpackBuilder(folder: string): boolean {
  const text = readText(path.join(folder, 'angular.json')) ?? '';
  const builders = [...text.matchAll(/"builder"\s*:\s*"([^"]+)"/g)].map(([, name = '']) => name);
  return (
    builders.some((it) => it.endsWith(':browser')) &&
    !builders.some((it) => /:(application|browser-esbuild)$/.test(it))
  );
}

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
  { name: 'Next.js', package: 'next', builds: /^next build/, serves: /^next( dev\b| -(?![hv-])| --(?!help|version)|$)/, configs: ['next.config'], usual: ['next build', 'next dev'] },
  { name: 'Storybook', package: 'storybook', builds: /^(storybook build|build-storybook)/, serves: /^(storybook dev|start-storybook)/, configs: ['.storybook/main'], cacheVariable: 'CACHE_DIR', hasOtherFlags: true, usesWebpack: (folder) => hasPackage(folder, '@storybook/builder-webpack5') },
  { name: 'Docusaurus', package: '@docusaurus/core', builds: /^docusaurus build/, serves: /^docusaurus start/, configs: ['docusaurus.config'], usual: ['docusaurus build', 'docusaurus start'] },
  { name: 'Angular CLI', package: '@angular/cli', builds: /^ng (b|build)( |$)/, serves: /^ng (s|serve|dev)( |$)/, configs: ['angular'], hasOtherFlags: true, usual: ['ng build', 'ng build --configuration development'], usesWebpack: hasWebpackBuilder },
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
  const runs = ({ builds, serves, usesWebpack }: Tool) =>
    (builds.test(invocation) || serves.test(invocation)) && (usesWebpack?.(step.folder) ?? true);
  return TOOLS.find(runs) ?? (runs(EJECTED) && isEjected(step.folder) ? EJECTED : undefined);
}
