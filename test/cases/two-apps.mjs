import { config, manifest, marking } from '../support/fixture.mjs';

export const RIGHT = "'style-loader', 'css-loader'";
export const SWAPPED = "'css-loader', 'style-loader'";

export const appConfig = (name, sheetLoaders) =>
  config(`
    { test: /\\.js$/, include: __dirname + '/src', loader: require.resolve('./${name}-loader.js') },
    { test: /\\.css$/, use: [${sheetLoaders}] },
  `);

/** A workspace of apps/admin and apps/web, which both import one shared file. */
export function twoApps(sheetLoaders, rootScripts = {}) {
  const app = (name) => ({
    [`apps/${name}/package.json`]: manifest({ build: 'webpack' }, { name }),
    [`apps/${name}/webpack.config.js`]: appConfig(name, sheetLoaders),
    [`apps/${name}/${name}-loader.js`]: marking(name),
    [`apps/${name}/src/index.js`]: `import './${name}.css';\nimport '../../../shared.js';\n`,
    [`apps/${name}/src/${name}.css`]: 'a { top: 0 }',
  });
  return {
    'package.json': manifest(rootScripts, { workspaces: ['apps/*'] }),
    'shared.js': 'console.log(1);\n',
    ...app('admin'),
    ...app('web'),
  };
}
