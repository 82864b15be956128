import fs from 'node:fs';
import { expect, test } from 'vitest';
import { app as base, config, tagged } from '../cases/parts.mjs';
import { leavesMark, manifest } from '../support/fixture.mjs';
import { expectLegibleInEachTheme } from './legible.mjs';
import { eventually, resultPath, sharedEditor, within } from './shared-editor.mjs';
import { button, contentOf } from './workbench.mjs';

const MARKUP = '<img src=x onerror=alert(1)>';
const shared = sharedEditor({
  ...within('own', {
    ...base,
    'package.json': manifest({ build: 'node make.js' }),
    'webpack.config.js': config(tagged('process.env.STAGE')),
    'make.js': `${leavesMark('"ran"')} process.env.STAGE = 'made'; require('webpack')(require('./webpack.config.js'), () => {});`,
  }),
  ...within('two', {
    ...base,
    'package.json': manifest({ build: 'STAGE=live webpack', dev: 'STAGE=local webpack --watch' }),
    'webpack.config.js': config(tagged('process.env.STAGE')),
  }),
  ...within('noisy', {
    ...base,
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': `console.error('${MARKUP} from the config');
      require('fs').writeFileSync(__dirname + '/stamp.txt', '');
      ${config(tagged("'noisy'"))}`,
  }),
  ...within('lost', {
    'webpack.config.js': config('', "entry: '../example/main.js',"),
    'example/main.js': 'console.log("found");',
  }),
});

test('an unknown build program is shown, asked about once, and remembered', async () => {
  const { editor, app } = shared;
  let panel = await editor.inspect('own/src/note.txt');
  await panel.getByText(/The script "build" was not followed/).waitFor();
  await editor.toasts.getByText(/runs `node make.js`/).waitFor();
  expect(await contentOf(panel)).toContain('undefined in development');
  expect(fs.existsSync(app.path('own/ran'))).toBe(false);
  await editor.page.screenshot({ path: resultPath('consent') });

  await button(editor.toasts, 'Run It').click();
  await eventually(() => contentOf(panel)).toContain('made in development');
  await editor.reset();
  await editor.reload();
  panel = await editor.inspect('own/src/note.txt');
  expect(await contentOf(panel)).toContain('made in development');
  expect(await editor.toasts.getByText(/make.js/).count()).toBe(0);
});

test('the header names the build in use, and switches to another', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('two/src/note.txt');
  expect(await panel.locator('.setup').first().innerText()).toContain('script "build"');
  expect(await contentOf(panel)).toContain('live in development');
  await panel.getByTitle('Switch config').click();
  await editor.page.getByText('STAGE=local webpack --watch').waitFor();
  await editor.page.screenshot({ path: resultPath('builds') });
  await editor.pick('script "dev"');
  await eventually(() => contentOf(panel)).toContain('local in development');
  expect(await panel.locator('.setup').first().innerText()).toContain('script "dev"');
});

test('an entry that does not resolve leads to a build from the active file', async () => {
  const { editor, app } = shared;
  await editor.open('lost/example/main.js');
  await editor.run('loaderChain.buildBundle');
  await editor.toasts.getByText(/an entry does not resolve/).waitFor();
  await button(editor.toasts, 'Build from main.js').click();
  await (await editor.view('bundle')).getByText(/^Built 1 file/).waitFor();
  expect(app.read('lost/dist/main.js')).toContain('"found"');
});

test("a tool's output and the held-back writes are folded, and open by keyboard, as text", async () => {
  const { editor } = shared;
  const panel = await editor.inspect('noisy/src/note.txt');
  const output = (view) => view.locator('details', { hasText: `${MARKUP} from the config` });
  const heldBack = panel.locator('details', { hasText: 'stamp.txt' });
  await output(panel).waitFor();
  await heldBack.waitFor();
  expect(await panel.locator('body').innerText()).not.toMatch(/from the config|stamp\.txt/);

  const bundle = await editor.check('noisy');
  for (const view of [bundle, panel]) {
    await output(view).locator('summary').press('Enter');
    await output(view).locator('pre').waitFor();
    expect(await view.locator('details img').count()).toBe(0);
  }
  await expectLegibleInEachTheme(editor, { 'details panel': panel, 'details check': bundle });
});
