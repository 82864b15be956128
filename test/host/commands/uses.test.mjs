import { describe, expect, test } from 'vitest';
import { app as base, config, tagged } from '../../cases/parts.mjs';
import { exampleFiles, leavesMark, names, project } from '../../support/fixture.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

const NOTE = 'src/note.txt';
const withRules = (rules, files, rest) =>
  project({ ...base, 'webpack.config.js': config(rules, rest), ...files });
const RAW = "{ resourceQuery: /raw/, type: 'asset/source' }";

sampled(2, describe).each(['webpack', 'builtin'])('under the %s engine', (engine) => {
  test('each distinct chain is one use, a failing one is first, and a flag shows another', async () => {
    const app = withRules(RAW, {
      'src/index.js': "import './a.js';\nimport './b.js';\nimport './note.txt?raw';",
      'src/a.js': "require('./note.txt?raw');",
      'src/b.js': "\n\nimport './note.txt';",
    });
    const trace = await app.inspect(NOTE, '--engine', engine);
    expect(trace).toMatchObject({
      code: 1,
      findings: [{ code: 'no-loader', severity: 'error' }],
      uses: [
        {
          kind: 'import',
          build: 'build',
          request: './note.txt',
          issuer: app.path('src/b.js'),
          dependency: 'esm',
          failed: true,
        },
        { request: './note.txt?raw' },
      ],
    });
    const { number } = trace.uses[1];
    const { stdout } = await app.run('inspect', NOTE, '--engine', engine);
    expect(stdout).toContain(
      `imported by src/b.js:3 as ./note.txt\n  --use ${number}  imported by src/index.js:3 as ./note.txt?raw: no loaders\n`,
    );
    expect(await app.inspect(NOTE, '--engine', engine, '--use', String(number))).toMatchObject({
      code: 0,
      moduleType: 'asset/source',
    });
    expect(await app.inspect(NOTE, '--engine', engine, '--use', '9')).toMatchObject({
      code: 2,
      error: { message: 'There is no use 9.' },
    });
  });

  test('a file that nothing imports is told so calmly', async () => {
    const app = withRules('', { 'src/index.js': '', 'src/old.js': "import './note.txt';" });
    const { code, stdout } = await app.run('inspect', NOTE, '--engine', engine);
    expect(code).toBe(0);
    expect(stdout).toMatch(
      /does not pass this file through loaders[^]*src.old.js names it[^]*If it were imported, it would fail/,
    );
    expect(stdout).not.toMatch(/^error/m);
  });

  test('a given import is the real one, and any other is tried as a plain one', async () => {
    const app = withRules(
      `{ oneOf: [${tagged("'real'", "dependency: 'commonjs', issuerLayer: 'server'")}, ${tagged("'plain'")}] }`,
      { 'src/index.js': "require('./note.txt');", 'src/other.txt': '' },
      "entry: { main: { import: './src/index.js', layer: 'server' } },",
    );
    for (const command of ['inspect', 'resolve']) {
      const valueOf = async (request) =>
        (await app[command](request, '--issuer', 'src/index.js', '--engine', engine)).loaders[0]
          .options.value;
      expect([
        await valueOf('./note.txt'),
        await valueOf(NOTE),
        await valueOf('./other.txt'),
      ]).toEqual(['real', 'real', 'plain']);
    }
  });

  test("a request is not taken for the issuer's other import of the same file", async () => {
    const app = withRules(tagged(1), { 'src/index.js': "import './note.txt';" });
    for (const [request, ending] of [
      ['raw-loader!./note.txt', /raw-loader.*tag\.js.*note\.txt$/],
      ['./note.txt?other', /note\.txt\?other$/],
    ]) {
      const trace = await app.inspect(request, '--issuer', 'src/index.js', '--engine', engine);
      expect([trace.request, trace.uses]).toEqual([expect.stringMatching(ending), undefined]);
    }
  });

  test('an import that does not resolve fails its module, at its line', async () => {
    const app = withRules('', { 'src/index.js': "\nimport './gone.js';" });
    expect(await app.inspect('src/index.js', '--engine', engine)).toMatchObject({
      code: 1,
      findings: [],
      result: expect.any(Object),
      error: {
        kind: 'import',
        message: expect.stringContaining("'./gone.js'"),
        location: { line: 2 },
      },
    });
  });

  test("a missing loader is an error also where the importer's is missing", async () => {
    const app = withRules("{ test: /src/, loader: 'absent-loader' }");
    expect(await app.inspect(NOTE, '--engine', engine)).toMatchObject({
      uses: [{ kind: 'import' }],
      findings: [{ code: 'loader-not-found', severity: 'error' }],
    });
  });

  test("resolve finds the uses with no importer's loader, and a keystroke does not look again", async () => {
    const app = withRules(
      `{ test: /index/, loader: './counts.js' }, ${tagged(1, 'resourceQuery: /raw/')}`,
      {
        'counts.js': `module.exports = (text) => { ${leavesMark('"../runs"')} return text };`,
        'src/index.js': "require('./note.txt?raw');",
        '../runs': '',
      },
    );
    expect([names(await app.resolve(NOTE, '--engine', engine)), app.read('../runs')]).toEqual([
      ['tag.js'],
      '',
    ]);

    const { inspect } = session(app, { engine });
    const memory = {};
    for (const typed of ['a', 'ab', 'abc']) {
      const trace = await inspect(
        app.path(NOTE),
        { overlays: { [app.path(NOTE)]: btoa(typed) } },
        { memory },
      );
      expect([trace.source.text, trace.uses.length]).toEqual([typed, 1]);
    }
    expect(app.read('../runs')).toBe('x');
  });
});

test.each([
  ['classic', 'example/node_modules/c.js', ['d', 'test-loader', 'test-loader2']],
  ['no-webpack', 'src/greeting.txt', ['text.js', 'shout.js']],
])('the example %s reaches %s', async (name, file, loaders) => {
  const trace = await project(exampleFiles(name), { packages: [] }).inspect(file);
  expect([trace.uses.length, names(trace), trace.findings]).toEqual([1, loaders, []]);
});

test('unsaved text of a partial reaches the sheet that includes it', async () => {
  const app = withRules(
    "{ test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] }",
    {
      'src/index.js': "import './main.scss';",
      'src/main.scss': "@use 'part';",
      'src/_part.scss': 'a { top: 0 }',
    },
  );
  const { inspect } = session(app);
  const part = app.path('src/_part.scss');
  const typed = (text) => inspect(part, { overlays: { [part]: btoa(text) } });
  expect((await typed('b { left: 1px }')).children[0].result.text).toContain('left: 1px');
  const broken = await typed('\nb { left: $gone }');
  expect([broken.uses[0].kind, broken.error.location]).toMatchObject([
    'read-by-loader',
    { file: part, line: 2 },
  ]);
  expect((await inspect(part)).children[0].result.text).toContain('top: 0');
});

test("a file that only another script builds gets that script's chain", async () => {
  const app = withRules('', {
    'package.json': '{ "scripts": { "build": "webpack", "docs": "webpack -c docs.js" } }',
    'docs.js': config(tagged("'docs'"), "entry: './src/docs.js',"),
    'src/index.js': '',
    'src/docs.js': "import './note.txt';",
  });
  expect(await app.inspect(NOTE)).toMatchObject({
    code: 0,
    uses: [{ build: 'docs' }],
    setup: { script: 'docs' },
  });
  expect((await app.inspect(NOTE, '--script', 'build')).uses).toEqual([]);
});

test('the text of ignored folders is skipped, which `resolve` says and the graph makes up for', async () => {
  const app = withRules(tagged(1), {
    '.gitignore': '/src/made/\n',
    'src/index.js': "import './made/a.js';\nimport './huge.js';",
    'src/made/a.js': "import './b.js';",
    'src/made/b.js': "import '../note.txt';",
    'src/huge.js': ' '.repeat(3e6),
  });
  expect((await app.inspect(NOTE)).uses).toMatchObject([{ issuer: app.path('src/made/b.js') }]);
  const { uses, notices } = await app.resolve(NOTE);
  expect([uses, notices]).toEqual([
    [],
    [expect.stringMatching(/is incomplete.*files over 2.1 MB.*huge\.js/)],
  ]);
  expect((await app.inspect('src/made/b.js')).uses).toMatchObject([
    { issuer: app.path('src/made/a.js') },
  ]);
});

test("an importer's loader that never ends stops the search, which then claims nothing", async () => {
  const app = withRules(`{ test: /index/, loader: './loop.js' }, ${tagged(1)}`, {
    'loop.js': 'module.exports = () => { for (;;); };',
  });
  const trace = await app.inspect(NOTE, '--timeout', '2');
  expect([trace.code, trace.uses, trace.notices]).toEqual([
    0,
    undefined,
    [expect.stringContaining('could not be searched')],
  ]);
});
