import { namesIn } from '../../source/files';
import { dependsOn, readManifest } from '../../source/manifest';
import { scriptCommands } from './scripts';

const OTHER_BUNDLERS = [
  { name: 'Next.js', program: 'next', package: 'next', config: 'next.config' },
  { name: 'Angular CLI', program: 'ng', package: '@angular/cli', config: 'angular' },
  { name: 'Rspack', program: 'rspack', package: '@rspack/core', config: 'rspack.config' },
  { name: 'Rsbuild', program: 'rsbuild', package: '@rsbuild/core', config: 'rsbuild.config' },
  { name: 'Vite', program: 'vite', package: 'vite', config: 'vite.config' },
  { name: 'Nuxt', program: 'nuxt', package: 'nuxt', config: 'nuxt.config' },
  { name: 'Gatsby', program: 'gatsby', package: 'gatsby', config: 'gatsby-config' },
  { name: 'Parcel', program: 'parcel', package: 'parcel', config: '.parcelrc' },
  { name: 'Laravel Mix', program: 'mix', package: 'laravel-mix', config: 'webpack.mix' },
  {
    name: 'wp-scripts',
    program: 'wp-scripts',
    package: '@wordpress/scripts',
    config: 'wp-scripts',
  },
  {
    name: 'Docusaurus',
    program: 'docusaurus',
    package: '@docusaurus/core',
    config: 'docusaurus.config',
  },
  { name: 'CRACO', program: 'craco', package: '@craco/craco', config: 'craco.config' },
  {
    name: 'react-app-rewired',
    program: 'react-app-rewired',
    package: 'react-app-rewired',
    config: 'config-overrides',
  },
];
const ENDINGS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.json'];

/**
 * The tool that builds the package in this folder, if it is one that we do not drive. Many webpack
 * projects have Vite for their tests, so a dependency alone counts only where there is no config.
 */
export function otherBundlerIn(folder: string, hasWebpackConfig: boolean): string | undefined {
  const manifest = readManifest(folder);
  const programs = (manifest ? scriptCommands(manifest) : []).map(({ program }) => program);
  if (programs.some((it) => /^(webpack|vue-cli-service$)/.test(it))) return undefined;
  const hasWebpack = dependsOn(manifest, 'webpack');
  if (hasWebpackConfig && hasWebpack) return undefined;

  const names = namesIn(folder);
  return OTHER_BUNDLERS.find(({ program, package: name, config }) => {
    if (programs.includes(program)) return true;
    if (hasWebpackConfig) return false;
    const hasConfig = ENDINGS.some((end) => names.includes(config + end));
    return hasConfig || (!hasWebpack && dependsOn(manifest, name));
  })?.name;
}
