import fs from 'node:fs';
import path from 'node:path';
import { spawn } from 'node:child_process';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { config, leavesMark, manifest, project } from '../../support/fixture.mjs';
import { filesOf, leavingNoTrace } from '../../support/own-build.mjs';
import { cliPath, runNode } from '../../support/project.mjs';
import { session } from '../../support/session.mjs';

const WORLD = {
  'w/a.txt': 'a',
  'w/d/b.txt': 'b',
  'w/d/e/c.txt': 'c',
  'w/to-d': { link: 'd' },
  'w/to-a': { link: 'a.txt' },
};
const name = fc
  .constantFrom(
    'a.txt',
    'n',
    'n/m',
    'd',
    'd/b.txt',
    'd/n',
    'd/e',
    'd/e/c.txt',
    'to-d/b.txt',
    'to-d/n',
    'to-a',
  )
  .map((it) => `w/${it}`);
const call = (method, ...args) =>
  fc.tuple(
    fc.constant(method),
    ...args.map((it) => (it instanceof fc.Arbitrary ? it : fc.constant(it))),
  );
const other = fc.constantFrom('w/x', 'w/a.txt', 'w/d/y');
const operation = fc.oneof(
  call('writeFile', name, 'new'),
  call('writeFile', name, 'only', { flag: 'wx' }),
  call('appendFile', name, '+'),
  call('truncate', name),
  call('mkdir', name),
  call('mkdir', name, { recursive: true }),
  call('unlink', name),
  call('rmdir', name),
  call('rm', fc.constantFrom('w/n', 'w/d/e', 'w/x'), { recursive: true, force: true }),
  call('rename', name, other),
  call('copyFile', name, other),
  call('cp', 'w/d/e', 'w/n/copy', { recursive: true }),
  call('symlink', '../a.txt', 'w/d/n'),
  call('readFile', name, 'utf8'),
  call('readdir', name),
  call('access', name),
);

/** Carries out each operation in one of the three forms, and tells what came of it. */
const RUNS = `const fs = require('fs');
  const tree = (at) => fs.readdirSync(at, { withFileTypes: true }).map((it) => [it.name,
    it.isDirectory() ? tree(at + '/' + it.name) : it.isFile() ? fs.readFileSync(at + '/' + it.name, 'utf8') : 'link']);
  module.exports = async function (text) {
    const seen = [];
    for (const [index, [method, ...args]] of JSON.parse(text).entries()) {
      const forms = [fs[method + 'Sync'], fs.promises[method], require('util').promisify(fs[method])];
      try { const result = await forms[index % 3](...args); seen.push([method, args, /^read/.test(method) ? result : 'ok']) }
      catch { seen.push([method, args, 'refused']) }
    }
    return JSON.stringify([seen, tree('w')]);
  };`;

test.each([1, 2, 3, 4, 5, 6])('the view answers as the real disk does (seed %i)', async (seed) => {
  const app = project({
    ...WORLD,
    'runs.js': RUNS,
    'plan.json': JSON.stringify(fc.sample(operation, { seed, numRuns: 60, unbiased: true })),
  });
  const trace = await leavingNoTrace(app, () => app.inspect('./runs.js!./plan.json'));
  const script = "require('./runs.js')(require('fs').readFileSync('plan.json')).then(console.log)";
  const real = await runNode(['-e', script], { cwd: app.root });
  expect(JSON.parse(trace.result.text)).toEqual(JSON.parse(real.stdout));
});

const inspectWith = async (body, files) => {
  const app = project({
    ...WORLD,
    'a.js': '',
    'does.js': `const fs = require('fs'); module.exports = async function () { return '// ' + await (async () => { ${body} })() };`,
    ...files,
  });
  const trace = await leavingNoTrace(app, () => app.inspect('./does.js!./a.js'));
  expect(trace.error).toBeUndefined();
  return { ...trace, value: trace.result.text.slice(3), app };
};

test.each([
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
    'a temporary file, for a native program',
    "const it = fs.mkdtempSync(require('os').tmpdir() + '/x') + '/f'; fs.writeFileSync(it, 't'); return require('child_process').execFileSync('cat', [it])",
    't',
  ],
])('what is written through %s is read back', async (_, body, value) => {
  expect((await inspectWith(body)).value).toBe(value);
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

test.each([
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
