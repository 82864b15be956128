import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, leavesMark, marking } from '../support/fixture.mjs';
import { isRunning } from '../support/processes.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, selectStage, selectTab, stage, stageNames } from './workbench.mjs';

const MARKUP = '<img src=x onerror=alert(1)>';
const rules = `
  { test: /\\.txt$/, use: ['./wrap.js', { loader: './greet.js', options: { word: 'hello' } }, './count.js'] },
  { test: /\\.slow$/, use: ['./wrap.js', './gate.js'] },
  { test: /\\.loop$/, use: ['./loop.js', './wrap.js'] },
  { test: /\\.css$/, use: ['css-loader', 'style-loader'] },
  { test: /\\.jsx$/, loader: 'babel-loader', options: { presets: ['@babel/preset-react'] } },
  { test: /\\.evil$/, loader: './evil.js', options: { html: '${MARKUP}' } },
  { resourceQuery: /raw/, type: 'asset/source' },
  { issuer: /special/, loader: './mark.js' }`;
const shared = sharedEditor({
  'package.json': '{ "scripts": { "build": "webpack", "other": "webpack -c other.config.js" } }',
  'webpack.config.js': config(rules, "devtool: 'source-map',"),
  'other.config.js': config("{ test: /\\.txt$/, loader: './wrap.js' }"),
  'wrap.js': 'module.exports = (text) => "export default `\\n" + text + "\\n`;";',
  'greet.js':
    'module.exports = function (text) {\n  const { word } = this.getOptions();\n  if (text.endsWith("%")) throw new Error();\n  return word + require("./helper.js") + "\\n" + text;\n};',
  'helper.js': 'module.exports = "!";',
  'count.js': `module.exports = (text) => { ${leavesMark('__dirname + "/../runs"')} return text };`,
  'gate.js':
    'module.exports = async (text) => { while (!require("fs").readdirSync(__dirname + "/..").includes("open")) await new Promise((it) => setTimeout(it, 50)); return text };',
  'loop.js': `module.exports = () => { ${leavesMark('"loop.pid"', 'process.pid')} for (;;); };`,
  'evil.js': `module.exports = function (text) { this.emitError(new Error('${MARKUP}')); return text };`,
  'mark.js': marking('mark'),
  'special.js': '',
  'src/index.js': "import '../a.css';",
  'a.txt': 'first\tline',
  'b.txt': 'other file',
  'long.txt': Array.from({ length: 400 }, (_, n) => `line ${n}`).join('\n'),
  'utf16.txt': Buffer.from('\ufeffgrüße', 'utf16le'),
  'a.slow': 'one',
  'a.loop': 'kept',
  'a.css': '.a { top: 0 }',
  'a.jsx': '\n\n\n\n\nfirst();\n\n\n\nsecond(<b />);',
  [`${MARKUP}.evil`]: `// ${MARKUP}`,
});
async function setPinned(panel, pressed) {
  const name = 'Pin to this request';
  await button(panel, name).click();
  await panel.getByRole('button', { name, pressed }).waitFor();
}

test('the panel follows the editor unless it is pinned', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('a.txt');
  await editor.open('b.txt');
  await editor.finished('b.txt');
  await setPinned(panel, true);
  await editor.open('a.txt');
  // The answer to this comes after any that the opening caused.
  await selectStage(panel, 'greet.js');
  expect(await panel.locator('h1').innerText()).toBe('b.txt');
  await setPinned(panel, false);
  await editor.finished('a.txt');

  // The panel has the focus, and a file must still open beside it.
  await editor.page.getByRole('treeitem', { name: 'b.txt' }).click();
  await editor.finished('b.txt');
});

test('it runs on unsaved text, and keeps the step and the scroll position', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('long.txt');
  await selectStage(panel, 'greet.js');
  await eventually(() => contentOf(panel)).toMatch(/^hello!/);
  const scroller = panel.locator('.cm-scroller');
  await scroller.evaluate((it) => it.scrollTo(0, it.scrollHeight));
  await eventually(() => contentOf(panel)).toContain('line 399');
  const top = await scroller.evaluate((it) => it.scrollTop);

  await editor.typeAtEnd(' typed');
  await eventually(() => contentOf(panel)).toContain('line 399 typed');
  expect(await stage(panel, 'greet.js').getAttribute('aria-selected')).toBe('true');
  expect(await scroller.evaluate((it) => it.scrollTop)).toBeCloseTo(top, -1);
  expect(app.read('long.txt')).not.toContain('typed');

  await editor.page.keyboard.type('%');
  await panel.getByText('greet.js gave no output.').waitFor();
  await editor.page.keyboard.press('Backspace');
  await eventually(() => contentOf(panel)).toContain('line 399 typed');
});

test("it runs again when a loader, a loader's helper or the config changes", async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('a.txt');
  await editor.open('wrap.js');
  await editor.typeAtEnd('module.exports = (text) => `/* ${text} */`');
  await editor.page.keyboard.press('ControlOrMeta+s');
  await eventually(() => contentOf(panel)).toMatch(/^\/\* hello!/);
  app.write({ 'helper.js': 'module.exports = "?";' });
  await eventually(() => contentOf(panel)).toContain('hello?');
  app.write({ 'webpack.config.js': app.read('webpack.config.js').replace('hello', 'hi') });
  await eventually(() => contentOf(panel)).toContain('hi?');
});

test('steps appear as they finish, and an old result is marked until the newest is in', async () => {
  const { editor, app } = shared;
  await editor.open('a.slow');
  await editor.run('loaderChain.show');
  const panel = await editor.view();
  await stage(panel, 'gate.js').getByText('pending').waitFor();
  app.write({ '../open': '' });
  await editor.finished('a.slow');

  fs.rmSync(app.path('../open'));
  await editor.typeAtEnd(' two');
  await panel.locator('body.outdated').waitFor();
  await stage(panel, 'gate.js').getByText('pending').waitFor();
  await editor.page.keyboard.type(' three');
  app.write({ '../open': '' });
  await editor.finished('a.slow');
  await eventually(() => contentOf(panel)).toContain('one two three');
});

test('a hidden panel runs nothing, and survives that and a reload', async () => {
  const { editor, app } = shared;
  let panel = await editor.inspect('a.txt');
  await setPinned(panel, true);
  await selectStage(panel, 'greet.js');
  await editor.remote.call(async ({ window, workspace }) => {
    await window.showTextDocument(await workspace.openTextDocument(), 2);
  });
  await editor.activeTab('Untitled-1').waitFor();
  const runs = app.read('../runs');
  await editor.typeAtEnd(' hidden');
  await editor.page.keyboard.press('ControlOrMeta+s');
  await eventually(() => app.read('a.txt')).toContain('hidden');
  // A whole check takes longer than the run would, had the save started one.
  await editor.run('loaderChain.checkProject');
  expect(app.read('../runs')).toBe(runs);

  await editor.page.locator('.tab').filter({ hasText: 'Loader Chain' }).click();
  panel = await editor.finished('a.txt');
  await eventually(() => contentOf(panel)).toMatch(/^hello!\n.*hidden/);

  await editor.reload();
  panel = await editor.finished('a.txt');
  await editor.catchUpWithDisk();
  await eventually(() => contentOf(panel)).toMatch(/^hello!\n.*hidden/);
  expect(await button(panel, 'Pin to this request').getAttribute('aria-pressed')).toBe('true');
});

test('Cancel ends a looping loader, and keeps the steps before it', async () => {
  const { editor, app } = shared;
  await editor.open('a.loop');
  await editor.run('loaderChain.show');
  const panel = await editor.view();
  await stage(panel, 'loop.js').getByText('pending').waitFor();
  await eventually(() => fs.existsSync(app.path('loop.pid')) && app.read('loop.pid')).toMatch(/\d/);
  await button(panel, 'Cancel').click();
  await stage(panel, 'loop.js').getByText('cancelled').waitFor();
  expect(await contentOf(panel)).toContain('kept');
  await eventually(() => isRunning(app.read('loop.pid'))).toBe(false);
  await editor.open('a.txt');
  await eventually(() => contentOf(panel)).toContain('first');
});

test('the gutter names who wrote each line, and a selection reveals its source', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('a.txt');
  expect(
    (await panel.locator('.blame .cm-gutterElement:visible').allInnerTexts()).filter(Boolean),
  ).toEqual(['wrap.js', 'greet.js', 'Source', 'wrap.js']);
  await panel.locator('.cm-line', { hasText: 'first' }).click();
  await panel.getByText(/From a\.txt, line 1: an estimate from the diff/).waitFor();

  await editor.open('a.jsx');
  await editor.finished('a.jsx');
  await panel.locator('.cm-line', { hasText: 'second' }).getByText('second').click();
  await panel.getByText('From a.jsx, line 10: exact.').waitFor();
  await editor.editor.locator('.line-numbers.active-line-number', { hasText: '10' }).waitFor();
});

test('any two steps can be compared, opened and copied, with invisible characters on request', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('a.txt');
  await button(panel, 'Show invisible characters').click();
  await panel.locator('.cm-highlightTab').waitFor();
  await button(panel, 'Show invisible characters').click();

  await selectTab(panel, 'Diff');
  await panel.getByLabel('Compared with').selectOption({ label: 'Source' });
  await eventually(() => panel.locator('.cm-changedLine').allInnerTexts()).toContain('hello!');
  await button(panel, 'Copy').click();
  await eventually(() => editor.page.evaluate(() => navigator.clipboard.readText())).toMatch(
    /^export default `\nhello!/,
  );
  await button(panel, 'Open in the diff editor').click();
  await editor.page.locator('.monaco-diff-editor .modified').getByText('hello!').first().waitFor();
  await button(panel, 'Open as a document').click();
  await editor.activeTab('a.txt (wrap.js).js').waitFor();
  await editor.page.locator('.statusbar').getByText('JavaScript').waitFor();
});

test('what if: a loader is switched off, moved and given options, then all is reset', async () => {
  const { editor, app } = shared;
  const configText = app.read('webpack.config.js');
  const panel = await editor.inspect('a.txt');
  await selectTab(panel, 'What if');
  await panel.getByRole('checkbox', { name: 'count.js' }).click();
  await panel.getByText('Experiment.').waitFor();
  await button(panel, 'Edit the options of greet.js').click();
  await editor.answer('{ "word": "// howdy" }');
  await panel.getByText('options edited').waitFor();
  await button(panel, 'Run greet.js later').click();
  await eventually(() => stageNames(panel)).toEqual([
    'Source',
    'wrap.js',
    'greet.js',
    'In the bundle',
  ]);
  await selectTab(panel, 'Output');
  await eventually(() => contentOf(panel)).toMatch(/^\/\/ howdy!\nexport default/);

  await panel.getByText('Experiment.').waitFor();
  await button(panel, 'Reset').click();
  await eventually(() => contentOf(panel)).toMatch(/^export default `\nhello!/);
  expect([await panel.getByText('Experiment.').count(), app.read('webpack.config.js')]).toEqual([
    0,
    configText,
  ]);
});

test('an experiment ends when the chain under it changes', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('a.txt');
  await selectTab(panel, 'What if');
  await panel.getByRole('checkbox', { name: 'count.js' }).click();
  await panel.getByText('Experiment.').waitFor();
  await editor.open('count.js');
  app.write({
    'webpack.config.js': app.read('webpack.config.js').replace("'./count.js'", "'./mark.js'"),
  });
  await eventually(() => stageNames(panel)).toEqual([
    'Source',
    'mark.js',
    'greet.js',
    'wrap.js',
    'In the bundle',
  ]);
  await panel.getByText('Experiment.').waitFor({ state: 'detached' });
});

test("the debugger stops at the start of the loader's function, with its real input", async () => {
  const { editor } = shared;
  const { page } = editor;
  const panel = await editor.inspect('a.txt');
  await selectStage(panel, 'greet.js');
  await eventually(() => contentOf(panel)).toMatch(/^hello!/);
  await button(panel, 'Debug this loader').click();
  await editor.activeTab('greet.js').waitFor();
  await page
    .locator('.debug-variables')
    .getByText(/first.+line/)
    .waitFor();
  await page.getByText('Ln 2, Col').waitFor();
  await page
    .locator('.debug-toolbar')
    .getByRole('button', { name: /^Step Into/ })
    .click();
  await editor.activeTab('NormalModule.js').waitFor();
  await page
    .locator('.debug-toolbar')
    .getByRole('button', { name: /^Continue/ })
    .click();
  await page.locator('.debug-toolbar').waitFor({ state: 'hidden' });
  expect(await panel.locator('h1').innerText()).toBe('a.txt');
  await editor.run('workbench.view.explorer');
  await editor.open('b.txt');
  await editor.finished('b.txt');
});

test('the issuer and the query can be changed', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('a.txt');
  await selectTab(panel, 'Requests');
  await panel.getByTitle('Change the issuer').click();
  await editor.answer('special.js');
  await eventually(() => stageNames(panel)).toContain('mark.js');
  await panel.getByTitle('Change the query').click();
  await editor.answer('raw');
  await stage(panel, 'In the bundle').getByText('asset/source').waitFor();
});

test('a finding is at the top, on its step, in Problems, and in the manual', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('a.css');
  expect(await panel.locator('.finding').innerText()).toMatch(
    /css-loader was handed JavaScript by style-loader[^]+(Advice|Fix): /,
  );
  await stage(panel, 'css-loader').first().waitFor();
  expect(await panel.locator('.stage.failed .badge').innerText()).toBe('wrong-input');
  await editor.run('workbench.panel.markers.view.focus');
  await eventually(() => editor.page.locator('.markers-panel').innerText()).toMatch(
    /webpack\.config\.js[^]+handed JavaScript[^]+Ln 5/,
  );
  await editor.run('workbench.action.closePanel');
  await button(panel, 'wrong-input').click();
  await editor.page.locator('.tab').filter({ hasText: 'findings.md' }).waitFor();
});

test('a trace is exported with relative paths', async () => {
  const { editor, app } = shared;
  const panel = await editor.inspect('a.txt');
  await button(panel, 'Export the trace').click();
  await editor.pick('JSON');
  await editor.editor.getByText('formatVersion').waitFor();
  const { text } = await editor.document();
  expect(JSON.parse(text)).toMatchObject({ formatVersion: 1, resource: 'a.txt' });
  expect(text).not.toContain(app.root);
});

test('markup stays text, and an encoding is named', async () => {
  const { editor } = shared;
  const panel = await editor.inspect(`${MARKUP}.evil`);
  for (const name of ['Rules', 'Requests', 'Output']) {
    await selectTab(panel, name);
    expect(await panel.locator('img:not(.cm-widgetBuffer)').count()).toBe(0);
  }
  expect((await panel.locator('body').innerText()).split(MARKUP).length).toBeGreaterThan(5);

  await editor.open('utf16.txt');
  await editor.finished('utf16.txt');
  await selectStage(panel, 'Source');
  await panel.getByText('UTF-16 LE', { exact: true }).waitFor();
  await editor.typeAtEnd('!');
  await eventually(() => contentOf(panel)).toBe('grüße!');
  await panel.getByText('UTF-16 LE', { exact: true }).waitFor();
});

test('a click is not lost when the panel is redrawn between press and release', async () => {
  const { editor } = shared;
  const { mouse } = editor.page;
  const panel = await editor.inspect('a.txt');
  await panel.getByRole('tab', { name: 'Rules' }).hover();
  await mouse.down();
  await panel.evaluate(() => addEventListener('message', () => (window.wasSentState = true)));
  await editor.run('loaderChain.show');
  await panel.waitForFunction(() => window.wasSentState);
  await mouse.up();
  await panel.getByRole('tab', { name: 'Rules', selected: true }).waitFor();
});

test('a broken config is shown with its line', async () => {
  const { editor, app } = shared;
  app.write({ 'webpack.config.js': '\nthrow new Error("no key");' });
  await editor.catchUpWithDisk();
  const panel = await editor.inspect('a.txt');
  expect(await panel.getByRole('alert').innerText()).toMatch(
    /could not be loaded: no key[^]+webpack\.config\.js:2/,
  );
});

test('the config and the mode can be switched, and are remembered', async () => {
  const { editor } = shared;
  let panel = await editor.inspect('a.txt');
  await panel.getByTitle('Switch config').click();
  await editor.pick('other.config.js');
  await eventually(() => stageNames(panel)).toEqual(['Source', 'wrap.js', 'In the bundle']);
  await panel.getByTitle('Switch mode').click();
  await editor.pick('production');
  await button(panel, 'mode production').waitFor();

  await editor.reset();
  panel = await editor.inspect('b.txt');
  expect(await panel.locator('.setup').innerText()).toContain('other.config.js · mode production');
});
