import { execFile } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { cleanEnv, noTelemetry } from '../../scripts/lib/shell.mjs';
import troubles, { app as files, nextConfig, shop, toText } from '../cases/turbopack.mjs';
import { leavesMark, manifest, names } from '../support/fixture.mjs';
import { leavingNoTrace } from '../support/own-build.mjs';
import { repository } from '../support/project.mjs';
import { sampled } from '../support/sampled.mjs';
import { session } from '../support/session.mjs';
import { copyOf } from './matrix.mjs';

/** Runs the project's own build. Gives each run of loaders in it, and the CSS that it ships. */
async function realBuild(app) {
  const record = path.join(app.root, '../turbopack-record');
  const preload = path.join(repository, 'test/support/record-turbopack.cjs');
  const env = {
    ...cleanEnv,
    ...noTelemetry,
    TURBOPACK_RECORD: record,
    NODE_OPTIONS: `--require ${JSON.stringify(preload)}`,
  };
  await promisify(execFile)('npm', ['run', 'build'], { cwd: app.root, env });
  const sheets = fs
    .readdirSync(app.path('.next/static'), { recursive: true })
    .filter((it) => it.endsWith('.css'));
  return {
    runs: fs.readFileSync(record, 'utf8').trim().split('\n').map(JSON.parse),
    css: sheets.map((it) => app.read(`.next/static/${it}`)).join(''),
  };
}

/** Tailwind leaves the Sass file alone, so this shows that PostCSS runs on what Sass gave. */
const WIDENING = {
  'postcss.config.js':
    "module.exports = { plugins: { '@tailwindcss/postcss': {}, [require.resolve('./widen.js')]: {} } };",
  'widen.js':
    "module.exports = () => ({ postcssPlugin: 'widen', Once: (root) => root.replaceValues('8px', '9px') });\nmodule.exports.postcss = true;",
};
const INSPECTED = [
  'lib/note.txt',
  'lib/card.module.scss',
  'lib/dot.svg',
  'app/about/page.mdx',
  'lib/site.css',
];

sampled(2).each([
  ['next', 'next build'],
  ['next15', 'next build --turbopack'],
])('%s: the steps are those of the real `%s`', async (install, build) => {
  const app = copyOf(install, { ...shop, ...WIDENING, 'package.json': manifest({ build }) });
  const { inspect, dispatcher } = session(app);
  const [note, sheet, icon, page, site] = await leavingNoTrace(app, async () => {
    const saved = [];
    for (const file of INSPECTED) saved.push(await inspect(`./${file}`));
    const overlays = { [app.path('lib/note.txt')]: btoa('unsaved') };
    const typed = await inspect('./lib/note.txt', { overlays });
    expect([typed.result.text, typed.bundled.text]).toEqual([
      'export default "UNSAVED"',
      expect.stringContaining('"UNSAVED"'),
    ]);
    const more = { [app.path('lib/note.txt')]: btoa('more') };
    expect((await inspect('./lib/note.txt', { overlays: more })).result.text).toContain('MORE');
    await dispatcher.dispose();
    return saved;
  });
  expect(note).toMatchObject({
    engine: { name: 'turbopack' },
    uses: [{ role: 'browser', issuer: app.path('pages/index.js') }, { role: 'server rendering' }],
  });
  expect(note.rules.filter(({ matched }) => matched)).toMatchObject([
    { path: "turbopack.rules['*.txt']", outcome: 'matched', location: { line: 3 } },
  ]);
  for (const trace of [note, sheet, icon, page, site]) {
    expect([trace.findings, trace.notices], trace.resourcePath).toEqual([[], []]);
  }
  expect([sheet, icon, page, site].map(names)).toEqual([
    ['postcss', 'resolve-url-loader', 'sass-loader'],
    ['@svgr/webpack'],
    [expect.stringContaining('mdx')],
    ['postcss'],
  ]);

  const { runs, css } = await realBuild(app);
  for (const { resourcePath, loaders, steps, error } of [note, sheet, icon, page]) {
    const isLoader = ({ name }) => name !== 'postcss';
    const { output } = steps.findLast(({ loaderIndex }) => isLoader(loaders[loaderIndex]));
    expect(error).toBeUndefined();
    expect(runs).toContainEqual({
      file: resourcePath,
      loaders: loaders.filter(isLoader).map(({ path }) => path),
      result: output.text,
    });
  }
  for (const text of [sheet.result.text, css]) expect(text).toMatch(/padding: ?9px/);
  // The real build minifies what PostCSS gives, so Tailwind's class is looked for in both.
  for (const text of [site.result.text, css]) expect(text).toMatch(/\.p-4 ?\{\s*padding: ?calc/);
});

test('a route and the sheets are compiled once a file needs them', async () => {
  const app = copyOf('next', {
    ...files,
    'pages/_app.js':
      "import '../lib/site.css';\nexport default ({ Component }) => <Component />;\n",
    'pages/terms.js': "import terms from '../lib/terms.txt';\nexport default () => terms;\n",
    'shout.js': `module.exports = function (text) {
      ${leavesMark("__dirname + '/../runs'", 'text')}
      return text.toUpperCase();
    };`,
    'lib/terms.txt': 'terms',
    'lib/site.css': 'a { top: 0 }\n',
    'lib/card.module.scss': "@use 'gaps';\n.card { padding: gaps.$gap; }\n",
    'lib/_gaps.scss': '$gap: 4px;\n',
  });
  const { inspect } = session(app);
  expect((await inspect('./lib/note.txt')).result.text).toBe('export default "TWO WORDS"');
  expect(app.read('../runs')).not.toContain('terms');
  expect((await inspect('./lib/terms.txt')).result.text).toBe('export default "TERMS"');

  const partial = await inspect('./lib/_gaps.scss');
  expect(partial.uses[0]).toMatchObject({ kind: 'read-by-loader' });
  expect(partial.result.text).toMatch(/padding: ?4px/);
  expect(await inspect('./lib/site.css')).toMatchObject({
    moduleType: 'css',
    bundled: { text: expect.stringMatching(/top: ?0/) },
  });
});

test('a CSS module that imports a plain sheet does not keep another file from being shown', async () => {
  const app = copyOf('next', {
    ...files,
    'pages/index.js': files['pages/index.js'].replace('.scss', '.css'),
    'lib/card.module.css': "@import './base.css';\n.card { composes: wide from './base.css' }\n",
    'lib/base.css': '.wide { top: 0 }\n',
  });
  expect(await app.inspect('lib/note.txt')).toMatchObject({
    code: 0,
    notices: expect.not.arrayContaining([expect.stringContaining('could not be searched')]),
    uses: [{ role: 'browser' }, { role: 'server rendering' }],
  });
});

sampled(3).each(troubles)('$name', async ({ files: broken, open, names: says, fix }) => {
  const trace = await session(copyOf('next', broken)).tried(`./${open}`);
  expect(trace.error).toBeDefined();
  expect(trace.findings).toMatchObject([
    { message: expect.stringMatching(says), trial: { outcome: fix ? 'works' : 'not-tried' } },
  ]);
});

test('a check names each file that only webpack() gives a loader, and an inline loader', async () => {
  const app = copyOf('next', {
    ...files,
    'pages/inline.js':
      "import text from '!!../quote.js!../lib/note.txt';\nexport default () => text;\n",
    'next.config.js': nextConfig(
      `'*.txt': ${toText}`,
      "  webpack: (config) => (config.module.rules.push({ test: /index\\.js$/, loader: './shout.js' }), config),\n",
    ),
  });
  const report = await leavingNoTrace(app, () => session(app).check());
  expect(report).toMatchObject({
    errors: [],
    findings: [
      {
        code: 'turbopack-lacks',
        severity: 'error',
        modules: [{ file: app.path('pages/inline.js') }],
      },
      {
        code: 'turbopack-rule',
        severity: 'warning',
        modules: [{ file: app.path('pages/index.js') }],
      },
    ],
    rules: [{ files: [app.path('lib/note.txt')] }],
  });
});
