import { namesIn } from '../../source/files';
import { dependsOn, readManifest } from '../../source/manifest';
import type { ScriptStep } from './steps';
import { TOOLS } from './tools';
import type { OtherBundler } from './tools/tool';

const OTHER_BUNDLERS: OtherBundler[] = [
  ...TOOLS.flatMap(({ otherBundler }) => otherBundler ?? []),
  { name: 'Vite', program: 'vite', package: 'vite', config: 'vite.config', runsNoLoaders: true },
  { name: 'Nuxt', program: 'nuxt', package: 'nuxt', config: 'nuxt.config' },
  { name: 'Gatsby', program: 'gatsby', package: 'gatsby', config: 'gatsby-config' },
  {
    name: 'Parcel',
    program: 'parcel',
    package: 'parcel',
    config: '.parcelrc',
    runsNoLoaders: true,
  },
];
const ENDINGS = ['', '.js', '.mjs', '.cjs', '.ts', '.mts', '.json'];

export function isOtherBundler(step: ScriptStep): boolean {
  return OTHER_BUNDLERS.some(({ program }) => program === step.program);
}

/**
 * The bundler that builds the package in this folder, if it is one that we do not support. Many
 * webpack projects have Vite for their tests, so a dependency alone counts only if there is no
 * webpack config.
 */
export function otherBundlerIn(
  folder: string,
  steps: ScriptStep[],
  hasWebpackConfig: boolean,
): OtherBundler | undefined {
  const manifest = readManifest(folder);
  const hasWebpack = dependsOn(manifest, 'webpack');
  if (hasWebpackConfig && hasWebpack) return undefined;

  const names = namesIn(folder);
  return OTHER_BUNDLERS.find(({ program, package: name, config }) => {
    if (steps.some((it) => it.program === program)) return true;
    if (hasWebpackConfig) return false;
    const hasConfig = ENDINGS.some((end) => names.includes(config + end));
    return hasConfig || (!hasWebpack && dependsOn(manifest, name));
  });
}
