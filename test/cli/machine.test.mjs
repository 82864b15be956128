// The command line on a machine where something that it needs is full, missing or damaged.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { config, project } from '../support/fixture.mjs';
import { cliPath, runCli } from '../support/project.mjs';

const FILES = { 'webpack.config.js': config(''), 'src/index.js': `// ${'long '.repeat(100_000)}` };
const filesIn = (folder) =>
  fs
    .readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((it) => it.isFile())
    .map((it) => path.join(it.parentPath, it.name));

describe.runIf(process.platform === 'linux')('output', () => {
  /** `lc` in the line stands for the command. */
  const inShell = (line) =>
    spawnSync('bash', ['-c', `lc() { "$0" "${cliPath}" "$@"; }; ${line}`, process.execPath], {
      cwd: project(FILES).root,
      encoding: 'utf8',
    });

  test.each(['--version', 'resolve src/index.js --json', 'inspect src/index.js --step 0', 'rules'])(
    'of %s that is lost to a full disk exits with 2',
    (args) => {
      expect(inShell(`lc ${args} > /dev/full`)).toMatchObject({
        status: 2,
        stderr: expect.stringMatching(/^error The output could not be written: ENOSPC.*\n$/),
      });
    },
  );

  test('of which only the start fits exits with 2', () => {
    expect(inShell('ulimit -f 1; lc --help > help.txt')).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('EFBIG'),
    });
  });

  test('that is lost along with the error about it exits with 2', () => {
    expect(inShell('lc --version > /dev/full 2>&1').status).toBe(2);
  });

  test('that a reader stops taking is no error', () => {
    const line = 'set -o pipefail; lc inspect src/index.js --step 0 | head -c 2';
    expect(inShell(line)).toMatchObject({ status: 0, stdout: '//', stderr: '' });
  });
});

test.each(['inspect src/index.js', 'check', 'build', 'rules'])(
  '%s without a temporary folder exits with 2, and names it',
  async (line) => {
    const app = project(FILES);
    const missing = path.join(path.dirname(app.root), 'no');
    const env = { TMPDIR: missing, TEMP: missing };
    const { code, stdout, stderr } = await runCli(line.split(' '), { cwd: app.root, env });
    expect([code, stdout]).toEqual([2, '']);
    expect(stderr).toMatch(/could not make its temporary folder in .*no: ENOENT/);
  },
);

test.each(['', 'cache'])('XDG_CACHE_HOME=%j writes nothing into the project', async (value) => {
  const app = project(FILES);
  const home = app.path('../home');
  const env = { XDG_CACHE_HOME: value, HOME: home, LOCALAPPDATA: home, NODE_OPTIONS: '' };
  expect((await runCli(['resolve', 'src/index.js'], { cwd: app.root, env })).code).toBe(0);
  expect(filesIn(app.root).sort()).toEqual(Object.keys(FILES).map(app.path).sort());
  expect(filesIn(home)).not.toEqual([]);
});

test('a damaged entry of the compile cache is passed over, and replaced', async () => {
  const app = project(FILES);
  const cache = app.path('../cache');
  const env = { XDG_CACHE_HOME: cache, NODE_OPTIONS: '' };
  const resolve = () => runCli(['resolve', 'src/index.js'], { cwd: app.root, env });
  const healthy = await resolve();
  expect(healthy.code).toBe(0);

  const entries = filesIn(cache).filter((it) => fs.statSync(it).size > 1000);
  const ours = entries.find((it) => fs.readFileSync(it).includes('cli.bundle.js'));
  // V8 checks the header and the length, so those stay.
  for (const entry of entries) fs.writeFileSync(entry, fs.readFileSync(entry).fill(0xab, 500));
  const damaged = fs.readFileSync(ours);
  expect(await resolve()).toEqual(healthy);
  expect(fs.readFileSync(ours).equals(damaged)).toBe(false);

  fs.rmSync(ours);
  fs.mkdirSync(ours);
  expect(await resolve()).toEqual(healthy);
});
