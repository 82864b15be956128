import { expect, test } from 'vitest';
import { exampleFiles } from '../support/fixture.mjs';
import { expectLegible, expectLegibleInEachTheme } from './legible.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button, contentOf, selectStage, selectTab, THEME_NAMES } from './workbench.mjs';

const MANY = 10_000;
const shared = sharedEditor(
  {
    ...exampleFiles('webpack-app'),
    'src/notes.md': '# Not a script',
    'large/webpack.config.js':
      "module.exports = { module: { loaders: [{ test: /\\.size$/, loader: './size.js' }, { test: /\\.never$/, loader: 'x' }] } };",
    'large/size.js':
      'module.exports = (text) => text.startsWith("line") ? "x = 1;".repeat(170_000) : "let_it_be(1234567);\\n".repeat(250_000);',
    'large/line.size': 'line',
    'large/lines.size': 'many',
    'large/src/index.js': Array.from(
      { length: MANY - 1 },
      (_, n) => `require('./m.js?${n}');`,
    ).join('\n'),
    'large/src/m.js': '',
  },
  // Without the side bar, each of two columns is 400 px wide.
  {
    viewport: { width: 860, height: 800 },
    prepare: ({ editor }) => editor.run('workbench.action.closeSidebar'),
  },
);

test('the main states are legible 400 px wide, in each theme', async () => {
  const { editor } = shared;
  const panel = await editor.inspect('src/styles/card.scss');
  expect(await panel.evaluate(() => innerWidth)).toBeLessThan(410);
  await selectStage(panel, 'postcss-loader');
  for (const theme of THEME_NAMES) {
    await editor.setTheme(theme, panel);
    for (const name of ['Diff', 'Rules', 'Requests', 'What if', 'Output']) {
      await selectTab(panel, name);
      await expectLegible(editor, panel, `${theme} ${name}`);
    }
  }

  await editor.open('src/notes.md');
  await editor.finished('notes.md');
  await editor.run('loaderChain.buildBundle');
  const bundle = await editor.view('bundle');
  await selectTab(bundle, 'Modules');
  await expectLegibleInEachTheme(editor, { finding: panel, bundle });
});

test('with no file, the panel says what to do', async () => {
  await shared.editor.run('loaderChain.show');
  const panel = await shared.editor.view();
  await panel.getByText('Open a file to see its loaders').waitFor();
  await expectLegible(shared.editor, panel, 'empty');
});

test('everything is reached by keyboard', async () => {
  const { editor } = shared;
  const { keyboard } = editor.page;
  const panel = await editor.inspect('src/price.ts');
  await editor.run('workbench.action.focusSecondEditorGroup');
  await panel.waitForFunction(() => document.hasFocus());
  await button(panel, 'Run again').focus();
  const focused = () =>
    panel.evaluate(
      () => document.activeElement.getAttribute('aria-label') ?? document.activeElement.textContent,
    );
  const stops = [];
  while (!stops.includes('Content of the selected step') && stops.length < 30) {
    await keyboard.press('Tab');
    stops.push(await focused());
  }
  expect(stops).toEqual(
    expect.arrayContaining([
      'Pin to this request',
      'webpack.config.js',
      'Steps, in the order that they run',
      'Output',
      'Debug this loader',
      'Copy',
      'module.rules[2]',
      'Content of the selected step',
    ]),
  );

  await panel.getByRole('listbox').focus();
  await keyboard.press('ArrowUp');
  await eventually(() => contentOf(panel)).toContain('export enum Size');
  expect(await focused()).toBe('Steps, in the order that they run');
  await keyboard.press('Tab');
  await keyboard.press('ArrowRight');
  await keyboard.press('ArrowRight');
  await panel.getByText('Module type').waitFor();
});

test.each([
  ['large/lines.size', 'let_it_be'],
  ['large/line.size', 'x = 1;'],
])('the large output of %s is drawn only where it is seen', async (file, start) => {
  const panel = await shared.editor.inspect(file);
  await eventually(() => contentOf(panel)).toContain(start);
  await selectTab(panel, 'Diff');
  await panel.getByText('Too large to compare here').waitFor();
  expect((await contentOf(panel)).length).toBeLessThan(100_000);
  await selectTab(panel, 'Output');
});

test('a bundle of 10,000 modules is drawn only where it is seen, and can be filtered', async () => {
  const { editor } = shared;
  await editor.open('large/src/m.js');
  await editor.run('loaderChain.buildBundle');
  const bundle = await editor.view('bundle');
  await bundle.getByRole('tab', { name: `Modules ${MANY}` }).click();
  await bundle.getByRole('listbox').press('End');
  expect(await bundle.getByRole('option', { selected: true }).getAttribute('aria-posinset')).toBe(
    String(MANY),
  );
  expect(await bundle.getByRole('option').count()).toBeLessThan(100);
  await bundle.getByLabel('Filter').fill('?9876');
  await eventually(() => bundle.getByRole('option').count()).toBe(1);

  await bundle.getByLabel('Filter').fill('');
  await selectTab(bundle, 'Rules');
  await bundle.getByRole('treeitem', { name: /never.*matches no file/ }).click();
  await bundle.getByRole('treeitem', { name: /^webpack\.config\.js/ }).click();
  await editor.activeTab('webpack.config.js').waitFor();
});
