import { spawn } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { config } from '../support/fixture.mjs';
import { runsEveryCase } from '../support/sampled.mjs';
import { eventually, sharedEditor } from './shared-editor.mjs';
import { button } from './workbench.mjs';

/** Each round applies two fixes. */
const ROUNDS = runsEveryCase ? 15 : 1;
const configWith = (script, sheet) =>
  config(`\n  { test: /\\.js$/, loader: '${script}' },\n  { test: /\\.css$/, use: [${sheet}] },\n`);
const BROKEN = configWith('babel-loder', "'css-loader', 'style-loader'");
const HALF_FIXED = configWith('babel-loader', "'css-loader', 'style-loader'");
const FIXED = configWith('babel-loader', "'style-loader', 'css-loader'");

const shared = sharedEditor({
  'webpack.config.js': BROKEN,
  'src/index.js': "import './a.css';\n",
  'src/a.css': 'a { top: 0 }',
});

let spinners = [];
beforeAll(() => {
  spinners = Array.from({ length: availableParallelism() }, () =>
    spawn(process.execPath, ['-e', 'for (;;);']),
  );
});
afterAll(() => spinners.forEach((it) => it.kill()));

const rounds = ['afterDelay', 'off'].flatMap((autoSave) =>
  Array.from({ length: ROUNDS }, (_, index) => [autoSave, index + 1]),
);

test.each(rounds)(
  'with every core busy and Auto Save %s, two fixes and their Undo: %i',
  async (autoSave) => {
    const { editor, app } = shared;
    const saved = () => app.read('webpack.config.js');
    await editor.configure('files.autoSave', autoSave);
    await editor.run('loaderChain.checkProject');
    for (const after of [HALF_FIXED, FIXED]) {
      // While the fix before is being checked, the button is disabled, and the click waits.
      await button(await editor.view('bundle'), 'Apply Fix').click();
      await eventually(saved).toBe(after);
      await editor.showTab('Check', after === FIXED ? 'current' : 'failed');
    }
    await editor.open('webpack.config.js');
    for (const after of [HALF_FIXED, BROKEN]) {
      await editor.focusEditor();
      await editor.page.keyboard.press('ControlOrMeta+z');
      await eventually(saved).toBe(after);
    }
    expect(await editor.toasts.locator('.codicon-error').count()).toBe(0);
  },
);
