import { expect, test } from 'vitest';
import { commit } from '../support/git.mjs';
import { expectLegible } from './legible.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, selectStage, stage } from './workbench.mjs';

const postcss = (browsers) =>
  `module.exports = {\n  plugins: { autoprefixer: { overrideBrowserslist: '${browsers}' } },\n};\n`;
const shared = sharedEditor(
  {
    'webpack.config.js':
      "module.exports = { mode: 'none', module: { rules: [{ test: /\\.css$/, use: ['style-loader', 'css-loader', 'postcss-loader'] }] } };\n",
    'postcss.config.js': postcss('chrome 120'),
    'src/index.js': "import './a.css';\nimport './b.css';\n",
    'src/a.css': 'a {\n  user-select: none;\n}\n',
    'src/b.css': 'b {\n  user-select: text;\n}\n',
  },
  {
    prepare({ app }) {
      app.write({ 'postcss.config.js': postcss('safari 12') });
      commit(app);
    },
  },
);

test('Compare Build with… names the line, and opens it and the step that differs', async () => {
  const { editor } = shared;
  await editor.start('loaderChain.compareBuild');
  await editor.answer('HEAD');
  const view = await editor.view('bundle');
  await view.getByText('2 modules come out differently, from postcss-loader on.').waitFor();
  for (const theme of ['dark', 'light']) {
    await editor.setTheme(theme, view);
    await expectLegible(editor, view, `comparison ${theme}`);
  }

  await button(view, 'src/b.css').click();
  const panel = await editor.finished('b.css');
  await stage(panel, 'postcss-loader').and(panel.locator('[aria-selected=true]')).waitFor();
  await expectLegible(editor, view, 'comparison narrow');
  await button(view, 'postcss.config.js:2').click();
  const activeLine = ({ window: { activeTextEditor: it } }) =>
    it?.document.lineAt(it.selection.active).text;
  await eventually(() => editor.remote.call(activeLine)).toContain('chrome 120');
});

test('the panel compares one file with HEAD', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/a.css');
  await button(panel, 'Compare with another run').click();
  await editor.answer('HEAD');
  await panel.getByText('The content first differs at postcss-loader').waitFor();
  expect(await panel.locator('.compared').innerText()).toContain('Compared with HEAD');
  await stage(panel, 'postcss-loader').click();
  await panel.getByText('Its settings: postcss.config.js differs.').waitFor();
});

test('saving an export does not end the comparison', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('src/a.css');
  await button(panel, 'Compare with another run').click();
  await editor.answer('HEAD');
  await panel.getByText('The content first differs at postcss-loader').waitFor();
  await button(panel, 'Export the trace').click();
  await editor.pick('JSON');
  await editor.editor.getByText('formatVersion').waitFor();
  await editor.page.keyboard.press('Control+S');
  // The dialog overwrites whatever is typed before it has listed its folder.
  await editor.page.locator('.quick-input-list').getByText('..', { exact: true }).waitFor();
  await editor.quickInput.fill(app.path('trace.json'));
  await editor.page.locator('.quick-input-widget').getByRole('button', { name: 'OK' }).click();
  await editor.page.locator('.tab.active').filter({ hasText: 'trace.json' }).waitFor();
  expect(JSON.parse(app.read('trace.json')).resource).toBe('src/a.css');
  await selectStage(panel, 'css-loader');
  expect(await panel.locator('.compared').innerText()).toContain('Compared with HEAD');
});
