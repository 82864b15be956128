import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, project } from '../../support/fixture.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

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

test('an upgraded package is noticed, also where the config has started a program after loading it', async () => {
  const app = project({
    'package.json': '{ "scripts": { "build": "webpack" } }',
    'webpack.config.js': `const word = require('word');
      require('child_process').execSync('echo');
      ${config("{ test: /a\\.js$/, loader: './says.js', options: { word } }")}`,
    'node_modules/word/index.js': "module.exports = 'old';",
    'says.js': 'module.exports = function () { return `// ${this.query.word}` };',
    'src/index.js': "import './a.js';",
    'src/a.js': '',
  });
  const { inspect } = session(app);
  expect((await inspect('./src/a.js')).result.text).toBe('// old');
  app.write({ 'node_modules/word/index.js': "module.exports = 'newer';" });
  expect((await inspect('./src/a.js')).result.text).toBe('// newer');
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

const hooks = 'export const load = (url, context, next) => next(url, context);';
sampled(3).each([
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
