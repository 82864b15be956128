import fs from 'node:fs';
import { expect, test } from 'vitest';
import { leavesMark, manifest, project } from '../../support/fixture.mjs';
import { leavingNoTrace, ownBuild } from '../../support/own-build.mjs';
import { HANGS, waitingForSibling, withPlugin } from '../../support/plugins.mjs';

test.each(Object.entries(HANGS))(
  'a plugin that never answers in %s is named',
  async (hook, body) => {
    const { code, error } = await project(withPlugin(body)).check('--timeout', '2');
    expect([code, error.kind]).toEqual([1, 'timeout']);
    expect(error.message).toContain(`The plugin Probe, in the hook ${hook},`);
  },
);

test('a minimizer that only waits is named, with the flag that gives it longer', async () => {
  const minimizer =
    "({ hooks }) => hooks.afterCompile.tapAsync('Squeeze', () => setInterval(() => {}, 100))";
  const app = project(withPlugin('', { fields: `optimization: { minimizer: [${minimizer}] }` }));
  expect((await app.check('--timeout', '2')).error).toMatchObject({
    message: expect.stringContaining('The plugin "Squeeze", in the hook afterCompile,'),
    hint: expect.stringContaining('--timeout'),
  });
});

test('a plugin that loops is named', async () => {
  const app = project(withPlugin("compiler.hooks.afterCompile.tap('P', () => { for (;;); })"));
  expect((await app.check('--timeout', '0.3')).error.message).toBe(
    'The plugin Probe, in the hook afterCompile, did not finish within 6 s.',
  );
});

const WORK = "'for (const end = Date.now() + 3000; Date.now() < end; );'";
test.each([
  ['thread', `new (require('worker_threads').Worker)(${WORK}, { eval: true })`],
  ['child', `require('child_process').spawn(process.execPath, ['-e', ${WORK}])`],
])('a plugin whose %s is at work may outlast the timeout', async (_, start) => {
  const body = `compiler.hooks.afterCompile.tapAsync('P', (_, done) => ${start}.on('exit', () => done()))`;
  expect(await project(withPlugin(body)).check('--timeout', '1')).toMatchObject({ code: 0 });
});

test.each(['client, server', 'server, client'])(
  'of [%s], one sees the files of the other',
  async (order) => {
    const app = project(waitingForSibling('webpack', order));
    const report = await leavingNoTrace(app, () => app.check());
    expect(report).toMatchObject({ code: 0, moduleCount: 2 });
    expect((await ownBuild(app)).code).toBe(0);
  },
);

test('a config may wait for a promise that another settles', async () => {
  const app = project({
    'src/index.js': '',
    'webpack.config.js': `let emitted;
      const ready = new Promise((resolve) => (emitted = resolve));
      module.exports = [
        { mode: 'none', plugins: [({ hooks }) => hooks.make.tapPromise('Waits', () => ready)] },
        { mode: 'none', output: { filename: 'b.js' }, plugins: [({ hooks }) => hooks.afterEmit.tap('Tells', emitted)] },
      ];`,
  });
  expect(await app.check()).toMatchObject({ code: 0, moduleCount: 2 });
});

test('a config imports what its dependency emits, and that publishes nothing', async () => {
  const app = project({
    'package.json': manifest({ build: 'webpack' }),
    'src/index.js': 'console.log(1);',
    'src/server.js': "import '../dist/client.js';",
    'webpack.config.js': `const publishes = ({ hooks }) => hooks.done.tap('Publishes', () => {
        setImmediate(() => { ${leavesMark("__dirname + '/published'")} });
      });
      module.exports = [
        { name: 'server', dependencies: ['client'], mode: 'none', entry: './src/server.js' },
        { name: 'client', mode: 'none', output: { filename: 'client.js' }, plugins: [publishes] },
      ];`,
  });
  await leavingNoTrace(app, async () => {
    expect(await app.check()).toMatchObject({ code: 0, moduleCount: 3 });
    expect(await app.inspect('src/server.js')).toMatchObject({ code: 0 });
  });
  expect((await ownBuild(app)).code).toBe(0);
  expect(fs.existsSync(app.path('published'))).toBe(true);
});

test("a resolver's plugin that never answers is named", async () => {
  const plugin =
    "{ apply: (resolver) => resolver.getHook('resolved').tapAsync('Stuck', () => {}) }";
  const app = project(withPlugin('', { fields: `resolve: { plugins: [${plugin}] }` }));
  expect((await app.check()).error.message).toBe(
    'The plugin "Stuck" is asynchronous and never called back.',
  );
});
