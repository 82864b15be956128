import fc from 'fast-check';
import { expect, test } from 'vitest';
import { project } from '../../support/fixture.mjs';
import { expectSameOutput } from './same-output.mjs';

const SIZE = 7;
const edge = fc.record({
  to: fc.nat(SIZE - 1),
  how: fc.constantFrom('static', 'static', 'namespace', 'star', 'lazy'),
});
const graph = fc.array(
  fc.record({ esm: fc.boolean(), edges: fc.array(edge, { minLength: 1, maxLength: 3 }) }),
  { minLength: SIZE, maxLength: SIZE },
);

/** Each module prints what it sees of the others: while it starts, and again after they have changed. */
function moduleText({ esm, edges }, self) {
  const head = [];
  const body = edges.map(({ to, how }, at) => {
    const [file, name] = [`'./m${to}.js'`, `d${at}`];
    const look = (get) =>
      `show('m${self} sees m${to}', () => ${get}); later(() => { show('m${self} bumps m${to}', () => ${name}bump()); show('then', () => ${get}) });`;
    if (how === 'lazy') {
      const loaded = esm
        ? `import(${file}).then((it) => [it.count, typeof it.default])`
        : `new Promise((done) => require.ensure([], (require) => done(require(${file}).count)))`;
      return `later(async () => console.log('m${self} loads m${to}', await ${loaded}));`;
    }
    if (!esm)
      return `const ${name} = require(${file}); const ${name}bump = () => ${name}.bump(); ${look(`[${name}.count, ${name}.own${(to + 1) % SIZE}]`)}`;
    if (how === 'star') head.push(`export * from ${file};`);
    head.push(`import { bump as ${name}bump } from ${file};`);
    if (how === 'namespace') {
      head.push(`import * as ${name} from ${file};`);
      return look(`[${name}.count, typeof ${name}.default]`);
    }
    head.push(`import ${name}default, { count as ${name} } from ${file};`);
    return look(`[${name}, typeof ${name}default]`);
  });
  const own = esm
    ? `export var count = ${self}; export var own${self} = 'own'; export function bump() { return ++count } export default function () {}`
    : `exports.count = ${self}; exports.own${self} = 'own'; exports.bump = () => ++exports.count;`;
  return [`console.log('m${self} starts');`, ...body, own, ...head].join('\n');
}

const HARNESS = `
  const queue = [];
  globalThis.later = (job) => queue.push(job);
  globalThis.show = (label, get) => { try { console.log(label, get()) } catch (error) { console.log(label, error.name) } };
  require('./m0.js');
  (async () => { for (const job of queue) await job() })();`;

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])(
  'generated graph %i prints what it prints under webpack',
  async (seed) => {
    const [modules] = fc.sample(graph, { seed, numRuns: 1, unbiased: true });
    await expectSameOutput({
      'src/index.js': HARNESS,
      ...Object.fromEntries(modules.map((it, self) => [`src/m${self}.js`, moduleText(it, self)])),
    });
  },
);

test('every form of import and export', () =>
  expectSameOutput({
    'src/index.js': `#!/usr/bin/env node
      import anonymous, { a as renamed, "with space" as spaced, all, self, tag, Klass, x, y } from './forms.js'
      import data, { list } from './data.json'
      import plain from './plain.cjs'
      import flagged from './flagged.cjs'
      import strict from './strict.mjs'
      import Class from './class.js'
      import expression from './expression.js'
      import { join } from 'node:path'
      const exports = 1, module = 2
      self()
      if (exports) self(); else self()
      function shadows(renamed) { return renamed }
      console.log(anonymous(), { renamed }, spaced, Object.keys(all), self(), tag\`t\`, new Klass().k, x, y, this)
      console.log(data, list, plain, flagged, strict, new Class().c, expression, join('a', 'b'), shadows(3), module, exports)
      import('./plain.cjs').then((it) => console.log(it.default, it.p))
      console.log(typeof import.meta.url)`,
    'src/forms.js': `export default async function /* ( */ () {}
      const a = 1
      export { a, a as "with space" }
      export * as all from './class.js'
      export function self() { return typeof this }
      export const tag = ([text]) => text, { x, z: [y] } = { x: 1, z: [2] }
      export class Klass { k = this.constructor.name }`,
    'src/class.js': 'export default class { c = 1 }\n[0].forEach(() => {})',
    'src/expression.js': 'export /* c */ default (1, 2) // end',
    'src/data.json': '\ufeff{ "list": [1], "__proto__": { "x": 1 } }',
    'src/plain.cjs': 'exports.p = this === exports;',
    'src/flagged.cjs': 'exports.__esModule = true; exports.default = "inner";',
    'src/strict.mjs': 'import flagged from "./flagged.cjs"; export default flagged;',
  }));

test("a bundle for the web has webpack's stand-ins for Node's globals", () =>
  expectSameOutput({
    'webpack.config.js': "module.exports = { mode: 'development', devtool: false };",
    'src/index.js':
      'console.log(global === globalThis, __dirname, __filename, process.env.NODE_ENV);',
  }));

test('requests that are known only after a little evaluation', () =>
  expectSameOutput({
    'webpack.config.js':
      "module.exports = { mode: 'development', devtool: false, target: 'node' };",
    'src/index.js': `
      if (process.env.NODE_ENV === 'production') require('./absent'); else console.log(require('./' + 'a?q'));
      if (false) require('./absent');
      process.env['NODE_ENV'] !== 'development' && require('./absent');
      console.log(require(Math.random() < 2 ? './a' : './b'), require.main === module, require.resolve('./a') in require.cache);
      require.ensure([], function (require) { console.log(require('./c'), this.bound) }.bind({ bound: 1 }));`,
    ...Object.fromEntries(
      ['a', 'b', 'c'].map((it) => [`src/${it}.js`, `module.exports = '${it}' + __resourceQuery;`]),
    ),
  }));

test("assets take their rule's file name and public path, and JSON its parser", () =>
  expectSameOutput({
    'webpack.config.js': `module.exports = { mode: 'none', target: 'node', module: { rules: [
      { test: /\\.svg$/, type: 'asset/resource', generator: { filename: '[path][name][ext][query]', publicPath: '/cdn/' } },
      { test: /\\.list$/, type: 'json', parser: { parse: (text) => text.split(',') } }] } };`,
    'src/index.js': "console.log(require('./img/a.svg?v=1'), require('./a.list'));",
    'src/img/a.svg': '<svg/>',
    'src/a.list': 'a,b',
  }));

test.each([
  'await 1; export {}',
  "require.context('.')",
  'define([], () => {})',
  "new Worker(new URL('./index.js', import.meta.url))",
])('what it cannot bundle fails the build, and not the bundle: %s', async (source) => {
  const { errors } = await project({ 'src/index.js': source }, { packages: [] }).build();
  expect(errors[0].message).toMatch(/The built-in engine has no .*Install webpack/);
});

test('a shadowed require is no dependency, and a guarded one may be missing', () =>
  expectSameOutput({
    'src/index.js': `
      (function (require) { console.log(require('./absent.js')) })((it) => it + '!');
      { const require = () => 'block'; console.log(require('./absent.js')); }
      function hoisted() { return require('./absent.js'); function require() { return 'hoisted' } }
      try { require('./absent.js') } catch (error) { console.log(error.code) }
      console.log(hoisted(), typeof require, require(\`./a.js\`), require.resolve('./a.js') === require.resolve('./a'));
      require.ensure(['./b.js'], function (require) {
        require.ensure([], () => console.log(require('./c.js'), require('./b.js')), 'inner');
      });
      with ({}) {}`,
    ...Object.fromEntries(
      ['a', 'b', 'c'].map((it) => [
        `src/${it}.js`,
        `console.log('${it} runs'); module.exports = '${it}'; return;`,
      ]),
    ),
  }));
