import fs from 'node:fs';
import { expect, test } from 'vitest';
import { sampled } from '../support/sampled.mjs';
import { expectLegible } from './legible.mjs';
import { eventually, resultPath, sharedEditor, within } from './shared-editor.mjs';
import { button, stage } from './workbench.mjs';

const configWith = (use) =>
  `module.exports = {\r\n  mode: 'development',  \r\n  module: {\r\n    rules: [\r\n      // Sheets.\r\n      { test: /\\.css$/, use: [${use}] },\r\n      { test: /\\.js$/, loader: 'babel-loader' },\r\n    ],\r\n  },\r\n};\r\n`;
const BROKEN = configWith("'css-loader', 'style-loader'");
const FIXED = configWith("'style-loader', 'css-loader'");
const mixEndings = (text) => text.replace('Sheets.\r\n', 'Sheets.\n');
const SHEETS = {
  'src/index.js': "import './a.css';\nimport './b.css';\n",
  'src/a.css': 'a { top: 0 }',
  'src/b.css': 'b { top: 0 }',
};

const SCRIPT = 'console.log("grüße");\r\nconsole.log(2);\r\n';
const utf16 = (text) => Buffer.from(text, 'utf16le');
const withScript = (bytes) => ({
  'webpack.config.js': "module.exports = { mode: 'development' };",
  'src/index.js': bytes,
});
const recoded = (before, after = SCRIPT) => ({
  files: withScript(before),
  inspected: 'src/index.js',
  edited: 'src/index.js',
  after,
});
const reordered = (spell) => ({
  files: { ...SHEETS, 'webpack.config.js': spell(BROKEN) },
  inspected: 'src/a.css',
  edited: 'webpack.config.js',
  after: spell(FIXED),
});
const MIXED_SCRIPT = `${SCRIPT}console.log(3);\n`;
const ROUND_TRIPS = {
  'UTF-16 LE': recoded(utf16(`\ufeff${SCRIPT}`)),
  'UTF-16 BE with mixed line endings': recoded(
    utf16(`\ufeff${MIXED_SCRIPT}`).swap16(),
    MIXED_SCRIPT,
  ),
  'UTF-16 without a BOM': recoded(utf16(SCRIPT)),
  'JSON that loses its BOM': {
    files: { ...withScript('console.log(1);'), 'package.json': '\ufeff{ "name": "a" }\r\n' },
    inspected: 'src/index.js',
    edited: 'package.json',
    after: '{ "name": "a" }\r\n',
  },
  'a config with a BOM and CRLF': reordered((text) => `\ufeff${text}`),
  'a config with mixed line endings': reordered(mixEndings),
};
const folderOf = (name) => name.replace(/\W+/g, '-');

const shared = sharedEditor(
  {
    ...within('plain', { ...SHEETS, 'webpack.config.js': BROKEN, '.babelrc': '{}' }),
    ...within('choice', {
      'webpack.config.js': configWith(
        "'style-loader', { loader: 'css-loader', options: { modules: true } }",
      ),
      'src/index.js': "import styles from './a.css';\nconsole.log(styles.root);\n",
      'src/a.css': '.root { top: 0 }',
    }),
    ...within('silenced', {
      ...SHEETS,
      'package.json': '{\n  "private": true\n}\n',
      'webpack.config.js': configWith("'css-loader'"),
    }),
    ...within('long', { ...SHEETS, 'webpack.config.js': '//\r\n'.repeat(200) + BROKEN }),
    ...within('linked', { ...SHEETS, 'config/base.js': BROKEN }),
    ...within('unsaved', withScript(utf16(`\ufeff${SCRIPT}`))),
    ...within('hurried', withScript(utf16(`\ufeff${SCRIPT}`))),
    ...within('conflict', withScript(utf16(`\ufeff${SCRIPT}`))),
    ...Object.assign(
      {},
      ...Object.entries(ROUND_TRIPS).map(([name, { files }]) => within(folderOf(name), files)),
    ),
  },
  {
    // The configs have a line that ends in spaces, which an ordinary save would now trim.
    settings: { 'files.trimTrailingWhitespace': true },
    prepare: ({ app }) => fs.symlinkSync('config/base.js', app.path('linked/webpack.config.js')),
  },
);
const saved = () => shared.app.read('plain/webpack.config.js');
const hexOf = (content) => Buffer.from(content).toString('hex');

/** Waits until the disk has these bytes, and the editor holds them as saved, in this encoding. */
async function expectSaved(file, content, encoding = expect.any(String)) {
  const { app, editor } = shared;
  await eventually(async () => ({
    bytes: hexOf(fs.readFileSync(app.path(file))),
    ...(await editor.document()),
  })).toMatchObject({ bytes: hexOf(content), isDirty: false, encoding });
}

async function press(keys) {
  await shared.editor.focusEditor();
  await shared.editor.page.keyboard.press(keys);
}
const undo = () => press('ControlOrMeta+z');
const redo = () => press('ControlOrMeta+Shift+z');

async function applyFix(panel) {
  await button(panel, 'Apply Fix').click();
  await panel.locator('.finding').waitFor({ state: 'detached' });
}

sampled(2).each(Object.keys(ROUND_TRIPS))(
  'fix, Undo and Redo keep the bytes of %s',
  async (name) => {
    const { editor, app } = shared;
    const { files, inspected, edited, after } = ROUND_TRIPS[name];
    const file = `${folderOf(name)}/${edited}`;
    fs.chmodSync(app.path(file), 0o750);
    const { mode } = fs.statSync(app.path(file));
    const panel = await editor.inspect(`${folderOf(name)}/${inspected}`);
    await applyFix(panel);
    await expectSaved(file, after);

    await undo();
    await expectSaved(file, files[edited]);
    await panel.locator('.finding').waitFor();
    await redo();
    await expectSaved(file, after);
    await panel.locator('.finding').waitFor({ state: 'detached' });
    await undo();
    await expectSaved(file, files[edited]);
    expect(fs.statSync(app.path(file))).toMatchObject({ mode });
    expect(await editor.toasts.allInnerTexts()).toEqual([]);
  },
);

test('a fix far down in a config is scrolled into view', async () => {
  const { editor } = shared;
  await applyFix(await editor.inspect('long/src/a.css'));
  const line = editor.editor.locator('.view-line', { hasText: /'style-loader',\s'css-loader'/ });
  await eventually(() => line.count()).toBe(1);
});

test('a Redo is saved although the editor has not yet seen the encoding that Undo gave', async () => {
  const { editor, app } = shared;
  const file = 'hurried/src/index.js';
  await applyFix(await editor.inspect(file));
  await expectSaved(file, SCRIPT, 'utf8');
  await editor.focusEditor();
  await editor.remote.call(async ({ commands, workspace, Uri }, path) => {
    await commands.executeCommand('undo');
    while ((await workspace.fs.readFile(Uri.file(path)))[0] !== 0xff);
    await commands.executeCommand('redo');
  }, app.path(file));
  await expectSaved(file, SCRIPT, 'utf8');
  expect(await editor.toasts.allInnerTexts()).toEqual([]);
});

test('a fix is saved although the panel takes the focus back meanwhile', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('plain/src/a.css');
  await editor.remote.call(({ commands, window }) => {
    const listener = window.onDidChangeActiveTextEditor((active) => {
      if (!active?.document.fileName.endsWith('webpack.config.js')) return;
      listener.dispose();
      commands.executeCommand('workbench.action.focusSecondEditorGroup');
    });
  });
  await applyFix(panel);
  await expectSaved('plain/webpack.config.js', FIXED);
});

test('a Quick Fix edits a linked config at its target, and the link stays', async () => {
  const { editor, app } = shared;
  const { page } = editor;
  const panel = await editor.inspect('linked/src/a.css');
  await button(panel, 'Apply Fix').waitFor();
  await expectLegible(editor, panel, 'tried fix');
  await panel.getByTitle('Open the place to fix').click();
  await page.getByText('Ln 6, Col 7').waitFor();
  await editor.focusEditor();
  await page.locator('.codicon-lightbulb-autofix').waitFor();
  await page.keyboard.press('ControlOrMeta+.');
  await page.locator('.action-widget').getByText('List style-loader before css-loader').waitFor();
  await page.keyboard.press('Enter');
  await expectSaved('linked/config/base.js', FIXED);
  await eventually(() => editor.document()).toMatchObject({ text: FIXED });
  await panel.locator('.finding').waitFor({ state: 'detached' });

  await undo();
  await expectSaved('linked/config/base.js', BROKEN);
  expect(fs.readlinkSync(app.path('linked/webpack.config.js'))).toBe('config/base.js');
});

test('unsaved text is saved with the fix, and later typing is undone apart from it', async () => {
  const { editor } = shared;
  const file = 'unsaved/src/index.js';
  await editor.open(file);
  await editor.typeAtEnd('typed;');
  await applyFix(await editor.inspect(file));
  await expectSaved(file, `${SCRIPT}typed;`, 'utf8');

  await editor.typeAtEnd('more');
  await undo();
  await expectSaved(file, `${SCRIPT}typed;`, 'utf8');
  await undo();
  await expectSaved(file, utf16(`\ufeff${SCRIPT}typed;`), 'utf16le');
});

test('a save that fails is an error, and neither the disk nor the unsaved text is lost', async () => {
  const { editor, app } = shared;
  const file = 'conflict/src/index.js';
  const theirs = utf16('\ufeffconsole.log("written by another program");');
  await editor.open(file);
  await editor.typeAtEnd('typed;');
  await eventually(() => editor.document()).toMatchObject({ text: `${SCRIPT}typed;` });
  app.write({ [file]: theirs });
  await editor.catchUpWithDisk();
  await button(await editor.inspect(file), 'Apply Fix').click();
  await editor.toasts.getByText(/The fix was not applied: .*could not be saved/).waitFor();
  expect(hexOf(fs.readFileSync(app.path(file)))).toBe(hexOf(theirs));
  expect(await editor.document()).toMatchObject({ text: `${SCRIPT}typed;`, isDirty: true });
});

test.each(['panel', 'bundle'])(
  'in the %s view, a fix is tried again on text that was typed since',
  async (name) => {
    const { editor } = shared;
    await editor.open('plain/src/a.css');
    if (name === 'panel') await editor.run('loaderChain.show');
    else await editor.check('plain');
    await button(await editor.view(name), 'Apply Fix').waitFor();
    await editor.open('plain/webpack.config.js');
    await editor.typeAtEnd('// typed');
    if (name === 'bundle') await editor.showTab('Check');
    await button(await editor.view(name), 'Apply Fix').dblclick();
    await eventually(saved).toBe(`${FIXED}// typed`);
    expect(await editor.toasts.getByText(/not applied|changed/).count()).toBe(0);
    // A fix is followed by a check, whose view would otherwise open in the next test.
    if (name === 'bundle')
      await editor.frameWith('the next check', (it) => it.getByText(/^Found nothing/));
  },
);

test('a file that is read-only is not touched', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('plain/src/a.css');
  await editor.open('plain/webpack.config.js');
  fs.chmodSync(app.path('plain/webpack.config.js'), 0o444);
  await button(panel, 'Apply Fix').click();
  await editor.toasts.getByText(/webpack\.config\.js is read-only/).waitFor();
  expect([saved(), await editor.document()]).toMatchObject([
    BROKEN,
    { text: BROKEN, isDirty: false },
  ]);

  fs.chmodSync(app.path('plain/webpack.config.js'), 0o644);
  await applyFix(panel);
  expect(saved()).toBe(FIXED);
  await stage(panel, 'css-loader').waitFor();
});

test('after Build Bundle, a problem opens its chain', async () => {
  const { editor } = shared;
  await editor.open('plain/src/index.js');
  await editor.run('loaderChain.buildBundle');
  const view = await editor.view('bundle');
  await eventually(() => view.locator('.finding').allTextContents()).toEqual([
    expect.stringMatching(/Unknown word/),
  ]);
  await button(view, 'src/a.css').click();
  await (await editor.view()).locator('.finding').waitFor();
});

test('Check Project shows one cause at its rule, with its files, and applies its fix', async () => {
  const { editor } = shared;
  const view = await editor.check('plain');
  await eventually(() => view.locator('.finding').allTextContents()).toEqual([
    expect.stringMatching(/css-loader was handed JavaScript.*webpack\.config\.js:6.*In 2 files/),
  ]);
  await expectLegible(editor, view, 'check');
  await view.getByRole('button', { name: /^Save this check/ }).click();
  await button(view, 'Apply Fix').click();
  await eventually(saved).toBe(FIXED);
  const again = await editor.frameWith('the next check', (it) => it.getByText(/^Found nothing/));
  await again.getByRole('tab', { name: /Since the saved check/ }).waitFor();
});

test('a step shows its package, and the settings that it read open with a click', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('plain/src/index.js');
  await panel.locator('.loader-facts summary').click();
  await panel.getByText(/^babel-loader 10\.\S+; supports the installed @babel\/core 7/).waitFor();
  await expectLegible(editor, panel, 'evidence');
  await button(panel, '.babelrc').click();
  await editor.activeTab('.babelrc').waitFor();
});

test('Silence writes the entry in package.json, and the finding is then only counted', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('silenced/src/a.css');
  await button(panel, 'Silence').click();
  await panel.getByText('package.json silences 1 finding.').waitFor();
  expect(await panel.locator('.finding').count()).toBe(0);
  expect(JSON.parse(app.read('silenced/package.json')).loaderChain).toEqual({
    silence: { 'css-not-taken': ['src/a.css'] },
  });
});

test('where two fixes pass, the panel offers both', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('choice/src/a.css');
  await button(panel, 'Apply This Instead').waitFor();
  await editor.page.screenshot({ path: resultPath('two fixes') });
  await button(panel, 'Apply This Instead').click();
  await eventually(() => app.read('choice/webpack.config.js')).toContain('namedExport: false');
  expect(app.read('choice/src/index.js')).toContain('import styles from');
});
