import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { digestOf, writeEdit } from '../../src/source/edits/apply.ts';
import { project } from '../support/fixture.mjs';
import { repository } from '../support/project.mjs';

const files = (given) => project(given, { packages: [] });

/** An edit that puts a text in the place of each file's first character. */
const editOf = (app, texts) => ({
  title: 'Test',
  files: Object.entries(texts).map(([name, text]) => ({
    file: app.path(name),
    digest: digestOf(fs.readFileSync(app.path(name))),
    replacements: [{ start: 0, end: 1, text }],
    diff: [],
  })),
});

test('a file is edited at the target of its link, and keeps its other names, mode and BOM', () => {
  const app = files({ 'target.js': '\ufeffa\r\nb\n' });
  fs.symlinkSync('target.js', app.path('link.js'));
  fs.linkSync(app.path('target.js'), app.path('hard.js'));
  fs.chmodSync(app.path('target.js'), 0o750);
  const { mode } = fs.statSync(app.path('target.js'));
  writeEdit(editOf(app, { 'link.js': '' }));
  expect(fs.readlinkSync(app.path('link.js'))).toBe('target.js');
  expect([app.read('target.js'), app.read('hard.js')]).toEqual(['\ufeff\r\nb\n', '\ufeff\r\nb\n']);
  expect(fs.statSync(app.path('target.js')).mode).toBe(mode);
});

test('no file is touched if one is read-only, has gone, or is named twice', () => {
  const app = files({ 'a.js': 'a', 'locked.js': 'b', 'gone.js': 'c' });
  fs.chmodSync(app.path('locked.js'), 0o444);
  fs.linkSync(app.path('a.js'), app.path('hard.js'));
  const [locked, gone, twice] = ['locked.js', 'gone.js', 'hard.js'].map((name) =>
    editOf(app, { 'a.js': 'x', [name]: 'y' }),
  );
  fs.rmSync(app.path('gone.js'));
  expect(() => writeEdit(locked)).toThrow(/locked\.js is read-only/);
  expect(() => writeEdit(gone)).toThrow(/gone\.js has changed since/);
  expect(() => writeEdit(twice)).toThrow(/a\.js and .*hard\.js are the same file/);
  expect([app.read('a.js'), app.read('locked.js')]).toEqual(['a', 'b']);
});

// The shell's limit on the size of a file makes a real write stop half way, as a full disk does.
test.skipIf(process.platform === 'win32')('a write that fails half way is taken back', () => {
  const app = files({ 'first.js': 'a = 1', 'second.js': 'b = 2' });
  const edit = editOf(app, { 'first.js': 'longer', 'second.js': 'x'.repeat(5000) });
  const entryPoints = [path.join(repository, 'src/source/edits/apply.ts')];
  buildSync({ entryPoints, bundle: true, platform: 'node', outfile: app.path('apply.cjs') });
  const script = `require('./apply.cjs').writeEdit(${JSON.stringify(edit)})`;
  const { stderr } = spawnSync(
    'sh',
    ['-c', 'ulimit -f 1; "$0" -e "$1"', process.execPath, script],
    {
      cwd: app.root,
      encoding: 'utf8',
    },
  );
  expect(stderr).toMatch(/second\.js could not be saved \(EFBIG.*No file keeps any part/);
  expect([app.read('first.js'), app.read('second.js')]).toEqual(['a = 1', 'b = 2']);
});

test('inspect --fix edits a linked config at its target, and the link stays', async () => {
  const configWith = (use) =>
    `module.exports = { mode: 'none', module: { rules: [{ test: /\\.css$/, use: [${use}] }] } };`;
  const app = project({
    'config/base.js': configWith("'css-loader', 'style-loader'"),
    'src/index.js': "import './a.css';",
    'src/a.css': 'a { top: 0 }',
  });
  fs.symlinkSync('config/base.js', app.path('webpack.config.js'));
  expect(await app.inspect('src/a.css', '--fix')).toMatchObject({ code: 0, findings: [] });
  expect(app.read('config/base.js')).toBe(configWith("'style-loader', 'css-loader'"));
  expect(fs.readlinkSync(app.path('webpack.config.js'))).toBe('config/base.js');
});
