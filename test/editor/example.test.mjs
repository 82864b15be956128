// Scenarios on examples/webpack-app, beyond those of the short pass.
import path from 'node:path';
import { expect, test } from 'vitest';
import { exampleFiles } from '../support/fixture.mjs';
import { expectLegible } from './legible.mjs';
import { eventually, resultPath, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, selectStage, selectTab, stageNames } from './workbench.mjs';

const files = exampleFiles('webpack-app');
const shared = sharedEditor({ ...files, 'README.md': '# Coffee counter\n' });
const useLine = (panel) => panel.locator('.use').first();

test('no file of the example shows an error', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/index.js');
  const seen = {};
  // The config opens the rules, and has a test of its own.
  const names = Object.keys(files).filter((it) => it !== 'webpack.config.js');
  for (const name of [...names, 'README.md']) {
    await editor.open(name);
    // The panel does not follow to a loader of the chain on show.
    await editor.run('loaderChain.show');
    await editor.finished(path.basename(name));
    seen[name] = await useLine(panel).innerText();
    expect(await panel.locator('.message.error, .finding, [role=alert]').count(), name).toBe(0);
    expect(await editor.problems(), name).toEqual([]);
  }
  expect(seen).toMatchObject({
    'src/index.js': 'an entry of the build',
    'src/menu.txt': 'imported by src/index.js:4 as ../loaders/lines.js!./menu.txt',
    'src/styles/_theme.scss': expect.stringContaining('read by the loaders of'),
    'README.md': expect.stringContaining('Your build does not pass this file through loaders'),
  });
  await editor.page.screenshot({ path: resultPath('unused') });
});

test('the line that says how a file is reached opens that place', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/menu.txt');
  await panel.getByTitle('Open this place').click();
  await editor.activeTab('index.js').waitFor();
  await editor.page.getByText(/^Ln 4, Col/).waitFor();
  expect(await panel.locator('h1').innerText()).toBe('menu.txt');
});

test('a partial shows each sheet that includes it, and runs it again as the user types', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/styles/_theme.scss');
  expect(await useLine(panel).innerText()).toContain('card.scss');
  await selectStage(panel, 'sass-loader');
  await editor.typeAtEnd('.typed { top: 0 }');
  await eventually(() => contentOf(panel)).toContain('.typed');
  await editor.page.screenshot({ path: resultPath('partial') });

  await panel.getByTitle('Show this chain').click();
  await eventually(() => useLine(panel).innerText()).toContain('Counter.vue');
});

test('the editor title and the Explorer offer the command, and an image is previewed', async () => {
  const { editor } = shared;
  const { page } = editor;
  await editor.open('src/price.ts');
  await page.locator('.editor-actions').getByRole('button', { name: 'Show Loader Chain' }).click();
  await editor.finished('price.ts');

  await editor.remote.call(
    ({ commands, Uri }, file) => commands.executeCommand('revealInExplorer', Uri.file(file)),
    shared.app.path('src/images/cup.png'),
  );
  await page.getByRole('treeitem', { name: 'cup.png' }).click({ button: 'right' });
  await page.getByRole('menuitem', { name: 'Show Loader Chain' }).hover();
  await page.keyboard.press('Enter');
  const panel = await editor.finished('cup.png');
  await eventually(() =>
    panel.getByAltText('The image at this step').evaluate((it) => it.naturalWidth),
  ).toBe(64);
  expect(await contentOf(panel)).toContain('89 50 4e 47');
});

test('rules open their lines, and nested requests can be walked', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/Counter.vue');
  await selectTab(panel, 'Requests');
  await button(panel, 'Counter.vue <style>').first().click();
  await eventually(() => stageNames(panel)).toContain('sass-loader');
  await panel.getByRole('navigation').getByRole('button', { name: 'Counter.vue' }).click();
  await eventually(() => stageNames(panel)).toEqual([
    'Source',
    'vue-loader',
    'template',
    'script',
    // The file opens on what its script became.
    'vue-loader',
    'babel-loader',
    "Babel's plugins",
    'vue-loader/pitcher',
    'style',
    'In the bundle',
  ]);

  await selectTab(panel, 'Rules');
  expect(await panel.locator('.rules .matched').first().innerText()).toMatch(
    /module\.rules\[0\].*vue-loader\s+test \/\\\.vue\$\/ matched …\/src\/Counter\.vue/,
  );
  await button(panel, 'module.rules[2]').click();
  await editor.activeTab('webpack.config.js').waitFor();
  const line =
    String(files['webpack.config.js'])
      .split('\n')
      .findIndex((it) => it.includes('ts-loader')) + 1;
  await editor.page.getByText(`Ln ${line}, Col`).waitFor();
  expect(await panel.locator('h1').innerText()).toBe('Counter.vue');
});

test("a failed build's errors are in the Problems panel", async () => {
  const { editor, app } = shared;
  app.write({ 'src/index.js': '\n\nimport "./absent.js";' });
  await editor.run('loaderChain.buildBundle');
  await button(editor.toasts, 'Show Problems').click();
  await editor.page
    .locator('.markers-panel')
    .getByText(/Can't resolve '\.\/absent\.js'/)
    .waitFor();
  expect(await editor.page.locator('.markers-panel').innerText()).toContain('Ln 3');
});

test("the extension's page speaks to its user, and the manual opens", async () => {
  const { editor } = shared;
  await editor.run('extension.open', 'loader-chain.loader-chain');
  const showing = (text) => editor.frameWith(text, (frame) => frame.getByText(text));
  await showing('A file came out wrong');
  await editor.page.screenshot({ path: resultPath('page') });
  await editor.runFromPalette('Loader Chain: Open Manual');
  await showing('Inside a step');
});

test('there is a log, and a walkthrough', async () => {
  const { editor } = shared;
  await editor.inspect('src/menu.txt');
  await editor.start('workbench.action.showOutputChannels');
  // Unfiltered, the list would scroll under the click, and reuse the row for another channel.
  await editor.quickInput.fill('Loader Chain');
  await editor.pick('Loader Chain');
  await editor.page
    .locator('.output-view')
    .getByText(/menu\.txt:.ok/)
    .first()
    .waitFor();

  await editor.run('workbench.action.openWalkthrough', 'loader-chain.loader-chain#start');
  await editor.page.getByRole('heading', { name: 'Find out why' }).waitFor();
});

test('a config has lenses, and opens the rules, their files and the time of their loaders', async () => {
  const { editor } = shared;
  const lenses = () => editor.page.locator('.codelens-decoration a').allInnerTexts();
  await editor.open('webpack.config.js');
  await eventually(lenses).toContain('Show the files that it matches');
  await editor.run('loaderChain.show');
  const view = await editor.view('bundle');
  const row = (name) => view.getByRole('treeitem', { name });
  await row(/^module\.rules\[3\].*2 files/).click();
  await row(/^src\/Counter\.vue/).waitFor();

  await view.getByLabel('Try a path').fill('lib/none.ts');
  await row(/^Matches module\.rules\[2\].*matched …\/lib\/none\.ts/).waitFor();
  await row(/^Does not match module\.rules\[3\]/).waitFor();
  await expectLegible(editor, view, 'rules');
  await view.getByLabel('Try a path').fill('');
  await row(/^module\.rules\[3\]/).waitFor();

  await selectTab(view, 'Loader time');
  await editor.setTheme('light', view);
  await expectLegible(editor, view, 'loader time light');
  await editor.setTheme('dark', view);
  await selectTab(view, 'Rules');
  await view.getByLabel('Filter').fill('price.ts');
  for (const key of ['End', 'Enter']) await view.getByRole('tree').press(key);
  await editor.finished('price.ts');

  await editor.open('webpack.config.js');
  await eventually(async () => (await lenses()).join()).toMatch(/2.files.·.\d/);
});
