import fc from 'fast-check';
import { expect } from 'vitest';
import { config, project } from '../../support/fixture.mjs';
import { allTraces } from '../../support/oracle.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

/** Each file as a function of its revision. Every one of them shows in some output. */
const FILES = {
  'a.js': (n) => `export const a = [${n}, BABEL];`,
  'a.scss': (n) => `@use "part"; .a { order: ${n} }`,
  '_part.scss': (n) => `.part { order: ${n} }`,
  'data.txt': (n) => `data ${n}`,
  'template.txt': (n) => `template ${n}`,
  'cjs-loader.js': (
    n,
  ) => `const fs = require('fs'), helper = require('./cjs-helper.js'), template = fs.readFileSync('template.txt');
    module.exports = (text) => text + '\\n// cjs ${n} ' + [helper, template, fs.readFileSync('data.txt')];`,
  'cjs-helper.js': (n) => `module.exports = ${n};`,
  'esm-loader.mjs': (n) =>
    `import helper from './esm-helper.mjs'; export default (text) => text + '\\n// esm ${n} ' + helper;`,
  'esm-helper.mjs': (n) => `export default ${n};`,
  'node_modules/installed/index.js': (n) =>
    `module.exports = function (text) { return text + '\\n// installed ${n} ' + this.query.revision };`,
  '.babelrc': (n) => JSON.stringify({ plugins: [['./babel-plugin.js', { n }]] }),
  'postcss.config.js': (n) =>
    `module.exports = { plugins: [(root) => { root.append({ text: 'postcss ${n}' }) }] };`,
  'webpack.config.js': (n) =>
    config(`{ test: /a\\.js$/, use: [{ loader: 'installed', options: { revision: ${n} } }, './esm-loader.mjs', './cjs-loader.js', 'babel-loader'] },
      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'postcss-loader', 'sass-loader'] }`),
};
const BABEL_PLUGIN =
  "module.exports = (_, { n }) => ({ visitor: { Identifier({ node }) { if (node.name === 'BABEL') node.name = 'babel' + n } } });";

const outputs = (trace) =>
  allTraces(trace).map(({ request, error, steps }) => [
    request,
    error,
    steps.map(({ output }) => output),
  ]);

/** A revision is a number that nothing else in an output has. */
const revisionsIn = (trace) =>
  [...new Set(JSON.stringify(outputs(trace)).match(/(?<!\d)70\d{3}(?!\d)/g))].sort();
const isForSheet = (name) => /scss|postcss/.test(name);

sampled(2).each([
  ['webpack', 1],
  ['builtin', 2],
])(
  'under the %s engine, a warm result has the newest text of each file, and equals a cold one',
  { timeout: 400_000 },
  async (engine, seed) => {
    const app = project({ 'babel-plugin.js': BABEL_PLUGIN });
    const revisions = {};
    let newest = 70_000;
    const edit = (name) => {
      newest += 1;
      revisions[name] = String(newest);
      app.write({ [name]: FILES[name](newest) });
    };
    const all = Object.keys(FILES);
    all.forEach(edit);
    const [shuffled] = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), {
      seed,
      numRuns: 1,
    });
    const repeats = fc.sample(fc.constantFrom(...all), { seed, numRuns: 4 });

    const warm = session(app, { engine });
    for (const name of [...shuffled, ...repeats]) {
      const request = isForSheet(name) ? './a.scss' : './a.js';
      // The worker must have read the old text.
      await warm.inspect(request);
      edit(name);
      const expected = all.filter((it) => isForSheet(it) === isForSheet(name));
      expect(revisionsIn(await warm.inspect(request)), `after an edit of ${name}`).toEqual(
        expected.map((it) => revisions[it]).sort(),
      );
    }

    const cold = session(app, { engine }, { keepWarm: false });
    for (const request of ['./a.js', './a.scss']) {
      expect(outputs(await warm.inspect(request))).toEqual(outputs(await cold.inspect(request)));
    }
  },
);

sampled(2).each(['webpack', 'builtin'])(
  'hundreds of re-runs leave the memory of the %s worker and of its parent flat',
  async (engine) => {
    const collect =
      "(require('v8').setFlagsFromString('--expose-gc'), require('vm').runInNewContext('gc'))";
    const app = project({
      'webpack.config.js': config("{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }"),
      'heap.js': `const gc = ${collect}; module.exports = () => { gc(); return [process.pid, process.memoryUsage().heapUsed].join() };`,
      'a.css': '',
    });
    const gc = new Function('require', `return ${collect}`)(
      (await import('node:module')).createRequire(import.meta.url),
    );
    const { inspect } = session(app, { engine });
    const heapsAfter = async (runs) => {
      for (let run = 0; run < runs; run++) {
        const overlays = {
          [app.path('a.css')]: btoa(`.a { order: ${run} } /* ${'x'.repeat(60_000)} */`),
        };
        expect((await inspect('./a.css', { overlays })).error).toBeUndefined();
      }
      const [pid, worker] = (await inspect('!!./heap.js!./a.css')).result.text
        .split(',')
        .map(Number);
      gc();
      return { pid, worker, parent: process.memoryUsage().heapUsed };
    };
    const [before, after] = [await heapsAfter(150), await heapsAfter(350)];
    expect(after.pid).toBe(before.pid);
    // Keeping even one copy of each run's text would take 20 MB.
    expect(after.worker - before.worker).toBeLessThan(5e6);
    expect(after.parent - before.parent).toBeLessThan(5e6);
  },
);
