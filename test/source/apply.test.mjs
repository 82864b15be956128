import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { buildSync } from 'esbuild';
import { expect, test } from 'vitest';
import { digestOf, writeEdit } from '../../src/source/edits/apply.ts';
import { config, project } from '../support/fixture.mjs';
import { cliPath, repository, runNode } from '../support/project.mjs';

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

const REVERSED = config("{ test: /\\.css$/, use: ['css-loader', 'style-loader'] }");

/** Code that sends its own process a signal just before the nth call that changes a file. */
const signalsAt = (signal, nth) => `
  const fs = require('fs');
  let calls = 0;
  for (const name of ['writeFileSync', 'chownSync', 'chmodSync', 'renameSync', 'truncateSync']) {
    const real = fs[name];
    fs[name] = (file, ...rest) => {
      const isInProject = String(file).startsWith(process.cwd());
      if (isInProject && ++calls === ${nth}) process.kill(process.pid, '${signal}');
      return real(file, ...rest);
    };
  }`;

test.skipIf(process.platform === 'win32')('a kill at any step leaves a file old or new', () => {
  const app = files({ 'a.js': 'a = 1' });
  const edit = JSON.stringify(editOf(app, { 'a.js': '' }));
  const entryPoints = [path.join(repository, 'src/source/edits/apply.ts')];
  buildSync({ entryPoints, bundle: true, platform: 'node', outfile: app.path('apply.cjs') });
  const outcomes = [1, 2, 3, 4, 5].map((nth) => {
    const script = `${signalsAt('SIGKILL', nth)}; require('./apply.cjs').writeEdit(${edit})`;
    const { signal } = spawnSync(process.execPath, ['-e', script], { cwd: app.root });
    return [signal, app.read('a.js')];
  });
  expect(outcomes).toEqual([...Array(4).fill(['SIGKILL', 'a = 1']), [null, ' = 1']]);
});

test.skipIf(process.getuid?.() !== 0)('a file that root fixes keeps its owner', () => {
  const app = files({ 'a.js': 'a' });
  fs.chownSync(app.path('a.js'), 1234, 5678);
  writeEdit(editOf(app, { 'a.js': 'b' }));
  expect(fs.statSync(app.path('a.js'))).toMatchObject({ uid: 1234, gid: 5678 });
  expect([fs.readdirSync(app.root), app.read('a.js')]).toEqual([['a.js'], 'b']);
});

test.skipIf(process.platform === 'win32').each(['SIGINT', 'SIGTERM'])(
  '%s during --fix ends the command only after the writes of the fix',
  async (signal) => {
    const app = project({
      'webpack.config.js': REVERSED,
      'src/index.js': "import './a.css';",
      'src/a.css': 'a { top: 0 }',
      'signal.cjs': signalsAt(signal, 1),
    });
    const args = ['-r', './signal.cjs', cliPath, 'inspect', 'src/a.css', '--fix'];
    expect(await runNode(args, { cwd: app.root })).toMatchObject({ code: signal });
    expect(app.read('webpack.config.js')).toContain("use: ['style-loader', 'css-loader']");
  },
);
