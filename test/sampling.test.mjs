import { execFileSync } from 'node:child_process';
import path from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, test } from 'vitest';
import { project } from './support/fixture.mjs';
import { repository, runNode } from './support/project.mjs';
import { isInSample, offsetFor, OFFSETS } from './support/sample-offset.mjs';

const upTo = (length) => Array.from({ length }, (_, index) => index);
const offsets = upTo(OFFSETS);
const checkout = () => project({ 'src/model/a.ts': '' }, { packages: [] });
const withGit = { PATH: process.env.PATH };

test.each([2, 3])('with a step of %i, each case is in as many samples as any other', (step) => {
  const counts = upTo(20).map(
    (index) => offsets.filter((it) => isInSample(index, step, it)).length,
  );
  expect(counts).toEqual(Array(20).fill(OFFSETS / step));
});

test('a step that would leave cases out of every sample is refused', () => {
  expect(() => isInSample(0, 7, 0)).toThrow(/must divide 6/);
});

test('the offset follows the commit, and not the files', () => {
  const { root, write } = checkout();
  const date = '2020-01-01T00:00:00Z';
  const env = { ...withGit, GIT_AUTHOR_DATE: date, GIT_COMMITTER_DATE: date };
  const user = ['-c', 'user.name=test', '-c', 'user.email=test@example.test'];
  const git = (...args) => execFileSync('git', [...user, ...args], { cwd: root, env });
  git('init', '-q');
  const seen = upTo(48).map((index) => {
    git('commit', '-q', '--allow-empty', '-m', String(index));
    const offset = offsetFor(root, withGit);
    write({ 'src/model/a.ts': String(index) });
    expect(offsetFor(root, withGit)).toBe(offset);
    return offset;
  });
  expect(new Set(seen)).toEqual(new Set(offsets));
});

test.each([
  ['outside a repository', withGit],
  ['where git is not installed', { PATH: '' }],
])('%s, the offset follows the sources', (_, env) => {
  const { root, write } = checkout();
  const seen = upTo(48).map((index) => {
    write({ 'src/model/a.ts': String(index) });
    return offsetFor(root, { ...env, GIT_CEILING_DIRECTORIES: path.dirname(root) });
  });
  expect(new Set(seen)).toEqual(new Set(offsets));
});

test('a variable replays an offset, and an empty one is unset', () => {
  const replay = (LOADER_CHAIN_SAMPLE) => offsetFor(repository, { LOADER_CHAIN_SAMPLE });
  expect(offsets.map(String).map(replay)).toEqual(offsets);
  expect(replay('')).toBe(replay(undefined));
  for (const bad of ['6', '-1', '1.5', 'one']) expect(() => replay(bad)).toThrow(/from 0 to 5/);
});

test('a run prints its offset, and takes the cases of that offset', async () => {
  const support = (name) => path.join(repository, 'test/support', name);
  const { root, read } = project({
    'vitest.config.mjs': `export default { test: { globalSetup: ${JSON.stringify(support('sample-setup.mjs'))} } };`,
    'a.test.mjs': `import fs from 'node:fs';
      import { sampled } from '${pathToFileURL(support('sampled.mjs'))}';
      sampled(3).each([...'abcdefg'])('%s', (it) => fs.appendFileSync('ran', it));`,
  });
  const env = { LOADER_CHAIN_SAMPLE: '4', LOADER_CHAIN_EVERY_CASE: '', LOADER_CHAIN_RECORD: '' };
  const vitest = path.join(repository, 'node_modules/vitest/vitest.mjs');
  const { code, stdout, stderr } = await runNode([vitest, 'run'], { cwd: root, env });
  expect([code, stdout], stderr).toEqual([0, expect.stringContaining('LOADER_CHAIN_SAMPLE=4')]);
  expect(read('ran')).toBe('be');
});
