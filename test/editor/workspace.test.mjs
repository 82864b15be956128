import { expect, test } from 'vitest';
import { appConfig, RIGHT, SWAPPED, twoApps } from '../cases/two-apps.mjs';
import { expectLegibleInEachTheme } from './legible.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, selectTab, stageNames } from './workbench.mjs';

const shared = sharedEditor(twoApps(SWAPPED, { build: 'npm run build --workspaces' }));
const covers = (view) => view.locator('.setup').allInnerTexts();
const causes = (view) => view.locator('.finding').allTextContents();

test('Check Project covers both apps, and a check of one keeps the problems of the other', async () => {
  const { editor, app } = shared;
  await editor.open('apps/web/src/index.js');
  await editor.run('loaderChain.checkProject');
  const view = await editor.view('bundle');
  await eventually(() => causes(view)).toEqual([
    expect.stringContaining('apps/admin/webpack.config.js:3'),
    expect.stringContaining('apps/web/webpack.config.js:3'),
  ]);
  expect(await covers(view)).toEqual([
    expect.stringMatching(/^apps\/admin: webpack 5/),
    expect.stringMatching(/^apps\/web: webpack 5/),
  ]);
  await expectLegibleInEachTheme(editor, { workspace: view });
  const count = (await editor.problems()).length;

  app.write({ 'apps/web/webpack.config.js': appConfig('web', RIGHT) });
  await button(view, 'Choose what to check').click();
  await editor.pick('apps/web');
  await view.getByText(/^Found nothing/).waitFor();
  expect(await covers(view)).toEqual([expect.stringMatching(/^apps\/web: /)]);
  expect((await editor.problems()).length).toBe(count / 2);
});

test("one app's broken config does not stop the check of the other", async () => {
  const { editor, app } = shared;
  app.write({ 'apps/admin/webpack.config.js': "throw new Error('no config today');" });
  await editor.run('loaderChain.checkProject');
  const view = await editor.view('bundle');
  await view.getByText(/^apps\/admin could not be checked/).waitFor();
  expect((await causes(view)).join()).toMatch(/no config today/);
  expect((await causes(view)).join()).toMatch(/apps\/web\/webpack\.config\.js:3/);
});

test("at the root, a path is tried from there, and a module opens its own app's chain", async () => {
  const { editor, app } = shared;
  for (const name of ['admin', 'web']) {
    app.write({ [`apps/${name}/webpack.config.js`]: appConfig(name, RIGHT) });
  }
  await editor.run('loaderChain.showRules');
  let view = await editor.view('bundle');
  await view.getByLabel('Try a path').fill('apps/web/src/new.js');
  await view.getByText('For a plain import of apps/web/src/new.js.').waitFor();
  const rows = await view.getByRole('treeitem').allInnerTexts();
  expect(rows.filter((it) => /matched|takes/.test(it))).toEqual([
    expect.stringContaining('web-loader'),
  ]);
  await editor.open('apps/web/webpack.config.js');
  await eventually(() =>
    editor.page.locator('.codelens-decoration:visible a').allInnerTexts(),
  ).toEqual([expect.stringMatching(/^1 file/), expect.stringMatching(/^1 file/)]);

  await editor.reset();
  await editor.run('loaderChain.buildBundle');
  view = await editor.view('bundle');
  await selectTab(view, 'Chunks');
  await view.getByText('apps/web: main').waitFor();
  await selectTab(view, 'Modules');
  await view.getByText('apps/web/src/index.js').click();
  await eventually(async () => stageNames(await editor.view())).toContain('web-loader.js');
});
