import fs from 'node:fs';
import { expect, test } from 'vitest';
import { app as base, config, tagged } from '../cases/parts.mjs';
import { leavesMark, manifest } from '../support/fixture.mjs';
import { eventually, resultPath, sharedEditor } from './shared-editor.mjs';
import { button, contentOf } from './workbench.mjs';

const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, it]) => [`${folder}/${name}`, it]));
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
  ...within('lost', {
    'webpack.config.js': config('', "entry: '../example/main.js',"),
    'example/main.js': 'console.log("found");',
  }),
});
const toast = (editor) => editor.page.locator('.notification-toast');

test('an unknown build program is shown, asked about once, and remembered', async () => {
  const { editor, app } = shared;
  let panel = await editor.inspect('own/src/note.txt');
  await panel.getByText(/The script "build" was not followed/).waitFor();
  await toast(editor)
    .getByText(/runs `node make.js`/)
    .waitFor();
  expect(await contentOf(panel)).toContain('undefined in development');
  expect(fs.existsSync(app.path('own/ran'))).toBe(false);
  await editor.page.screenshot({ path: resultPath('consent') });

  await button(toast(editor), 'Run It').click();
  await eventually(() => contentOf(panel)).toContain('made in development');
  await editor.reset();
  await editor.openFolder(app.root);
  panel = await editor.inspect('own/src/note.txt');
  expect(await contentOf(panel)).toContain('made in development');
  expect(
    await toast(editor)
      .getByText(/make.js/)
      .count(),
  ).toBe(0);
});

test('the header names the build in use, and switches to another', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('two/src/note.txt');
  expect(await panel.locator('.setup').first().innerText()).toContain('script "build"');
  expect(await contentOf(panel)).toContain('live in development');
  await panel.getByTitle('Switch config').click();
  await editor.page.getByText('STAGE=local webpack --watch').waitFor();
  await editor.page.screenshot({ path: resultPath('builds') });
  await editor.pick('', 'script "dev"');
  await eventually(() => contentOf(panel)).toContain('local in development');
  expect(await panel.locator('.setup').first().innerText()).toContain('script "dev"');
});

test('an entry that does not resolve leads to a build from the active file', async () => {
  const { editor, app } = shared;
  await editor.open('lost/example/main.js');
  await editor.command('Build Bundle');
  await toast(editor)
    .getByText(/an entry does not resolve/)
    .waitFor();
  await button(toast(editor), 'Build from main.js').click();
  await (await editor.view('bundle')).getByText(/^Built 1 file/).waitFor();
  expect(app.read('lost/dist/main.js')).toContain('"found"');
});
