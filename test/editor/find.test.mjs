import { expect, test } from 'vitest';
import { shop } from '../cases/origins.mjs';
import { ownBuild } from '../support/own-build.mjs';
import { expectLegible } from './legible.mjs';
import { eventually, resultPath, sharedEditor } from './shared-editor.mjs';
import { stage } from './workbench.mjs';

const shared = sharedEditor(shop(), { prepare: ({ app }) => ownBuild(app) });

/** A late report of an earlier keystroke can undo the selection, so it is read back after a round trip. */
async function select(editor, text) {
  const selectAndRead = async (
    { commands, window: { activeTextEditor: it }, Selection },
    wanted,
  ) => {
    const start = it.document.getText().indexOf(wanted);
    const [from, to] = [start, start + wanted.length].map((at) => it.document.positionAt(at));
    it.selection = new Selection(from, to);
    await commands.getCommands();
    return it.document.getText(it.selection);
  };
  await eventually(() => editor.remote.call(selectAndRead, text)).toBe(text);
}
const results = (editor) => editor.page.locator('.quick-input-list .monaco-list-row');

async function expectShown(editor, file, step, text) {
  const panel = await editor.finished(file);
  await stage(panel, step).and(panel.locator('[aria-selected=true]')).waitFor();
  await eventually(async () => (await panel.locator('.found').allInnerTexts()).join('')).toBe(text);
  return panel;
}

test('a result opens the step that first has the text, and selects it', async () => {
  const { editor } = shared;
  await editor.start('loaderChain.find');
  await editor.answer('.col-2');
  const result = results(editor).filter({ hasText: 'src/grid.scss:1' });
  await result.getByText('written by sass-loader; ships in main.css').waitFor();
  await editor.page.screenshot({ path: resultPath('find results') });
  await result.click();
  const panel = await expectShown(editor, 'grid.scss', 'sass-loader', '.col-2');
  await expectLegible(editor, panel, 'found text');
});

test('the selection is searched for, in unsaved text too', async () => {
  const { editor } = shared;
  await editor.open('src/cart.js');
  await select(editor, 'never called');
  await editor.start('loaderChain.find');
  await results(editor).getByText('dropped by the bundler').waitFor();
  await editor.page.keyboard.press('Escape');

  await editor.typeAtEnd('console.log(spare());');
  await eventually(async () => (await editor.document()).text).toContain('console.log(spare());');
  await select(editor, 'never called');
  await editor.start('loaderChain.find');
  await results(editor).getByText('in the source; ships in main.js').waitFor();
  await editor.page.keyboard.press('Escape');
});

test('Show Loader Chain in a file that the build wrote starts from the cursor', async () => {
  const { editor } = shared;
  await editor.open('dist/main.js');
  await select(editor, 'NEW_CART');
  await editor.start('loaderChain.show');
  await expectShown(editor, 'cart.js', 'flags.js', 'NEW_CART');
  expect(await editor.toasts.allInnerTexts()).toEqual([expect.stringContaining('an estimate')]);
});
