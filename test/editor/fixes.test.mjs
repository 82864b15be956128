import { expect, test } from 'vitest';
import { expectLegible } from './legible.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, retry, stage } from './workbench.mjs';

const configWith = (use) =>
  `module.exports = {\r\n  mode: 'development',\r\n  module: {\r\n    rules: [\r\n      // Sheets.\r\n      { test: /\\.css$/, use: [${use}] },\r\n      { test: /\\.js$/, loader: 'babel-loader' },\r\n    ],\r\n  },\r\n};\r\n`;
const [BROKEN, FIXED] = [
  configWith("'css-loader', 'style-loader'"),
  configWith("'style-loader', 'css-loader'"),
];
const shared = sharedEditor({
  'webpack.config.js': BROKEN,
  '.babelrc': '{}',
  'src/index.js': "import './a.css';\nimport './b.css';\n",
  'src/a.css': 'a { top: 0 }',
  'src/b.css': 'b { top: 0 }',
});
const saved = () => shared.app.read('webpack.config.js');

test('a Quick Fix mends the config, and Undo takes it back', async () => {
  const { editor } = shared;
  const { page } = editor;
  const panel = await editor.inspect('src/a.css');
  await button(panel, 'Apply Fix').waitFor();
  await expectLegible(editor, panel, 'tried fix');
  await button(panel, 'webpack.config.js:6:7').click();
  await editor.activeTab('webpack.config.js').waitFor();
  await retry(async () => {
    await editor.command('Quick Fix...');
    await page
      .locator('.action-widget')
      .getByText('List style-loader before css-loader')
      .waitFor({ timeout: 3000 });
  });
  await page.keyboard.press('Enter');
  await eventually(saved).toBe(FIXED);
  await panel.locator('.finding').waitFor({ state: 'detached' });

  await page.keyboard.press('ControlOrMeta+z');
  await page.keyboard.press('ControlOrMeta+s');
  await eventually(saved).toBe(BROKEN);
  await panel.locator('.finding').waitFor();
});

test('the button applies the fix, but not to a file that has changed meanwhile', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/a.css');
  await button(panel, 'Apply Fix').waitFor();
  await editor.open('webpack.config.js');
  await editor.typeAtEnd('// typed');
  await button(panel, 'Apply Fix').click();
  await editor.page
    .locator('.notification-toast')
    .getByText(/has changed since the fix was tried/)
    .waitFor();
  expect(saved()).toBe(BROKEN);

  await editor.open('webpack.config.js');
  await editor.command('File: Revert File');
  await button(panel, 'Apply Fix').click();
  await eventually(saved).toBe(FIXED);
  await stage(panel, 'css-loader').waitFor();
});

test.each([
  ['Check Project', /css-loader was handed JavaScript.*2 files/],
  ['Build Bundle', /Unknown word/],
])('after %s, a problem opens its chain', async (command, text) => {
  const { editor } = shared;
  await editor.open('src/index.js');
  await editor.command(`Loader Chain: ${command}`);
  const view = await editor.view('bundle');
  await eventually(() => view.getByRole('option').allTextContents()).toEqual([
    expect.stringMatching(text),
  ]);
  await expectLegible(editor, view, command);
  await view.getByRole('option').click();
  await button(await editor.view(), 'Apply Fix').waitFor();
});

test('a step shows its package, and the settings that it read open with a click', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/index.js');
  await panel.locator('.loader-facts summary').click();
  await panel.getByText(/^babel-loader 10\.\S+; admits @babel\/core 7/).waitFor();
  await expectLegible(editor, panel, 'evidence');
  await button(panel, '.babelrc').click();
  await editor.activeTab('.babelrc').waitFor();
});
