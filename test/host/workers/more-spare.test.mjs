import fs from 'node:fs';
import { expect, test } from 'vitest';
import { Spare } from '../../../src/host/workers/spare.ts';
import { config, leavesMark, manifest, project } from '../../support/fixture.mjs';
import { isRunning } from '../../support/processes.mjs';
import { session } from '../../support/session.mjs';

const RULE = "{ test: /\\.txt$/, loader: 'stamp-loader', options: { word: 'first' } }";
const UNTIL = { timeout: 60_000 };

/** The loader notes each process that loads it, and gives `kept`, which it works out as it loads. */
const stampLoader = (kept) => `const kept = ${kept};
  ${leavesMark("__dirname + '/../../../loads'", "process.pid + ' '")}
  module.exports = function () {
    return 'export default ' + JSON.stringify([process.pid, this.query.word, kept]);
  };`;

async function withSpare({ kept = 'null', script = 'webpack', idleMs } = {}) {
  const app = project({
    ...(script && { 'package.json': manifest({ build: script }) }),
    'webpack.config.js': config(RULE),
    'node_modules/stamp-loader/index.js': stampLoader(kept),
    'node_modules/ink/index.js': "module.exports = 'black';",
    'node_modules/anew/index.js': "Object.defineProperty(module, 'exports', { get: () => ({}) });",
    'src/index.js': "import './a.txt';",
    'src/a.txt': '',
  });
  const own = session(app, {}, { spare: new Spare(idleMs) });
  const loads = () => fs.readFileSync(app.path('../loads'), 'utf8').trim().split(' ').map(Number);
  const run = async () => {
    const { result, error } = await own.inspect('./src/a.txt');
    expect(error).toBeUndefined();
    const [pid, word, value] = JSON.parse(result.text.replace('export default ', ''));
    return { pid, word, value };
  };
  await run();
  await expect.poll(() => loads().length, UNTIL).toBe(2);
  const editConfig = (start = '') =>
    app.write({ 'webpack.config.js': start + config(RULE.replace('first', 'second')) });
  return { ...own, app, run, editConfig, loads, spare: loads()[1] };
}

test.each([
  ['its own command', 'webpack'],
  ['a variable in its script', 'NODE_ENV=production webpack'],
  ['no command', ''],
])('with %s, the spare runs the config as it is after an edit', async (_, script) => {
  const { run, editConfig, spare } = await withSpare({ script });
  editConfig();
  expect(await run()).toMatchObject({ pid: spare, word: 'second' });
});

test('a package that makes its exports anew for each caller does not cost the spare', async () => {
  const kept = "(require('anew'), null)";
  const { run, editConfig, spare } = await withSpare({ kept });
  editConfig();
  expect(await run()).toMatchObject({ pid: spare, word: 'second' });
});

test('options that a schema rejects are rejected in the spare', async () => {
  const { app, inspect, spare } = await withSpare({ kept: "(require('schema-utils'), null)" });
  const check = `require('schema-utils').validate({ additionalProperties: false }, { [process.pid]: 1 });`;
  app.write({ 'webpack.config.js': check + config(RULE) });
  const { error } = await inspect('./src/a.txt');
  expect(error.message).toContain(`unknown property '${spare}'`);
});

test.each([
  ['a variable', 'process.env.INK ?? null', "process.env.INK = 'teal';"],
  ['a global', 'globalThis.ink ?? null', "globalThis.ink = 'teal';"],
  ['a function of Node', "require('os').hostname()", "require('os').hostname = () => 'teal';"],
  [
    'a whole module',
    "require('ink')",
    "require('ink'); require.cache[require.resolve('ink')].exports = 'teal';",
  ],
])('a config that changes %s that a package has kept gets a cold worker', async (_, kept, edit) => {
  const { run, editConfig, spare } = await withSpare({ kept });
  editConfig(edit);
  const result = await run();
  expect(result).toMatchObject({ word: 'second', value: 'teal' });
  expect(result.pid).not.toBe(spare);
});

test('a package that is upgraded while the spare waits is loaded anew', async () => {
  const { app, run } = await withSpare({ kept: '1' });
  app.write({ 'node_modules/stamp-loader/index.js': stampLoader('22') });
  expect(await run()).toMatchObject({ value: 22 });
});

test('a package that reads the project as it loads is never kept from before an edit', async () => {
  const kept = "require('fs').readFileSync('webpack.config.js', 'utf8').includes('second')";
  const { run, editConfig } = await withSpare({ kept });
  editConfig();
  expect(await run()).toMatchObject({ value: true });
});

test('a trial in the spare sees its edit, and the disk does not', async () => {
  const { app, dispatcher, spare } = await withSpare();
  const file = app.path('webpack.config.js');
  const edits = { [file]: btoa(config(RULE.replace('first', 'on trial'))) };
  const { result } = await dispatcher.aside(edits, (edited) =>
    session(app, {}, { dispatcher: edited }).inspect('./src/a.txt'),
  );
  expect(result.text).toContain(`[${spare},"on trial"`);
  expect(app.read('webpack.config.js')).toBe(config(RULE));
});

test('the spare ends with its dispatcher, and when it has been idle', async () => {
  const kept = await withSpare();
  expect(isRunning(kept.spare)).toBe(true);
  await kept.dispatcher.dispose();
  await expect.poll(() => isRunning(kept.spare), UNTIL).toBe(false);

  const idle = await withSpare({ idleMs: 8000 });
  await expect.poll(() => isRunning(idle.spare), UNTIL).toBe(false);
});
