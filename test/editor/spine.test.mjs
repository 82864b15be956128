import fs from 'node:fs';
import { expect, test } from 'vitest';
import { exampleFiles } from '../support/fixture.mjs';
import { snapshot, webpackCli } from '../support/oracle.mjs';
import { eventually, resultPath, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, stage, stageNames } from './workbench.mjs';

const files = exampleFiles('webpack-app');
const shared = sharedEditor({
  ...files,
  'src/index.js': String(files['src/index.js']),
  'src/unused.js': '',
});
const tab = (view, name) => view.getByRole('tab', { name }).click();

test('Show Loader Chain shows each step of a Sass file, and writes nothing', async () => {
  const { editor, app } = shared;
  const before = snapshot(app.root);
  const panel = await editor.inspect('src/styles/card.scss');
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

  await stage(panel, 'postcss-loader').click();
  await tab(panel, 'Diff');
  await eventually(() => panel.locator('.cm-changedLine').allInnerTexts()).toContain(
    '  -webkit-user-select: none;',
  );
  expect(await panel.locator('.stage-bar').innerText()).toMatch(
    /172 B → 255 B · [\d.]+ m?s · async[^]*autoprefixer/,
  );

  await button(panel, 'module.rules[3]').waitFor();

  await tab(panel, 'Output');
  await editor.open('src/price.ts');
  await editor.finished('price.ts');
  await stage(panel, 'In the bundle').click();
  await eventually(() => contentOf(panel)).toContain('__webpack_require__.r(');
  expect(snapshot(app.root)).toEqual(before);
});

test('a lens opens its request, with the file as the issuer', async () => {
  const { editor } = shared;
  await editor.open('src/index.js');
  await editor.clickLens('Show Loader Chain: lines.js');
  const panel = await editor.finished('menu.txt');
  expect(await contentOf(panel)).toContain('"Flat white"');
  await tab(panel, 'Requests');
  await button(panel, 'src/index.js').waitFor();
});

test('the editor title and the Explorer offer the command, and an image is previewed', async () => {
  const { editor } = shared;
  const { page } = editor;
  await editor.open('src/price.ts');
  await page.locator('.editor-actions').getByRole('button', { name: 'Show Loader Chain' }).click();
  await editor.finished('price.ts');

  await page.getByRole('treeitem', { name: 'images' }).click();
  await page.getByRole('treeitem', { name: 'cup.png' }).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Show Loader Chain' }).hover();
  await page.keyboard.press('Enter');
  const panel = await editor.finished('cup.png');
  await eventually(() =>
    panel.getByAltText('The image at this step').evaluate((it) => it.naturalWidth),
  ).toBe(64);
  expect(await contentOf(panel)).toContain('89 50 4e 47');
});

test('rules open their lines, and nested requests can be walked', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/Counter.vue');
  await tab(panel, 'Requests');
  await button(panel, 'Counter.vue <style>').first().click();
  await eventually(() => stageNames(panel)).toContain('sass-loader');
  await panel.getByRole('navigation').getByRole('button', { name: 'Counter.vue' }).click();
  await eventually(() => stageNames(panel)).toEqual([
    'Source',
    'vue-loader',
    'template',
    'script',
    'style',
    'In the bundle',
  ]);

  await tab(panel, 'Rules');
  expect(await panel.locator('.rules .matched').first().innerText()).toMatch(
    /module\.rules\[0\].*vue-loader\s+test \/\\\.vue\$\/ matched …\/src\/Counter\.vue/,
  );
  await button(panel, 'module.rules[2]').click();
  await editor.activeTab('webpack.config.js').waitFor();
  const line =
    String(files['webpack.config.js'])
      .split('\n')
      .findIndex((it) => it.includes('ts-loader')) + 1;
  await editor.page.getByText(`Ln ${line}, Col`).waitFor();
  expect(await panel.locator('h1').innerText()).toBe('Counter.vue');
});

test("Build Bundle writes webpack-cli's bytes, and its view leads to each chain", async () => {
  const { editor, app } = shared;
  await editor.command('Build Bundle');
  const bundle = await editor.view('bundle');
  await bundle.getByRole('option', { name: /dist\/main\.js [\d.]+ kB/ }).waitFor();
  const built = snapshot(app.path('dist'));
  fs.rmSync(app.path('dist'), { recursive: true });
  await webpackCli(app.root);
  expect(built).toEqual(snapshot(app.path('dist')));

  await tab(bundle, 'Loader time');
  await bundle.getByRole('option', { name: /sass-loader 2 calls/ }).waitFor();
  await tab(bundle, 'Chunks');
  await bundle.getByRole('option', { name: /main initial/ }).click();
  await bundle.getByLabel('Filter').fill('ts-loader');
  await bundle.getByRole('option', { name: /src\/price\.ts/ }).click();
  const panel = await editor.finished('price.ts');
  await tab(panel, 'Requests');
  await button(panel, 'From src/Counter.vue').waitFor();

  await editor.open('src/unused.js');
  await panel.getByText('The build never reached this file').waitFor();
});

test("a failed build's errors are in the Problems panel", async () => {
  const { editor, app } = shared;
  app.write({ 'src/index.js': '\n\nimport "./absent.js";' });
  await editor.command('Build Bundle');
  await button(editor.page, 'Show Problems').click();
  await editor.page
    .locator('.markers-panel')
    .getByText(/Can't resolve '\.\/absent\.js'/)
    .waitFor();
  expect(await editor.page.locator('.markers-panel').innerText()).toContain('Ln 3');
});

test("the extension's page speaks to its user, and the manual opens", async () => {
  const { editor } = shared;
  await editor.command('Extensions: Show Installed Extensions');
  await editor.page.locator('.extension-list-item').filter({ hasText: 'Loader Chain' }).click();
  const showing = (text) => async () => {
    const counts = await Promise.all(
      editor.page.frames().map((it) =>
        it
          .getByText(text)
          .count()
          .catch(() => 0),
      ),
    );
    return counts.some(Boolean);
  };
  await eventually(showing('A file came out wrong')).toBe(true);
  await editor.page.screenshot({ path: resultPath('page') });
  await editor.command('Loader Chain: Open Manual');
  await eventually(showing('Inside a step')).toBe(true);
  await editor.command('View: Show Explorer');
});

test('there is a log, and a walkthrough', async () => {
  const { editor } = shared;
  await editor.command('Output: Show Output Channels...');
  await editor.pick('Loader Chain');
  await editor.page
    .locator('.output-view')
    .getByText(/Build.of/)
    .first()
    .waitFor();

  await editor.command('Welcome: Open Walkthrough...');
  await editor.pick('Get started with Loader Chain');
  await editor.page.getByRole('heading', { name: 'Find out why' }).waitFor();
});
