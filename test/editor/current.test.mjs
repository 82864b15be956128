// A view never shows an old result as today's.
import { expect, test } from 'vitest';
import { config, manifest, marking } from '../support/fixture.mjs';
import { expectLegible, expectLegibleInEachTheme } from './legible.mjs';
import { eventually, sharedEditor, within } from './shared-editor.mjs';
import { button, contentOf, selectStage, stageNames } from './workbench.mjs';

const SHEETS = "{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }";
const TEXTS = "{ test: /\\.txt$/, type: 'asset/source' }";
const shared = sharedEditor({
  ...within('sass', {
    'webpack.config.js': config(
      "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }",
    ),
    'src/index.js': "import './card.scss';\n",
    'src/card.scss': "@use 'theme';\n.card { padding: theme.$gap; }\n",
    'src/_theme.scss': '$gap: 8px;\n',
  }),
  ...within('inline', {
    'webpack.config.js': config(''),
    'src/index.js': "require('./one!./c');",
    'src/c.js': '// c',
    'src/one.js': marking('one'),
    'src/two.js': marking('two'),
  }),
  ...within('split', {
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': config(`\n  ...require('./webpack.sheets.js'),\n  ${TEXTS},\n`),
    'webpack.sheets.js': `module.exports = [\n  ${SHEETS},\n];\n`,
    'vitest.config.js': "export default { test: { alias: [{ test: /x/, loader: 'y' }] } };\n",
    'src/index.js': "import './a.css';\nimport './a.txt';\n",
    'src/a.css': 'a { top: 0 }',
    'src/a.txt': 'text',
  }),
  ...within('stuck', {
    'webpack.config.js': config("{ test: /\\.js$/, loader: require.resolve('./stuck.js') }"),
    'stuck.js': 'module.exports = function () { this.async(); setTimeout(() => {}, 1e6); };',
    'src/index.js': '',
  }),
  ...within('own', {
    'webpack.config.js': config("{ test: /\\.js$/, loader: require.resolve('./loader.js') }"),
    'loader.js':
      "const { shout } = require('./helper.js');\nmodule.exports = (text) => shout(text);\n",
    'helper.js': "exports.shout = () => {\n  throw new Error('no voice');\n};\n",
    'src/index.js': '// quiet',
  }),
  ...within('swapped', {
    'webpack.config.js': config("{ test: /\\.css$/, use: ['css-loader', 'style-loader'] }"),
    'src/index.js': "import './a.css';\n",
    'src/a.css': 'a { top: 0 }',
  }),
});

const headline = (view) => view.locator('h1').innerText();
const lenses = () => shared.editor.page.locator('.codelens-decoration:visible a').allInnerTexts();

test.each(['off', 'afterDelay'])(
  'with Auto Save %s, a sheet follows the text of its partial, also when pinned',
  async (autoSave) => {
    const { editor } = shared;
    await editor.configure('files.autoSave', autoSave);
    await editor.open('sass/src/_theme.scss');
    await editor.typeAtEnd('$gap: 11px;');
    const panel = await editor.inspect('sass/src/card.scss');
    await eventually(() => contentOf(panel)).toContain('11px');
    if (autoSave === 'off') await panel.getByText(/unsaved _theme\.scss/).waitFor();

    await panel.getByRole('button', { name: /^Pin/ }).click();
    await editor.open('sass/src/_theme.scss');
    await editor.typeAtEnd('$gap: 12px;');
    await eventually(() => contentOf(panel)).toContain('12px');
    await editor.finished('card.scss');
    await editor.configure('files.autoSave', 'off');
  },
);

test('an inline request that is edited takes the panel with it', async () => {
  const { editor, app } = shared;
  await editor.open('inline/src/index.js');
  const panel = await editor.clickLens(/./);
  await eventually(() => stageNames(panel)).toContain('one.js');
  await editor.focusEditor();
  await editor.page.keyboard.press('ControlOrMeta+a');
  await editor.page.keyboard.insertText("require('./two!./c');");
  await editor.page.keyboard.press('ControlOrMeta+s');
  await eventually(() => stageNames(panel)).toContain('two.js');
  expect(await stageNames(panel)).not.toContain('one.js');

  app.write({ 'inline/src/index.js': '// nothing' });
  await panel.getByText('index.js no longer has this request.').waitFor();
});

test('a new rule outdates Show Rules and the lenses of the other file, and a path is tried on it', async () => {
  const { editor, app } = shared;
  await editor.open('split/webpack.config.js');
  await editor.run('loaderChain.showRules');
  await editor.open('split/webpack.config.js');
  await eventually(lenses).toEqual([expect.stringMatching(/^1 file/)]);

  app.write({
    'split/webpack.sheets.js': `module.exports = [\n  { test: /\\.md$/, type: 'asset' },\n  ${SHEETS},\n];\n`,
  });
  await eventually(lenses).toEqual(['Show the files that it matches']);
  const view = await editor.showTab('Rules', 'outdated');
  await view.getByText('webpack.sheets.js has changed since.').waitFor();
  await expectLegibleInEachTheme(editor, { outdated: view });

  await view.getByLabel('Try a path').fill('src/new.md');
  await view.locator('body[data-status=current]').waitFor();
  await view.getByText('For a plain import of src/new.md.').waitFor();
  const rows = await view.getByRole('treeitem').allInnerTexts();
  expect(rows.filter((it) => /matched|takes/.test(it))).toEqual([
    expect.stringContaining('\\.md$'),
  ]);
});

test("another tool's config gets no lens", async () => {
  const { editor, app } = shared;
  const count = (name) =>
    editor.remote.call(
      async ({ commands, workspace, Uri }, file) => {
        await workspace.openTextDocument(Uri.file(file));
        return (await commands.executeCommand('vscode.executeCodeLensProvider', Uri.file(file)))
          .length;
      },
      app.path(`split/${name}`),
    );
  expect([await count('webpack.config.js'), await count('vitest.config.js')]).toEqual([1, 0]);
});

test('a build that fails on its config takes the place of the last good one', async () => {
  const { editor, app } = shared;
  await editor.open('split/src/index.js');
  await editor.run('loaderChain.buildBundle');
  const view = await editor.view('bundle');
  await eventually(() => headline(view)).toMatch(/^Built 1 file/);
  app.write({ 'split/webpack.config.js': "throw new Error('no config today');" });
  await eventually(() => headline(view)).toMatch(/^Outdated: Built 1 file/);
  await button(view, 'Run again').click();
  await view.locator('body[data-status=failed]').waitFor();
  expect(await headline(view)).toContain('no config today');
});

test.each([
  ['loaderChain.checkProject', /check was cancelled/i],
  ['loaderChain.showRules', /listing of the rules was cancelled/i],
])('%s says that it was cancelled', async (command, words) => {
  const { editor, app } = shared;
  await editor.remote.call(
    ({ commands, Uri }, id, it) => void commands.executeCommand(id, Uri.file(it)),
    command,
    app.path(command.endsWith('Rules') ? 'stuck/webpack.config.js' : 'stuck'),
  );
  if (command.endsWith('Rules')) await editor.view('bundle');
  await editor.cancelUntil(words);
});

test("a loader's throw links its line, and opening what it requires leaves the panel", async () => {
  const { editor } = shared;
  const panel = await editor.inspect('own/src/index.js');
  await panel
    .getByRole('button', { name: /helper\.js:2/ })
    .first()
    .click();
  await editor.activeTab('helper.js').waitFor();
  await editor.open('own/loader.js');
  await editor.open('own/helper.js');
  await editor.typeAtEnd('exports.shout = (text) => text.toUpperCase();');
  await editor.finished('index.js');
  await panel.getByText('no voice').first().waitFor({ state: 'detached' });
  await selectStage(panel, 'loader.js');
  await eventually(() => contentOf(panel)).toContain('QUIET');
});

test('in a narrow panel, a finding leaves Apply Fix and the steps in sight', async () => {
  const { editor } = shared;
  const size = editor.page.viewportSize();
  await editor.page.setViewportSize({ width: 990, height: 640 });
  const panel = await editor.inspect('swapped/src/a.css');
  await button(panel, 'Apply Fix').waitFor();
  expect(await panel.evaluate(() => window.innerWidth)).toBeLessThanOrEqual(330);
  for (const part of [button(panel, 'Apply Fix'), panel.getByRole('option').first()]) {
    const isOnTop = await part.evaluate((element) => {
      const { x, y, width, height } = element.getBoundingClientRect();
      return element.contains(document.elementFromPoint(x + width / 2, y + height / 2));
    });
    expect(isOnTop).toBe(true);
  }
  await expectLegible(editor, panel, 'narrow');
  await editor.page.setViewportSize(size);
});
