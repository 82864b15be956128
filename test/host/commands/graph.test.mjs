import { expect, test } from 'vitest';
import { app as base, config, tagged } from '../../cases/parts.mjs';
import { leavesMark, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';

const withRules = (rules, files, rest) =>
  project({ ...base, 'webpack.config.js': config(rules, rest), ...files });

/** Only a whole build runs the entry's loader on `other.js`, which leaves a mark each time. */
const counting = () =>
  withRules(
    `${tagged(1).replace("'./tag.js'", "require.resolve('./tag.js')")}, { test: /other/, loader: './counts.js' }`,
    {
      'counts.js': `module.exports = (text) => { ${leavesMark('"../builds"')} return text };`,
      'src/index.js': "import './other.js';",
      'src/other.js': '',
      'src/spare.txt': '',
      '../builds': '',
    },
  );

test('a graph is kept until a file of it changes', async () => {
  const app = counting();
  const { inspect } = session(app);
  for (const name of ['src/note.txt', 'src/spare.txt']) {
    expect(await inspect(app.path(name))).toMatchObject({ uses: [], unbuilt: {} });
  }
  expect(app.read('../builds')).toBe('x');

  app.write({
    'node_modules/bridge/index.js': "import '../../src/note.txt';",
    'src/other.js': "import 'bridge';",
  });
  expect((await inspect(app.path('src/note.txt'))).uses).toHaveLength(1);
});

test('a graph is taken from a check that has just run', async () => {
  const app = counting();
  const { inspect, check } = session(app);
  await check();
  const before = app.read('../builds');
  expect((await inspect(app.path('src/note.txt'))).unbuilt).toBeDefined();
  expect(app.read('../builds')).toBe(before);
});

test('what is known is shown while the graph is built, and a cancel keeps it', async () => {
  const app = counting();
  app.write({
    'counts.js': 'module.exports = function () { this.async(); setInterval(() => {}, 99); };',
  });
  const controller = new AbortController();
  let meanwhile;
  const onUpdate = (trace) => {
    meanwhile = trace;
    controller.abort();
  };
  const trace = await session(app).inspect(
    app.path('src/note.txt'),
    {},
    { onUpdate, signal: controller.signal },
  );
  expect(meanwhile.notices[0]).toMatch(/^Building the project's modules in memory/);
  expect([trace.error.kind, trace.unbuilt, trace.result.text]).toEqual([
    'cancelled',
    undefined,
    'export default "1 in development"',
  ]);
});

test('a file that a plugin reads is no error, and its reader is named', async () => {
  const app = withRules(
    tagged(1),
    {
      'posts/first.md': '# One\n',
      'posts.js':
        "module.exports = (c) => c.hooks.beforeCompile.tap('p', () => void require('fs').readFileSync('posts/first.md'));",
    },
    "plugins: [require('./posts.js')],",
  );
  const trace = await app.inspect('posts/first.md');
  expect(trace).toMatchObject({
    code: 0,
    uses: [],
    unbuilt: { readBy: 'posts.js' },
    errorIfImported: { kind: 'parse' },
  });
  expect(trace.error).toBeUndefined();
  const { stdout } = await app.run('inspect', 'posts/first.md');
  expect(stdout).toContain(
    'Your build does not pass this file through loaders. It is read by posts.js.',
  );
  expect(stdout).not.toMatch(/Ships|Add a rule/);
  expect((await app.inspect('../posts/first.md', '--issuer', 'src/index.js')).code).toBe(1);
});

test('a chain that a rule gives an unused file still fails', async () => {
  const app = withRules(`${tagged(1)}, { test: /md$/, loader: './throws.js' }`, {
    'a.md': '',
    'throws.js': "module.exports = () => { throw new Error('no'); };",
  });
  expect(await app.inspect('a.md')).toMatchObject({ code: 1, uses: [], error: { kind: 'loader' } });
});

test.each([
  ['beside them', "'sass-loader'", 'src/parts/_main.scss'],
  [
    'on a load path',
    "{ loader: 'sass-loader', options: { sassOptions: { loadPaths: ['lib'] } } }",
    'lib/_main.scss',
  ],
])('sheets that use another `main`, %s, are not all compiled', async (_, sass, otherMain) => {
  const sheets = Array.from({ length: 30 }, (_, index) => `parts/s${index}.scss`);
  const app = withRules(`{ test: /scss$/, use: ['css-loader', ${sass}, './counts.js'] }`, {
    ...Object.fromEntries(sheets.map((it) => [`src/${it}`, "@use 'main';"])),
    [otherMain]: 'a { top: 0 }',
    'src/theme/main.scss': 'b { top: 0 }',
    'src/index.js': [...sheets, 'theme/main.scss'].map((it) => `import './${it}';\n`).join(''),
    'counts.js': `module.exports = (text) => { ${leavesMark('"../runs"')} return text };`,
  });
  expect((await app.inspect('src/theme/main.scss')).uses).toMatchObject([{ kind: 'import' }]);
  expect(app.read('../runs').length).toBeLessThan(10);
});

test('a CSS file is named as the build names it, or not at all', async () => {
  const extract = "require('mini-css-extract-plugin')";
  const app = withRules(
    `{ test: /css$/, use: [${extract}.loader, 'css-loader'] }`,
    {
      'src/index.js': "import './now.css';\nimport('./late.js');",
      'src/late.js': "import './late.css';",
      'src/now.css': 'a { top: 0 }',
      'src/late.css': 'b { top: 0 }',
    },
    `entry: { shop: './src/index.js' }, plugins: [new (${extract})()],`,
  );
  const { inspect, build } = session(app);
  const shipped = async (name) => (await inspect(app.path(name), { bundle: true })).shipped;
  expect(await shipped('src/now.css')).toMatchObject([{ file: 'shop.css' }]);
  expect(await shipped('src/late.css')).toMatchObject([{ file: '*.css', isNameUnknown: true }]);
  await build();
  const [{ file }] = await shipped('src/late.css');
  expect(app.read(`dist/${file}`)).toContain('b { top: 0 }');
});
