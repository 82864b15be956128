import { expect, test } from 'vitest';
import { blameOnHeldBack } from '../../src/host/workers/held-back.ts';
import { app as base, config, tagged } from '../cases/parts.mjs';
import { project } from '../support/fixture.mjs';
import { ownBuild } from '../support/own-build.mjs';

test("a tool's output and the held-back writes wait behind --verbose", async () => {
  const noise = "console.error('chatter'); require('fs').writeFileSync('stamp.txt', '');\n";
  const app = project({ ...base, 'webpack.config.js': noise + config(tagged(1)) });
  const closed = await app.run('inspect', 'src/note.txt');
  expect(closed.stderr).toBe('');
  expect(closed.stdout).not.toMatch(/chatter|stamp/);
  expect(closed.stdout).toContain('add --verbose');
  expect((await app.run('inspect', 'src/note.txt', '--verbose')).stdout).toMatch(
    /chatter[^]*writing stamp\.txt/,
  );

  const note = 'Held back from the disk: writing stamp.txt.';
  expect(await app.inspect('src/note.txt')).toMatchObject({
    notices: [note],
    details: [
      { kind: 'output', text: 'chatter' },
      { kind: 'held-back', text: note },
    ],
  });
});

test("a loader whose native code misses a held-back file is not the project's fault", async () => {
  const app = project({
    ...base,
    'native.js': `module.exports = () => {
      require('fs').writeFileSync('made.ts', 'export default 7;');
      return require('esbuild').buildSync({ entryPoints: ['made.ts'], write: false }).outputFiles[0].text;
    };`,
    'webpack.config.js': config("{ test: /\\.txt$/, loader: './native.js' }"),
  });
  for (const result of [await app.inspect('src/note.txt'), await app.check()]) {
    expect(result).toMatchObject({
      code: 2,
      findings: [],
      error: { code: 'held-back-file', message: expect.stringContaining('writes made.ts') },
    });
  }
  expect((await ownBuild(app)).code).toBe(0);
});

test.each([
  ['ERROR: Could not resolve "gen/v.ts"', true],
  ['ERROR: Could not resolve "./gen/v"', true],
  ['cat: gen/v.ts: No such file or directory', true],
  ["failed to read '/app/gen/v.ts' (os error 2)", true],
  ['ERROR: Could not resolve "gen/other.ts"', false],
  ["Can't resolve './other' in '/app/gen'", false],
  ['gen/v.ts:1:4: Unexpected "}"', false],
])('is %s our doing: %s', (message, isOurs) => {
  const heldBack = {
    written: ['/app/gen'],
    deleted: [],
    missingOnDisk: ['/app/gen', '/app/gen/v.ts'],
  };
  expect(blameOnHeldBack(message, heldBack, ['/app'])?.code).toBe(
    isOurs ? 'held-back-file' : undefined,
  );
});
