import fs from 'node:fs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { install } from '../matrix/installs.mjs';
import { frameworkApp } from '../matrix/matrix.mjs';
import { openWorkbench } from './launch.mjs';
import { eventually, resultPath } from './shared-editor.mjs';
import { button, contentOf, selectStage, stageNames } from './workbench.mjs';

let editor;
beforeAll(async () => {
  ['next', 'rspack'].forEach(install);
  editor = await openWorkbench();
  return editor.close;
});

async function openApp(name) {
  const app = frameworkApp(name);
  await editor.openFolder(app.root);
  onTestFinished(async () => {
    await editor.page.screenshot({ path: resultPath(name) });
    await editor.reset();
  });
  return app;
}

test('Next.js: a component has a use for each layer, runs on unsaved text, and leaves no .next', async () => {
  const app = await openApp('next');
  const panel = await editor.inspect('components/Card.jsx');
  expect(await stageNames(panel)).toEqual(
    expect.arrayContaining(['stamp-loader.js', 'next-swc-loader']),
  );
  const header = await panel.locator('header').innerText();
  for (const role of ['server component', 'server rendering', 'browser'])
    expect(header).toContain(role);

  await selectStage(panel, 'stamp-loader.js');
  await editor.typeAtEnd("export const typed = '__STAMP__';");
  await eventually(() => contentOf(panel)).toContain("typed = 'stamped'");
  await editor.finished('Card.jsx');
  expect(fs.existsSync(app.path('.next'))).toBe(false);
});

test('Rspack: a builtin is a step with its output, and says why it cannot be debugged', async () => {
  await openApp('rspack');
  const panel = await editor.inspect('src/label.ts');
  expect(await panel.locator('header').innerText()).toMatch(/Rspack 2\./i);

  await selectStage(panel, 'builtin:swc-loader');
  await editor.typeAtEnd('export const typed: number = 1;');
  await eventually(() => contentOf(panel)).toContain('export var typed = 1;');
  await editor.finished('label.ts');

  expect(await button(panel, 'Debug this loader').isDisabled()).toBe(true);
  await panel.getByText(/native code, so it cannot be debugged/).waitFor();
});
