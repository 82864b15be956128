import { expect, test } from 'vitest';
import { app as base, config } from '../cases/parts.mjs';
import { project } from '../support/fixture.mjs';
import { expectBuilt, ownBuild } from '../support/own-build.mjs';

const EXPORTS = "return 'export default ' + JSON.stringify(text)";
const inThreads = (body) =>
  project({
    ...base,
    'own.js': `const { isMainThread } = require('worker_threads');\nmodule.exports = function (text) { ${body} };`,
    'webpack.config.js': config(
      "{ test: /\\.txt$/, threads: true, loader: './own.js' }",
      'experiments: { threads: true },',
    ),
  });
const reasons = ({ loaders }) => loaders.map(({ noStep }) => noStep);

test("loaders in webpack's own threads have their steps", async () => {
  const app = inThreads(EXPORTS);
  const trace = await app.inspect('src/note.txt');
  expect(trace.steps).toMatchObject([{ status: 'ok', output: trace.result }]);
  expect(trace.notices).toEqual([expect.stringContaining('ran in-process')]);
  expectBuilt(trace, await ownBuild(app));
});

test('a loader that fails only in its thread fails, as the build does', async () => {
  const app = inThreads(`if (!isMainThread) throw new Error('needs the main thread'); ${EXPORTS}`);
  const { code, error } = await app.inspect('src/note.txt');
  expect([code, error.code]).toEqual([1, 'fails-in-thread']);
  expect(error.cause).toContain('needs the main thread');
  expect((await ownBuild(app)).output).toContain('needs the main thread');
});

test('a result that is another in the thread is named', async () => {
  const { notices } = await inThreads(`text += isMainThread; ${EXPORTS}`).inspect('src/note.txt');
  expect(notices).toContainEqual(expect.stringContaining('gave a different result'));
});

test('a chain that a plugin runs out of sight says so', async () => {
  const elsewhere = `(compiler) => compiler.hooks.compilation.tap('x', (compilation) =>
    compiler.webpack.NormalModule.getCompilationHooks(compilation).runLoaders.tap('x', (module, { finishLoaders }) => {
      if (module.loaders.length === 0) return undefined;
      finishLoaders(null, { result: ['export default 1'], cacheable: true, fileDependencies: [], contextDependencies: [], missingDependencies: [] });
      return true;
    }))`;
  const app = project({
    ...base,
    'webpack.config.js': config(
      "{ test: /\\.txt$/, loader: './tag.js' }",
      `plugins: [${elsewhere}],`,
    ),
  });
  const trace = await app.inspect('src/note.txt');
  expect([trace.steps, reasons(trace)]).toEqual([[], ['unrecorded']]);
  expect(trace.notices).toContainEqual(expect.stringMatching(/^There is no step for tag\.js/));
  expectBuilt(trace, await ownBuild(app));
});

test.each(['webpack', 'builtin'])(
  'each loader without a step has its reason (%s)',
  async (engine) => {
    const app = project({
      'a.js': '',
      'same.js': 'module.exports = (text) => text;',
      'passes.js': 'exports.pitch = () => {};',
      'answers.js': "exports.pitch = () => '';",
      'throws.js': "module.exports = () => { throw new Error('no') };",
    });
    const request = './same.js!./throws.js!./passes.js!./answers.js!./same.js!./a.js';
    expect(reasons(await app.inspect(request, '--engine', engine))).toEqual([
      'not-reached',
      undefined,
      'pitch-only',
      undefined,
      'pitch-answered',
    ]);
  },
);
