import { execFile, execSync, spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { nodePackage } from '../../scripts/lib/code-server.mjs';
import { cached, run } from '../../scripts/lib/shell.mjs';
import frameworks from '../cases/frameworks.mjs';
import { writeFiles } from '../support/project.mjs';

const olderLoaders = {
  '@babel/core': '7.28.4',
  '@babel/preset-env': '7.28.3',
  'babel-loader': '8.4.1',
  'css-loader': '5.2.7',
  'file-loader': '6.2.0',
  'mini-css-extract-plugin': '1.6.2',
  sass: '1.69.7',
  'sass-loader': '10.5.2',
  'style-loader': '2.0.0',
  'webpack-cli': '4.10.0',
};
const latest = {
  'css-loader': '7.1.5',
  'style-loader': '4.0.0',
  webpack: '5.113.0',
  'webpack-cli': '6.0.1',
};

const npm = (cwd, node) =>
  run('npm', ['install', '--ignore-scripts', '--no-audit', '--no-fund', '--loglevel=error'], {
    cwd,
    env: withNode(node),
  });
const manifest = (dependencies, rest) => JSON.stringify({ private: true, dependencies, ...rest });
const withNpm = (dependencies, npmrc) => ({
  files: { 'package.json': manifest(dependencies), ...(npmrc && { '.npmrc': npmrc }) },
  with: 'npm',
});

/** Two packages, the app using the other by a workspace link. */
const monorepo = (manager, files) => ({
  with: manager,
  files: {
    'package.json': manifest({}, { workspaces: ['packages/*'] }),
    'packages/app/package.json': manifest({ ...latest, kit: 'workspace:*' }, { name: 'app' }),
    'packages/kit/package.json': '{ "name": "kit", "version": "1.0.0" }',
    ...files,
  },
});

/** The same dependencies, with the bundlers, their command lines and the loaders at their newest. */
export const atNewest = (dependencies) =>
  Object.fromEntries(
    Object.entries(dependencies).map(([name, range]) => [
      name,
      /webpack|-loader$|^mini-css|^@rs(pack|build)\//.test(name) ? 'latest' : range,
    ]),
  );

/** What the app `shop` in test/cases/turbopack.mjs needs. It shares the installs of Next.js. */
const forTurbopack = (mdx) => ({
  '@mdx-js/loader': '3.1.1',
  '@mdx-js/react': '3.1.1',
  '@next/mdx': mdx,
  '@svgr/webpack': '8.1.0',
  '@tailwindcss/postcss': '4.3.5',
  tailwindcss: '4.3.5',
});
const MORE_PACKAGES = { next: forTurbopack('16.5.2'), next15: forTurbopack('15.5.28') };

function manifestOf(name, { manifest: fields }) {
  const wantsNewest = process.env.LOADER_CHAIN_NEWEST && /^(rspack|rsbuild)$/.test(name);
  if (wantsNewest) return { ...fields, dependencies: atNewest(fields.dependencies) };
  const more = MORE_PACKAGES[name];
  return more ? { ...fields, dependencies: { ...fields.dependencies, ...more } } : fields;
}

const forFrameworks = Object.entries(frameworks).map(([name, app]) => [
  name,
  { with: 'npm', node: app.node, files: { 'package.json': JSON.stringify(manifestOf(name, app)) } },
]);

const INSTALLS = {
  'node-24': withNpm({ [nodePackage]: '24.24.0' }),
  ...Object.fromEntries(forFrameworks),
  'next-rspack': withNpm({
    ...frameworks.next.manifest.dependencies,
    next: '16.3.4',
    'next-rspack': '16.3.4',
  }),
  managers: withNpm({ pnpm: '9.15.9', '@yarnpkg/cli-dist': '4.18.1' }),
  'rsbuild-1.3': withNpm({ '@rsbuild/core': '1.3.22' }),
  'rsbuild-1.4': withNpm({ '@rsbuild/core': '1.4.2' }),
  'rsbuild-1.5': withNpm({ '@rsbuild/core': '1.5.17' }),
  'webpack-4': withNpm({
    ...olderLoaders,
    vue: '2.7.16',
    'vue-loader': '15.11.1',
    webpack: '4.47.0',
  }),
  'webpack-5-early': withNpm({ ...olderLoaders, webpack: '5.20.2' }),
  'webpack-5-latest': withNpm({
    ...olderLoaders,
    ...latest,
    'clean-webpack-plugin': '4.0.0',
    'copy-webpack-plugin': '13.0.1',
    'fork-ts-checker-webpack-plugin': '9.1.0',
    'ts-loader': '9.6.2',
    typescript: '5.9.3',
    unplugin: '2.3.10',
    'webpack-bundle-analyzer': '4.10.2',
    'webpack-virtual-modules': '0.6.2',
  }),
  'sass-loader-12': withNpm(
    {
      'css-loader': '5.2.7',
      sass: '1.62.1',
      'sass-loader': '12.6.0',
      'sass-loader-10': 'npm:sass-loader@10.5.2',
      'style-loader': '2.0.0',
      webpack: '4.47.0',
      'webpack-cli': '4.10.0',
    },
    'legacy-peer-deps=true\n',
  ),
  'native-compilers': withNpm({
    ...latest,
    '@swc/core': '1.16.31',
    'esbuild-loader': '4.5.0',
    'swc-loader': '0.2.7',
  }),
  'many-loaders': withNpm({
    ...latest,
    '@babel/core': '7.29.21',
    '@babel/preset-react': '7.29.17',
    '@babel/preset-typescript': '7.29.17',
    '@rspack/cli': '2.3.7',
    '@rspack/core': '2.3.7',
    autoprefixer: '10.7.1',
    'babel-loader': '10.1.1',
    less: '4.9.1',
    'less-loader': '12.3.3',
    'mini-css-extract-plugin': '2.10.2',
    'path-browserify': '1.0.1',
    postcss: '8.5.35',
    'postcss-loader': '8.2.2',
    'raw-loader': '4.0.2',
    react: '19.2.0',
    sass: '1.109.0',
    'sass-loader': '16.0.8',
    'ts-loader': '9.6.2',
    typescript: '5.9.3',
    vue: '3.5.47',
    'vue-loader': '17.4.2',
    webpack: '5.114.1',
    'webpack-merge': '6.0.1',
    'yaml-loader': '0.9.0',
  }),
  svelte: withNpm({
    ...latest,
    'mini-css-extract-plugin': '2.10.2',
    svelte: '5.39.6',
    'svelte-loader': '3.2.4',
  }),
  tailwind: withNpm({
    ...latest,
    'mini-css-extract-plugin': '2.10.2',
    'postcss-loader': '8.2.2',
    tailwindcss: '3.4.19',
  }),
  'webpack-cli-3': withNpm({ webpack: '4.47.0', 'webpack-cli': '3.3.12' }),
  'webpack-cli-5': withNpm({ webpack: '5.113.0', 'webpack-cli': '5.1.4' }),
  'webpack-cli-7': withNpm({
    ...latest,
    acorn: '8.15.0',
    concurrently: '9.2.1',
    'cross-env': '7.0.3',
    'dotenv-cli': '8.0.0',
    'html-webpack-plugin': '5.6.8',
    'js-yaml': '4.1.0',
    'npm-run-all': '4.1.5',
    'ts-node': '10.9.2',
    typescript: '5.9.3',
    'webpack-cli': '7.3.3',
    'webpack-dev-server': '5.2.2',
  }),
  turbo: withNpm({ ...latest, turbo: '2.11.14' }),
  encore: withNpm({
    '@babel/core': '7.28.4',
    '@babel/preset-env': '7.28.3',
    '@symfony/webpack-encore': '5.2.0',
    webpack: '5.113.0',
    'webpack-cli': '5.1.4',
  }),
  // Mix reaches into files that later versions of webpack have moved.
  mix: withNpm({ 'laravel-mix': '6.0.49', postcss: '8.5.6', webpack: '5.99.9' }),
  'wp-scripts': {
    with: 'npm',
    files: {
      'package.json': manifest({ '@wordpress/scripts': '35.0.0', ajv: '8.20.0' }),
      '.npmrc': 'legacy-peer-deps=true\n',
    },
  },
  'react-scripts': withNpm({
    '@craco/craco': '7.1.0',
    'react-app-rewired': '2.2.1',
    react: '18.3.1',
    'react-dom': '18.3.1',
    'react-scripts': '5.0.1',
  }),
  'vue-cli': withNpm({
    '@vue/cli-plugin-babel': '5.0.9',
    '@vue/cli-service': '5.0.9',
    'core-js': '3.45.1',
    vue: '3.5.22',
  }),
  pnpm: monorepo('pnpm', { 'pnpm-workspace.yaml': "packages: ['packages/*']\n" }),
  'yarn-pnp': monorepo('yarn', {
    'yarn.lock': '',
    '.yarnrc.yml': 'enableGlobalCache: false\nenableTelemetry: false\nenableScripts: false\n',
  }),
};

export const nodePath = (major) =>
  major === 24
    ? path.join(install('node-24'), 'node_modules', nodePackage, 'bin/node')
    : process.execPath;

/** The variables under which `node` is that major. */
export const withNode = (major) => ({
  PATH: path.dirname(nodePath(major)) + path.delimiter + process.env.PATH,
});

export const managerPath = (name) =>
  path.join(
    install('managers'),
    'node_modules',
    { pnpm: 'pnpm/bin/pnpm.cjs', yarn: '@yarnpkg/cli-dist/bin/yarn.js' }[name],
  );

const INSTALLERS = {
  npm,
  pnpm: (cwd) =>
    run(process.execPath, [managerPath('pnpm'), 'install', '--ignore-scripts'], { cwd }),
  yarn: (cwd) =>
    run(process.execPath, [managerPath('yarn'), 'install'], {
      cwd,
      // Yarn does not read npm's settings, and has a registry of its own by default.
      env: { YARN_NPM_REGISTRY_SERVER: npmRegistry(), YARN_ENABLE_IMMUTABLE_INSTALLS: 'false' },
    }),
};

const npmRegistry = () => execSync('npm config get registry', { encoding: 'utf8' }).trim();

/** The folder of a real install, made on first use and again whenever its recipe changes. */
export function install(name) {
  const recipe = INSTALLS[name];
  const hash = createHash('sha256').update(JSON.stringify(recipe)).digest('hex').slice(0, 8);
  return cached(`matrix/${name}-${hash}`, (folder) => {
    writeFiles(folder, recipe.files);
    INSTALLERS[recipe.with](folder, recipe.node);
  });
}

/** Puts all the files of an install in a folder. */
export function linkInstall(name, root) {
  linkFolder(install(name), root);
}

export function linkFolder(folder, root) {
  const installed = path.join(folder, 'node_modules');
  // Hard links take a second where copying takes half a minute. They need GNU cp, and one file system.
  const isLinked = spawnSync('cp', ['-al', installed, root]).status === 0;
  if (!isLinked) fs.rmSync(path.join(root, 'node_modules'), { recursive: true, force: true });
  fs.cpSync(folder, root, {
    recursive: true,
    verbatimSymlinks: true,
    filter: (source) => !isLinked || source !== installed,
  });
}

/** Several at a time, each in a process of its own, since an install mostly waits for the registry. */
export async function installAll() {
  // The others are installed with these.
  ['node-24', 'managers'].forEach(install);
  const waiting = Object.keys(INSTALLS);
  const work = async () => {
    for (let name; (name = waiting.shift());) {
      const code = `(await import(${JSON.stringify(import.meta.url)})).install('${name}')`;
      await promisify(execFile)(process.execPath, ['--input-type=module', '--eval', code]);
    }
  };
  console.log('Installing the projects of the matrix, where they are not yet in the cache');
  await Promise.all(Array.from({ length: 5 }, work));
}
