import fs from 'node:fs';
import { expect, test } from 'vitest';
import frameworks from '../cases/frameworks.mjs';
import { expectAgreement } from '../support/agreement.mjs';
import { names } from '../support/fixture.mjs';
import { filesOf, leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { copyOf, frameworkApp } from './matrix.mjs';

const CARD = 'components/Card.jsx';
const doubts = ({ notices }) => notices.filter((it) => !it.startsWith('Held back from the disk'));
const withScripts = (app, name, scripts) =>
  app.write({ 'package.json': JSON.stringify({ ...frameworks[name].manifest, scripts }) });

/** After the project's own build, Build Bundle runs `next build` again, and leaves the same files. */
async function expectSameBuild(app, bundler) {
  // What a build names after its random id differs from one to the next.
  const chunks = () =>
    Object.entries(filesOf(app)).filter(([name]) => /^\.next.static.(chunks|css|media)/.test(name));
  const expected = chunks();
  expect(expected).not.toEqual([]);
  for (const folder of ['static', `cache/${bundler}`])
    fs.rmSync(app.path(`.next/${folder}`), { recursive: true });
  const { engine, error, modules } = await app.build();
  expect([engine.name, error, chunks()]).toEqual([bundler, undefined, expected]);
  expect(modules.filter(({ resourcePath }) => resourcePath === app.path(CARD))).toHaveLength(5);
}

test.each(['next', 'next15', 'next14'])(
  '%s agrees with its own build, in each compiler and layer',
  async (name) => {
    const more = { 'middleware.js': 'export function middleware() {}\n' };
    const app = frameworkApp(name, more);
    // The older versions have one file of each compiler and layer, and no `check`.
    const isNewest = name === 'next';
    const files = isNewest
      ? Object.keys({ ...frameworks[name].files, ...more })
      : [CARD, 'components/card.module.scss', 'app/api/edge/route.js', 'middleware.js'];
    // Action ids are salted with a key that the first build keeps. Next 15 keeps none in a container.
    if (name === 'next15')
      withScripts(app, name, {
        build: `NEXT_SERVER_ACTIONS_ENCRYPTION_KEY=${btoa('k'.repeat(32))} next build`,
      });
    const own = await ownBuild(app);
    // The wrapper that Next generates for an edge route bears the route's name, and none of its text.
    const modules = own.modules.filter(
      ({ request }) => !request.includes('?__next_edge_ssr_entry__'),
    );
    const inspected = await expectAgreement(app, {
      files,
      checks: isNewest,
      comparesRules: isNewest,
      build: () => ({ ...own, modules }),
    });

    const [trace] = inspected[CARD];
    expect(trace.loaders.map(({ path }) => path)).toEqual(frameworks[name].loaders.map(app.path));
    expect(names(trace)).toEqual([
      'next-flight-client-module-loader',
      'next-swc-loader',
      'stamp-loader.js',
    ]);
    expect(new Set(trace.uses.map(({ role }) => role))).toEqual(
      new Set(['browser', 'server component', 'server rendering']),
    );
    expect(inspected['app/api/edge/route.js'][0].uses).toMatchObject([
      { role: 'edge, route handler' },
    ]);
    const [framework, user] = [1, 2].map((at) =>
      trace.rules.find(({ path }) => path === trace.loaders[at].rule),
    );
    expect([framework.label, user.label, user.location.file, user.location.line > 1]).toEqual([
      'added by Next.js',
      undefined,
      app.path('next.config.js'),
      true,
    ]);

    const development = await leavingNoTrace(app, () => app.inspect(CARD, '--mode', 'development'));
    expect([development.error, doubts(development), development.setup.mode]).toEqual([
      undefined,
      [],
      'development',
    ]);
    expect(names(development).join()).toMatch(/react-refresh/);
    if (isNewest) await expectSameBuild(app, 'webpack');
  },
);

test('next-rspack agrees with its own build, which Build Bundle makes too', async () => {
  const { files } = frameworks.next;
  const app = copyOf('next-rspack', {
    ...files,
    'next.config.js': `${files['next.config.js']}module.exports = require('next-rspack')(module.exports);`,
  });
  const manifest = JSON.parse(app.read('package.json'));
  const withScript = (build) =>
    app.write({ 'package.json': JSON.stringify({ ...manifest, scripts: { build } }) });
  withScript('next build');
  const own = await ownBuild(app);
  const inspected = await expectAgreement(app, {
    files: [CARD, 'components/card.module.scss'],
    checks: false,
    build: () => own,
  });
  const [trace] = inspected[CARD];
  expect([trace.engine.name, trace.uses.length, doubts(trace)]).toEqual(['rspack', 5, []]);

  // Next.js would join this flag and ours into one path.
  app.write({ 'preload.js': '' });
  withScript('NODE_OPTIONS="--require ./preload.js" next build');
  await expectSameBuild(app, 'rspack');
});

test('a Turbopack script has the chain of --webpack as another build', async () => {
  const app = frameworkApp('next');
  withScripts(app, 'next', { build: 'next build' });
  const trace = await leavingNoTrace(app, () => app.inspect(CARD, '--build', 'build:webpack'));
  expect([trace.code, trace.engine.name, doubts(trace)]).toEqual([
    0,
    'webpack',
    [expect.stringMatching(/builds with Turbopack.*`--webpack`/)],
  ]);
  // The real build refuses a config that has only a webpack function.
  expect(await app.build()).toMatchObject({
    code: 1,
    error: { message: expect.stringContaining('turbopack') },
  });
});

test('a Next.js whose private API has changed is named with its version', async () => {
  const app = frameworkApp('next');
  fs.rmSync(app.path('node_modules/next/dist/lib/find-pages-dir.js'));
  expect(await app.inspect(CARD)).toMatchObject({
    code: 2,
    error: { message: expect.stringMatching(/^Next\.js 16\.\d+\.\d+ is not supported/) },
  });
});
