import { expect, test } from 'vitest';
import frameworks from '../cases/frameworks.mjs';
import { expectAgreement } from '../support/agreement.mjs';
import { expectOwnFiles, leavingNoTrace } from '../support/own-build.mjs';
import { runCli } from '../support/project.mjs';
import { session } from '../support/session.mjs';
import { nodePath } from './installs.mjs';
import { frameworkApp } from './matrix.mjs';

// Build Bundle and `check` start every tool in one way, so they are compared under the quickest.
const ofEverything = (app) => ({
  // Storybook notes the time of each build.
  build: async () => (await expectOwnFiles(app, [], '', /(project\.json|components\.html)$/)).own,
});
const ofFiles = (files) => () => ({ files, checks: false });

test.each([
  ['storybook', 'Storybook', ofEverything],
  ['docusaurus', 'Docusaurus', ofFiles(['docs/intro.md', 'src/custom.css'])],
  ['angular', 'Angular CLI', ofFiles(['src/card.ts', 'src/card.scss', 'src/styles.scss'])],
])('%s agrees with its own build', async (name, tool, optionsFor) => {
  const app = frameworkApp(name);
  const { probe, loaders } = frameworks[name];
  const [trace] = (await expectAgreement(app, optionsFor(app)))[probe];
  expect(trace.loaders.map(({ path }) => path)).toEqual(loaders.map(app.path));
  expect(trace.rules.find(({ path }) => path === trace.loaders[0].rule).label).toBe(
    `added by ${tool}`,
  );
});

test('an Angular component and its style sheet run on unsaved text', async () => {
  const app = frameworkApp('angular');
  const { inspect } = session(app);
  for (const [name, from, to] of [
    ['src/card.ts', 'Hello', 'Typed'],
    ['src/card.scss', /$/, '.typed { top: 0 }'],
  ]) {
    const file = app.path(name);
    const memory = {};
    expect((await inspect(file, {}, { memory })).result.text).not.toMatch(/typed/i);
    const overlays = { [file]: btoa(app.read(name).replace(from, to)) };
    expect((await inspect(file, { overlays }, { memory })).result.text).toMatch(/typed/i);
  }
});

test('a tool that needs a newer Node says which', async () => {
  const app = frameworkApp('angular');
  const { code, stderr } = await runCli(['inspect', 'src/card.ts'], {
    cwd: app.root,
    node: nodePath(20),
  });
  expect([code, stderr]).toEqual([
    2,
    expect.stringMatching(/Angular CLI needs Node \^22.* and this is v20/),
  ]);
});

test("Storybook beside an app's own build is one more build, and its server opens no port", async () => {
  const app = frameworkApp('storybook', {
    'src/index.js': '',
    'webpack.config.js': 'module.exports = {};',
  });
  const scripts = { build: 'webpack', storybook: 'storybook dev -p 6006' };
  app.write({ 'package.json': JSON.stringify({ ...frameworks.storybook.manifest, scripts }) });
  const trace = await leavingNoTrace(app, () => app.inspect('src/Card.stories.jsx'));
  expect(trace).toMatchObject({
    code: 0,
    uses: [{ build: 'storybook' }],
    setup: { mode: 'development', builds: ['build', 'storybook'] },
  });
});
