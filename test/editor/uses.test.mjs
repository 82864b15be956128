import { expect, test } from 'vitest';
import { exampleFiles } from '../support/fixture.mjs';
import { eventually, resultPath, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, stage, THEMES } from './workbench.mjs';

const example = exampleFiles('webpack-app');
const asText = (name) => String(example[name]);
const shared = sharedEditor({
  ...example,
  'README.md': '# Coffee counter\n',
  'src/styles/_theme.scss': asText('src/styles/_theme.scss'),
});
const useLine = (panel) => panel.locator('.use').first();

test('no file of the example shows an error', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/index.js');
  const seen = {};
  for (const name of [...Object.keys(example), 'README.md']) {
    await editor.inspect(name);
    seen[name] = await useLine(panel).innerText();
    expect(await panel.locator('.message.error, .finding, [role=alert]').count(), name).toBe(0);
    expect(await editor.page.locator('.squiggly-error, .squiggly-warning').count(), name).toBe(0);
  }
  expect(seen).toMatchObject({
    'src/index.js': 'an entry of the build',
    'src/menu.txt': 'imported by src/index.js:4 as ../loaders/lines.js!./menu.txt',
    'src/styles/_theme.scss': expect.stringContaining('read by the loaders of'),
    'README.md': expect.stringContaining('Nothing was found to import this file'),
  });
  await editor.page.screenshot({ path: resultPath('unused') });
  await editor.command('View: Focus Problems');
  expect(await editor.page.locator('.markers-panel').innerText()).not.toContain('Loader Chain');
  await editor.command('View: Toggle Panel Visibility');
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
  await stage(panel, 'sass-loader').click();
  await editor.typeAtEnd('.typed { top: 0 }');
  await eventually(() => contentOf(panel)).toContain('.typed');
  await editor.page.screenshot({ path: resultPath('partial dark') });

  await panel.getByTitle('Show this chain').click();
  await eventually(() => useLine(panel).innerText()).toContain('Counter.vue');
  await editor.setTheme(...THEMES.light);
  await editor.page.screenshot({ path: resultPath('partial light') });
  await button(panel, 'Run again').waitFor();
});
