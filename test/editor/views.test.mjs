import fs from 'node:fs';
import { expect, test } from 'vitest';
import { exampleFiles } from '../support/fixture.mjs';
import { expectLegible, expectLegibleInEachTheme } from './legible.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, selectStage, selectTab, stage, stageNames } from './workbench.mjs';

const files = exampleFiles('webpack-app');
const released = fs.readFileSync(
  new URL('../host/present/released-trace.json', import.meta.url),
  'utf8',
);
const configText = String(files['webpack.config.js'])
  .replace('/\\.js$/', '/\\.jsx?$/')
  .replace("['@babel/preset-env']", "['@babel/preset-env', '@babel/preset-react']");
const shared = sharedEditor(
  {
    ...files,
    'webpack.config.js': configText,
    'src/index.js': `${files['src/index.js']}import './Price.jsx';\n`,
    'src/Price.jsx':
      'export function Price({ cup }) {\n  const cents = cup?.cents ?? 0;\n\n  return <b className="price">{cents / 100}</b>;\n}\n',
    'report.json': released.replace('"notices": []', '"notices": ["<img src=x onerror=alert(1)>"]'),
  },
  // Without the side bar, each of two columns is 500 px wide.
  {
    viewport: { width: 1060, height: 800 },
    prepare: ({ editor }) => editor.run('workbench.action.closeSidebar'),
  },
);

const selected = (panel) => panel.locator('.stage[aria-selected=true] .name').innerText();

test('a Sass file opens on the CSS that ships, and an image on its asset', async () => {
  const panel = await shared.editor.inspect('src/styles/card.scss');
  expect([await selected(panel), await contentOf(panel)]).toEqual([
    'Ships',
    expect.stringMatching(/^\.card \{[^]*url\(\w{20}\.png\)/),
  ]);
  await expectLegible(shared.editor, panel, 'first view sass');

  await shared.editor.open('src/images/cup.png');
  await shared.editor.finished('cup.png');
  expect(await selected(panel)).toBe('Ships');
  await panel.getByAltText('The image at this step').waitFor();
  await expectLegible(shared.editor, panel, 'first view image');
});

test("a Vue component's blocks are branches, which unfold when they are selected", async () => {
  const panel = await shared.editor.inspect('src/Counter.vue');
  await expectLegible(shared.editor, panel, 'first view vue');
  await stage(panel, 'style').click();
  await eventually(() => contentOf(panel)).toMatch(/^\s*@use/);
  await selectStage(panel, 'sass-loader');
  await eventually(() => contentOf(panel)).toContain('padding: 8px');
  await expectLegibleInEachTheme(shared.editor, { branch: panel });
});

test('a Babel step opens into its plugins, which the gutter then names', async () => {
  const panel = await shared.editor.inspect('src/Price.jsx');
  await expectLegible(shared.editor, panel, 'first view jsx');
  await stage(panel, "Babel's plugins").click();
  await stage(panel, "Babel's plugins")
    .getByText(/5 of \d+ changed the file/)
    .waitFor();
  await panel.locator('.blame').getByText('react-jsx').last().waitFor();
  await panel
    .getByText(/Browser targets: chrome 80, safari 12\. Babel really interleaves/)
    .waitFor();
  await expectLegibleInEachTheme(shared.editor, { inside: panel });

  await selectStage(panel, 'transform-react-jsx');
  await selectTab(panel, 'Diff');
  await eventually(() => panel.locator('.cm-changedLine').first().innerText()).toContain(
    'React.createElement',
  );
  await stage(panel, "Babel's plugins").click();
  await eventually(() => stageNames(panel)).not.toContain('transform-react-jsx');
});

test('a run is compared with a kept one, and with another mode', async () => {
  const { editor, app } = shared;
  const panel = await shared.editor.inspect('src/styles/card.scss');
  await button(panel, 'Compare with another run').click();
  await editor.pick('Keep this run');
  await panel.getByText('This run is kept.').waitFor();
  app.write({ 'webpack.config.js': configText.replace("['autoprefixer']", '[]') });
  await eventually(() => contentOf(panel)).not.toContain('-webkit');

  await button(panel, 'Compare with another run').click();
  await editor.pick('the kept run');
  await panel.getByText('The content first differs at postcss-loader.').waitFor();
  expect(await selected(panel)).toBe('postcss-loader');
  // Without autoprefixer, the file with the browser targets is not read.
  expect(await stage(panel, 'postcss-loader').locator('.badge').allInnerTexts()).toEqual([
    'options',
    'settings',
    'output',
  ]);
  await panel
    .locator('.cm-deletedChunk')
    .getByText(/webkit/)
    .first()
    .waitFor();
  await expectLegibleInEachTheme(shared.editor, { compare: panel });

  await editor.open('src/Counter.vue');
  await editor.finished('Counter.vue');
  await button(panel, 'Compare with another run').click();
  await editor.pick('mode production');
  await stage(panel, 'template').getByText('only in mode development').waitFor();
  await button(panel, 'Stop comparing').click();
  await panel.locator('.compared').waitFor({ state: 'detached' });
});

test('a saved trace opens read-only, its text as text, with no way into the project', async () => {
  const { editor } = shared;
  await editor.open('report.json');
  await editor.run('loaderChain.openTrace');
  const panel = await editor.finished('greeting.txt');
  await selectStage(panel, 'shout.js');
  await eventually(() => contentOf(panel)).toContain('HELLO, LOADERS!!!');
  await panel.getByText('<img src=x onerror=alert(1)>').waitFor();
  await panel.locator('.loader-facts summary').click();
  expect(await panel.locator('button.link, header button').allInnerTexts()).toEqual([]);
  await expectLegibleInEachTheme(shared.editor, { saved: panel });
});

test('where the active file is no trace, one is asked for, and another kind of file is refused', async () => {
  const { editor } = shared;
  await editor.open('tsconfig.json');
  await editor.start('loaderChain.openTrace');
  await editor.chooseFile('tsconfig.json');
  await editor.toasts.getByText(/tsconfig\.json cannot be opened as a trace/).waitFor();

  await editor.start('loaderChain.openTrace');
  await editor.chooseFile('report.json');
  expect(await stageNames(await editor.finished('greeting.txt'))).toContain('shout.js');
});
