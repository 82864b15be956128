import fs from 'node:fs';
import path from 'node:path';
import { spawn } from 'node:child_process';
import { expect, test } from 'vitest';
import { config, leavesMark, manifest, project } from '../../support/fixture.mjs';
import { filesOf, leavingNoTrace, leavingUntouched } from '../../support/own-build.mjs';
import { cliPath } from '../../support/project.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';
import { expectTableToBeComplete, expectViewToActAsDisk, WORLD } from './operations.mjs';

test('the table lists every function of fs', () => expectTableToBeComplete(process.execPath));

test.each([1, 2])('random operations give what they give on the real disk (seed %i)', (seed) =>
  expectViewToActAsDisk({ node: process.execPath, seed, plans: 25 }),
);

const inspectWith = async (body, files) => {
  const app = project({
    ...WORLD,
    'a.js': '',
    'does.js': `const fs = require('fs'); module.exports = async function () { return '// ' + await (async () => { ${body} })() };`,
    ...files,
  });
  const trace = await leavingUntouched(app, () => app.inspect('./does.js!./a.js'));
  expect(trace.error).toBeUndefined();
  return { ...trace, value: trace.result.text.slice(3), app };
};

sampled(2).each([
  [
    'a stream',
    "await require('stream/promises').pipeline(fs.createReadStream('w/a.txt'), fs.createWriteStream('w/d/b.txt', { flags: 'a' })); return fs.readFileSync('w/d/b.txt')",
    'ba',
  ],
  [
    'a file handle',
    "const it = await fs.promises.open('w/a.txt', 'r+'); await it.write('z'); await it.close(); return fs.readFileSync('w/to-a')",
    'z',
  ],
  [
    'an ES import of fs',
    "const { writeFileSync } = await import('node:fs'); writeFileSync(new URL('file://' + __dirname + '/n'), 'u'); return fs.readFileSync(Buffer.from('n'))",
    'u',
  ],
  [
    'a link that it made to a real folder',
    "fs.symlinkSync(__dirname + '/w/d', 'l'); fs.writeFileSync('l/b.txt', 'z'); return fs.readFileSync('w/d/b.txt')",
    'z',
  ],
  [
    'a hard link',
    "fs.linkSync('w/a.txt', 'h'); fs.appendFileSync('h', 'z'); return fs.readFileSync('w/a.txt')",
    'az',
  ],
  [
    'a module that it requires',
    "fs.mkdirSync('gen'); fs.writeFileSync('gen/index.js', 'module.exports = 7'); return require('./gen')",
    '7',
  ],
  [
    'a module that it imports',
    "fs.writeFileSync('gen.mjs', 'export default 8'); return (await import('./gen.mjs')).default",
    '8',
  ],
  [
    'a child that runs Node with no environment',
    "require('child_process').execFileSync(process.execPath, ['-e', 'fs.writeFileSync(`n`, `kid`)'], { env: {} }); return fs.readFileSync('n')",
    'kid',
  ],
  [
    'a thread',
    "await require('events').once(new (require('worker_threads').Worker)('require(`fs`).rmSync(`w/a.txt`)', { eval: true }), 'exit'); return fs.existsSync('w/a.txt')",
    'false',
  ],
  [
    'a child whose command sets NODE_OPTIONS',
    "require('child_process').execSync('NODE_OPTIONS=--no-warnings node -e \"fs.writeFileSync(process.argv[1], process.argv[1])\" n'); return fs.readFileSync('n')",
    'n',
  ],
  [
    'a child that a shell starts with no variables',
    "require('child_process').execSync('env -i ' + process.execPath + ' -e \"fs.rmSync(process.argv[1])\" w/a.txt'); return fs.existsSync('w/a.txt')",
    'false',
  ],
  [
    'a package that it imports by its main',
    "fs.mkdirSync('node_modules/gen/lib', { recursive: true }); fs.writeFileSync('node_modules/gen/package.json', JSON.stringify({ type: 'module', main: 'lib/v.js' })); fs.writeFileSync('node_modules/gen/lib/v.js', 'export default 9'); return (await import('gen')).default",
    '9',
  ],
  [
    'a folder that it watches',
    "fs.mkdirSync('gen'); const watcher = fs.watch('gen'); const seen = require('events').once(watcher, 'change'); fs.writeFileSync('gen/x', ''); const [, name] = await seen; watcher.close(); return name",
    'x',
  ],
  [
    'a temporary file, for a native program',
    "const it = fs.mkdtempSync(require('os').tmpdir() + '/x') + '/f'; fs.writeFileSync(it, 't'); return require('child_process').execFileSync('cat', [it])",
    't',
  ],
])('what is written through %s is read back', async (_, body, value) => {
  expect((await inspectWith(body)).value).toBe(value);
});

sampled(2).each([
  ['a function that the table lacks', "fs.shred('w/a.txt')", 'fs.shred'],
  ['the native binding', "process.binding('fs').unlink('w/a.txt')", "process.binding('fs').unlink"],
])('%s is refused by name', async (_, body, name) => {
  const app = project({
    ...WORLD,
    'a.js': '',
    // Stands for a newer Node, whose `fs` has a function from the start.
    'newer.cjs': "require('fs').shred = require('fs').unlinkSync;",
    'does.js': `const fs = require('fs'); module.exports = () => { ${body} };`,
  });
  const node = app.path('../node');
  fs.writeFileSync(
    node,
    `#!/bin/sh\nNODE_OPTIONS="--require ${app.path('newer.cjs')} $NODE_OPTIONS" exec '${process.execPath}' "$@"`,
    { mode: 0o755 },
  );
  const { error } = await leavingUntouched(app, () =>
    session({ root: app.root, node }).inspect('./does.js!./a.js'),
  );
  expect(error.message).toContain(`cannot keep ${name} from changing the disk`);
});

test('a note lists what was held back, also outside the project', async () => {
  const { notices, app } = await inspectWith(
    "fs.mkdirSync('out/deep', { recursive: true }); fs.writeFileSync('out/deep/x', ''); fs.writeFileSync('../beside', ''); fs.rmSync('w/d', { recursive: true }); fs.writeFileSync('brief', ''); fs.rmSync('brief')",
  );
  expect(notices).toEqual(['Held back from the disk: writing out, ../beside; deleting w/d.']);
  expect(fs.existsSync(app.path('../beside'))).toBe(false);
});

test('webpack finds a file that the config has generated', async () => {
  const app = project({
    'webpack.config.js': `require('fs').writeFileSync('made.js', 'export default 1;'); ${config('')}`,
  });
  expect((await leavingNoTrace(app, () => app.inspect('./made.js'))).result.text).toBe(
    'export default 1;',
  );
});

test('what a loader has written does not hide a later edit', async () => {
  const app = project({
    'a.js': '1;',
    'tidy.js':
      "module.exports = function (text) { require('fs').writeFileSync(this.resourcePath, text); return text };",
  });
  const { inspect } = session(app);
  await inspect('./tidy.js!./a.js');
  app.write({ 'a.js': '2;' });
  expect((await inspect('./tidy.js!./a.js')).result.text).toBe('2;');
  const overlays = { [app.path('a.js')]: btoa('3;') };
  expect((await inspect('./tidy.js!./a.js', { overlays })).result.text).toBe('3;');
});

sampled(2).each([
  ['an inspection', 'return ""', false],
  ['a kill', 'for (;;);', true],
])('the shadow and the socket are private, and gone after %s', async (_, end, kills) => {
  const app = project({
    'package.json': manifest({ build: 'webpack' }),
    'a.js': '',
    'does.js': `module.exports = () => { const fs = require('fs'), folder = process.env.LOADER_CHAIN_SESSION;
      fs.writeFileSync('secret', 's'); ${leavesMark('"../seen"', 'JSON.stringify([folder, fs.statSync(folder).mode & 0o777, fs.readdirSync(folder)])')} ${end} };`,
  });
  const before = filesOf(app);
  const parent = spawn(process.execPath, [cliPath, 'inspect', './does.js!./a.js'], {
    cwd: app.root,
    stdio: 'ignore',
  });
  const seen = () => JSON.parse(app.read('../seen'));
  await expect
    .poll(seen, { timeout: 60_000 })
    .toEqual([expect.any(String), 0o700, expect.arrayContaining(['shadow', 'socket'])]);
  if (kills) {
    expect(fs.existsSync(path.join(seen()[0], 'shadow', app.path('secret')))).toBe(true);
    parent.kill('SIGKILL');
  }
  await expect.poll(() => fs.existsSync(seen()[0]), { timeout: 20_000 }).toBe(false);
  expect(filesOf(app)).toEqual(before);
});
