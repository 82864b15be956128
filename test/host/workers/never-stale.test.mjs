import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { config, project } from '../../support/fixture.mjs';
import { allTraces } from '../../support/oracle.mjs';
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

test.each([
  ['webpack', 1],
  ['builtin', 2],
])(
  'under the %s engine, a warm result equals a cold one after any edits',
  { timeout: 400_000 },
  async (engine, seed) => {
    const app = project({
      'babel-plugin.js': BABEL_PLUGIN,
      ...Object.fromEntries(Object.entries(FILES).map(([name, text]) => [name, text(0)])),
    });
    const warm = session(app, { engine });
    const cold = async (request) => {
      const { inspect, dispatcher } = session(app, { engine }, { keepWarm: false });
      return inspect(request).finally(() => dispatcher.dispose());
    };
    const all = Object.keys(FILES);
    const [shuffled] = fc.sample(fc.shuffledSubarray(all, { minLength: all.length }), {
      seed,
      numRuns: 1,
    });
    const repeats = fc.sample(fc.constantFrom(...all), { seed, numRuns: 4 });

    for (const request of ['./a.js', './a.scss']) await warm.inspect(request);
    for (const [index, name] of [...shuffled, ...repeats].entries()) {
      const request = /scss|postcss/.test(name) ? './a.scss' : './a.js';
      const before = outputs(await warm.inspect(request));
      app.write({ [name]: FILES[name](index + 1) });
      const [after, expected] = (await Promise.all([warm.inspect(request), cold(request)])).map(
        outputs,
      );
      expect(after, `after an edit of ${name}`).toEqual(expected);
      expect(after, `an edit of ${name} must show`).not.toEqual(before);
    }
  },
);

const REPORTS_PROCESS = 'module.exports = (text) => `${text}\\n// ${process.pid}`;';
const pidOf = ({ result }) => result.text.split('// ').at(-1);

test('an edit of the file, or of what a loader reads each time, keeps the worker', async () => {
  const app = project({
    'webpack.config.js': config(''),
    'pid.js': REPORTS_PROCESS,
    'reads.js': 'module.exports = (text) => text + require("fs").readFileSync("data.txt");',
    'a.js': '1;',
    'data.txt': '2;',
  });
  const { inspect } = session(app);
  const first = await inspect('./pid.js!./reads.js!./a.js');
  app.write({ 'a.js': '3;', 'data.txt': '4;' });
  expect((await inspect('./pid.js!./reads.js!./a.js')).result.text).toBe(
    `3;4;\n// ${pidOf(first)}`,
  );
});

test('files that appear, vanish or are mended are noticed', async () => {
  const app = project({
    'package.json': '{}',
    'webpack.config.js': config(''),
    'a.jsx': 'export default <b />;',
    'esm.mjs': 'export default (',
  });
  const { inspect } = session(app);
  const errorOf = async (request) => (await inspect(request)).error?.message;
  expect(await errorOf('babel-loader!./a.jsx')).toMatch(/jsx/);
  app.write({ '.babelrc': '{ "presets": ["@babel/preset-react"] }' });
  expect(await errorOf('babel-loader!./a.jsx')).toBeUndefined();

  expect(await errorOf('./esm.mjs!./a.jsx')).toMatch(/could not be loaded/);
  app.write({ 'esm.mjs': 'export default () => ""' });
  expect(await errorOf('./esm.mjs!./a.jsx')).toBeUndefined();

  fs.rmSync(app.path('a.jsx'));
  expect(await errorOf('./esm.mjs!./a.jsx')).toMatch(/Can't resolve/);
});

test('a change to a type that ts-loader has compiled in is noticed', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /\\.ts$/, loader: 'ts-loader' }"),
    'tsconfig.json': '{ "compilerOptions": { "types": [], "lib": ["es5"], "rootDir": "." } }',
    'a.ts': 'import { E } from "./e"; export const a = E.One;',
    'e.ts': 'export const enum E { One = 1 }',
  });
  const { inspect } = session(app);
  expect((await inspect('./a.ts')).result.text).toContain('a = 1');
  app.write({ 'e.ts': 'export const enum E { One = 2 }' });
  expect((await inspect('./a.ts')).result.text).toContain('a = 2');
});

test.each(['webpack', 'builtin'])(
  'a thousand re-runs leave the memory of the %s worker and of its parent flat',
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
          [app.path('a.css')]: btoa(`.a { order: ${run} } /* ${'x'.repeat(20_000)} */`),
        };
        expect((await inspect('./a.css', { overlays })).error).toBeUndefined();
      }
      const [pid, worker] = (await inspect('!!./heap.js!./a.css')).result.text
        .split(',')
        .map(Number);
      gc();
      return { pid, worker, parent: process.memoryUsage().heapUsed };
    };
    const [before, after] = [await heapsAfter(200), await heapsAfter(1000)];
    expect(after.pid).toBe(before.pid);
    // Keeping even one copy of each run's text would take 20 MB.
    expect(after.worker - before.worker).toBeLessThan(5e6);
    expect(after.parent - before.parent).toBeLessThan(5e6);
  },
);

const hooks = 'export const load = (url, context, next) => next(url, context);';
test.each([
  ['no hooks', ''],
  ['hooks from --import', '--import ./register.mjs'],
  ['hooks from --experimental-loader', '--no-warnings --experimental-loader ./hooks.mjs'],
])(
  'with %s, an edit of what an ES-module config or loader imports is noticed',
  async (_, flags) => {
    const files = {
      'near.mjs': (n) => `export default 'near ${n}';`,
      'mapped.mjs': (n) => `export default 'mapped ${n}';`,
      'computed.mjs': (n) => `export default 'computed ${n}';`,
      'helper.mjs': (n) => `export default 'helper ${n}';`,
    };
    const app = project({
      ...Object.fromEntries(Object.entries(files).map(([name, text]) => [name, text(0)])),
      'package.json': JSON.stringify({
        imports: { '#mapped': './mapped.mjs' },
        scripts: { build: `NODE_OPTIONS="${flags}" webpack` },
      }),
      'hooks.mjs': hooks,
      'register.mjs':
        "import { register } from 'node:module'; register('./hooks.mjs', import.meta.url);",
      'webpack.config.mjs': `import near from './near.mjs'; import mapped from '#mapped';
      const computed = (await import('./comp' + 'uted.mjs')).default;
      export default { mode: 'none', module: { rules: [{ test: /index/, loader: './tag.mjs', options: { all: [near, mapped, computed] } }] } };`,
      'tag.mjs':
        "import helper from './helper.mjs'; export default function () { return `// ${this.query.all} ${helper}`; }",
      'src/index.js': '',
    });
    const { inspect } = session(app);
    await inspect('./src/index.js');
    for (const [name, text] of Object.entries(files)) {
      app.write({ [name]: text(1) });
      expect((await inspect('./src/index.js')).result.text).toContain(name.replace('.mjs', ' 1'));
    }
  },
);

test('a lock that a failed run has kept is not blamed on the next', async () => {
  // Babel never releases its cache of a settings file that it could not parse.
  const app = project({
    'webpack.config.js': config("{ test: /\\.js$/, loader: 'babel-loader' }"),
    'src/index.js': '',
    '.babelrc': '{ broken',
  });
  const { inspect } = session(app);
  for (const run of ['first', 'second']) {
    const { error, findings } = await inspect('./src/index.js');
    expect([error.kind, findings.map(({ code }) => code)], run).toEqual([
      'loader',
      ['bad-setting'],
    ]);
  }
});
