// Causes and fixes under bundlers other than webpack.
import { expect, test } from 'vitest';
import { config, manifest, project } from '../support/fixture.mjs';
import { ownBuild } from '../support/own-build.mjs';
import { sampled } from '../support/sampled.mjs';
import { copyOf, projectOn } from './matrix.mjs';
import { installed } from './own-installs.mjs';

const underRspack = (text) => ({
  'package.json': manifest({ build: 'rspack build' }),
  'rspack.config.js': text,
  'src/index.js': "import './a.css';",
  'src/a.css': 'a { top: 0 }',
});
const sheets = (rest) => `{ test: /\\.css$/, type: 'javascript/auto', ${rest} }`;

sampled(2).each([
  ['a list under loader', config(sheets("loader: ['style-loader', 'css-loader']"))],
  ['loaders', config(sheets("loaders: ['style-loader', 'css-loader']"))],
  [
    'a misspelt key',
    config(sheets("use: ['style-loader', 'css-loader']")).replace('rules', 'ruls'),
  ],
  ['a value that it throws on', config("{ test: /\\.css$/, type: 'css', enforce: 'before' }")],
])('Rspack: %s has a line and a fix', async (_, text) => {
  const app = projectOn('many-loaders', underRspack(text));
  expect((await ownBuild(app)).code).not.toBe(0);
  expect(await app.check('--fix')).toMatchObject({ code: 0, applied: [{}] });
  expect((await ownBuild(app)).code).toBe(0);
});

test('Rspack 2.2, which gives the code of a module late, is inspected and checked', async () => {
  const link = installed('rspack-2.2', { '@rspack/cli': '2.2.3', '@rspack/core': '2.2.3' });
  const rules =
    "{ test: /\\.css$/, type: 'css' }, { test: /\\.js$/, loader: 'builtin:swc-loader' }";
  const app = project({ ...underRspack(config(rules)), node_modules: { link } }, { packages: [] });
  expect(await app.inspect('src/index.js')).toMatchObject({
    code: 0,
    result: { text: expect.stringContaining('a.css') },
  });
  expect(await app.check()).toMatchObject({ code: 0, findings: [] });
});

test('Rsbuild gets the plugin that it lacks', async () => {
  const app = copyOf('rsbuild', {
    'package.json': manifest({ build: 'rsbuild build' }),
    'rsbuild.config.mjs': 'export default {\n  plugins: [],\n};\n',
    'src/index.js': "import './a.scss';",
    'src/a.scss': '$a: 1px; a { top: $a }',
  });
  expect(await app.check('--fix')).toMatchObject({ code: 0, applied: [{}] });
  expect(app.read('rsbuild.config.mjs')).toContain('plugins: [pluginSass()]');
  expect((await ownBuild(app)).code).toBe(0);
});

test("under Turbopack, a settings file's error is placed in it, with none of our paths", async () => {
  const app = copyOf('next15', {
    'package.json': manifest({ build: 'next build --turbopack' }),
    'postcss.config.js': "module.exports = {\n  plugins: {\n    'postcss-nowhere': {},\n  },\n};\n",
    'app/layout.js':
      "import './a.css';\nexport default ({ children }) => <html><body>{children}</body></html>;",
    'app/page.js': 'export default () => <p />;',
    'app/a.css': 'a { top: 0 }',
  });
  const { error } = await app.inspect('app/a.css');
  expect(error.location).toMatchObject({ file: app.path('postcss.config.js'), line: 3 });
  expect(error.message).toMatch(/^(?![^]*\.cache)[^]*postcss-nowhere/);
});
