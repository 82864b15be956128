// Scenarios that need an editor started in a way of their own.
import fs from 'node:fs';
import path from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { packageTour } from '../../scripts/lib/vsix.mjs';
import { config, exampleFiles, leavesMark, marking, project } from '../support/fixture.mjs';
import { isRunning } from '../support/processes.mjs';
import { repository } from '../support/project.mjs';
import { openWorkbench } from './launch.mjs';
import { eventually } from './shared-editor.mjs';
import { button, contentOf, selectStage, stage, stageNames } from './workbench.mjs';

async function start(folder, options) {
  const editor = await openWorkbench(folder, options);
  onTestFinished(editor.close);
  return editor;
}

test('the reference example, where no webpack resolves, and the extension-host suite on it', async () => {
  const app = project(exampleFiles('classic'), { packages: [] });
  const editor = await start(app.root);
  await editor.open('example/main.js');
  const panel = await editor.clickLens('Show Loader Chain: d');
  await editor.finished('c.js');
  expect(await panel.locator('header').innerText()).toMatch(
    /built-in engine[^]+because no webpack resolves/,
  );

  const lines = [
    "module.exports = 'c';",
    'exports.test2 = test2;',
    'exports.answer = 42;',
    'exports.d = 2000;',
  ];
  for (const [index, name] of ['Source', 'test-loader2', 'test-loader', 'd'].entries()) {
    await selectStage(panel, name);
    await eventually(async () => (await contentOf(panel)).trim()).toBe(
      lines.slice(0, index + 1).join('\n'),
    );
  }
  await editor.run('loaderChain.buildBundle');
  await editor.view('bundle');
  expect(app.read('dist/bundle.js')).toContain(
    `1: function (module, exports, __webpack_require__) {\n${lines.join('\n')}\n}`,
  );

  await editor.reset();
  const suite = path.join(repository, 'test/editor/host-suite.cjs');
  expect(await editor.remote.call((_, file) => require(file).run(), suite)).toBe(5);
});

test('npm start lands on a file and its chain', async () => {
  const app = project(exampleFiles('webpack-app'));
  const editor = await start(app.root, { extensions: [await packageTour(path.dirname(app.root))] });
  await stage(await editor.finished('card.scss'), 'Ships').waitFor();
  await editor.activeTab('card.scss').waitFor();
});

test('an untrusted workspace gets lenses and the reason, and runs nothing until it is trusted', async () => {
  const app = project({
    'webpack.config.js': `${leavesMark("__dirname + '/ran'")} ${config('')}`,
    'index.js': "require('raw-loader!./index.js');",
    'report.json': fs.readFileSync(path.join(repository, 'test/host/present/released-trace.json')),
  });
  const editor = await start(app.root, {
    askTrust: true,
    settings: { 'security.workspace.trust.startupPrompt': 'never' },
  });
  const { page } = editor;
  await editor.open('report.json');
  await editor.run('loaderChain.openTrace');
  await stage(await editor.finished('greeting.txt'), 'shout.js').waitFor();
  await editor.reset();

  await editor.open('index.js');
  const panel = await editor.clickLens('raw-loader');
  await panel.getByText('This workspace is not trusted').waitFor();
  await editor.run('loaderChain.buildBundle');
  await editor.toasts.getByText(/only in a trusted workspace/).waitFor();
  await editor.editor.getByText('raw-loader!./index.js').hover();
  await page
    .locator('.monaco-hover')
    .getByText(/only in a trusted workspace/)
    .waitFor();
  expect(fs.existsSync(app.path('ran'))).toBe(false);

  await button(panel, 'Manage Workspace Trust').click();
  await page
    .locator('.workspace-trust-editor')
    .getByRole('button', { name: /^Trust/ })
    .first()
    .click();
  await editor.finished('index.js');
  expect(fs.existsSync(app.path('ran'))).toBe(true);
});

test('each root has its own config; a build can be cancelled; killing the editor leaves no worker', async () => {
  const loop = `module.exports = () => { ${leavesMark('"loop.pid"', 'process.pid')} for (;;); };`;
  const app = project({
    'both.code-workspace': JSON.stringify({ folders: [{ path: 'one' }, { path: 'two' }] }),
    'one/webpack.config.js': config("{ test: /a\\.js$/, loader: './first.js' }"),
    'one/first.js': marking('first'),
    'one/a.js': '',
    'two/webpack.config.js': config("{ test: /index\\.js$/, loader: './loop.js' }"),
    'two/loop.js': loop,
    'two/src/index.js': '',
  });
  const editor = await start(app.path('both.code-workspace'), {
    settings: { 'loaderChain.timeout': 600 },
  });
  const loopingPid = async () => {
    await eventually(
      () => fs.existsSync(app.path('two/loop.pid')) && app.read('two/loop.pid'),
    ).toMatch(/\d/);
    const pid = app.read('two/loop.pid');
    fs.rmSync(app.path('two/loop.pid'));
    expect(isRunning(pid)).toBe(true);
    return pid;
  };

  await editor.open(app.path('two/src/index.js'));
  await editor.start('loaderChain.buildBundle');
  const building = await loopingPid();
  await button(editor.toasts, 'Cancel').click();
  await eventually(() => isRunning(building)).toBe(false);

  const panel = await editor.inspect(app.path('one/a.js'));
  expect(await stageNames(panel)).toContain('first.js');
  await editor.open(app.path('two/src/index.js'));
  const inspecting = await loopingPid();
  await editor.server.stop();
  await eventually(() => isRunning(inspecting)).toBe(false);
});

test('the package is under 2 MB', () => {
  expect(fs.statSync(path.join(repository, 'loader-chain.vsix')).size).toBeLessThan(2_000_000);
});
