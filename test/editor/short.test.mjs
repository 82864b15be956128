// The short pass of `npm test`: the three uses of the product, and a fix with its undo.
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { exampleFiles } from '../support/fixture.mjs';
import { snapshot, webpackCli } from '../support/oracle.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, selectStage, selectTab, stage, stageNames } from './workbench.mjs';

const files = exampleFiles('webpack-app');
const shared = sharedEditor({ ...files, 'src/unused.js': '' });

test('Show Loader Chain shows each step of a Sass file, and writes nothing', async () => {
  const { editor, app } = shared;
  const before = snapshot(app.root);
  await editor.open('src/styles/card.scss');
  await editor.runFromPalette('Show Loader Chain');
  const panel = await editor.finished('card.scss');
  expect(await stageNames(panel)).toEqual([
    'Source',
    'sass-loader',
    'postcss-loader',
    "PostCSS's plugins",
    'css-loader',
    'mini-css-extract-plugin',
    'Ships',
  ]);
  expect(await panel.locator('.setup').innerText()).toMatch(
    /webpack 5[\d.]+ · webpack\.config\.js · mode development · script "build"$/,
  );

  await selectStage(panel, 'postcss-loader');
  await selectTab(panel, 'Diff');
  await eventually(() => panel.locator('.cm-changedLine').allInnerTexts()).toContain(
    '  -webkit-user-select: none;',
  );
  expect(await panel.locator('.stage-bar').innerText()).toMatch(
    /172 B → 255 B · [\d.]+ m?s · async[^]*autoprefixer/,
  );

  await button(panel, 'module.rules[3]').waitFor();

  await selectTab(panel, 'Output');
  await editor.open('src/price.ts');
  await editor.finished('price.ts');
  await selectStage(panel, 'In the bundle');
  await eventually(() => contentOf(panel)).toContain('__webpack_require__.r(');
  expect(snapshot(app.root)).toEqual(before);
});

test('a lens opens its request, with the file as the issuer', async () => {
  const { editor } = shared;
  await editor.open('src/index.js');
  await editor.clickLens('Show Loader Chain: lines.js');
  const panel = await editor.finished('menu.txt');
  expect(await contentOf(panel)).toContain('"Flat white"');
  await selectTab(panel, 'Requests');
  await button(panel, 'src/index.js').waitFor();
});

test("Build Bundle writes webpack-cli's bytes, and its view leads to each chain", async () => {
  const { editor, app } = shared;
  await editor.runFromPalette('Build Bundle');
  const bundle = await editor.view('bundle');
  await bundle.getByRole('option', { name: /dist\/main\.js [\d.]+ kB/ }).waitFor();
  const built = snapshot(app.path('dist'));
  fs.rmSync(app.path('dist'), { recursive: true });
  await webpackCli(app.root);
  expect(built).toEqual(snapshot(app.path('dist')));

  await selectTab(bundle, 'Loader time');
  await bundle.getByRole('treeitem', { name: /sass-loader 2 calls/ }).waitFor();
  await selectTab(bundle, 'Chunks');
  await bundle.getByRole('option', { name: /main initial/ }).click();
  await bundle.getByLabel('Filter').fill('ts-loader');
  await bundle.getByRole('option', { name: /src\/price\.ts/ }).click();
  const panel = await editor.finished('price.ts');
  await selectTab(panel, 'Requests');
  await button(panel, 'From src/Counter.vue').waitFor();

  await editor.open('src/unused.js');
  await panel.getByText('The build never reached this file').waitFor();
});

test('a tried fix mends the config, and Undo gives back its bytes', async () => {
  const { editor, app } = shared;
  const working = String(files['webpack.config.js']);
  const broken = working.replace('/\\.scss$/', '/\\.sass$/');
  app.write({ 'webpack.config.js': broken });
  await editor.catchUpWithDisk();
  const panel = await editor.inspect('src/styles/card.scss');
  await button(panel, 'Apply Fix').click();
  await stage(panel, 'sass-loader').waitFor();
  await editor.finished('card.scss');
  expect(app.read('webpack.config.js')).not.toBe(broken);
  expect(await panel.locator('.finding').count()).toBe(0);

  await editor.focusEditor();
  await editor.page.keyboard.press('ControlOrMeta+z');
  await eventually(() => app.read('webpack.config.js')).toBe(broken);
  await panel.locator('.finding').waitFor();
});
