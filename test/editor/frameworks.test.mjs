import fs from 'node:fs';
import { beforeAll, expect, onTestFinished, test } from 'vitest';
import { shop } from '../cases/turbopack.mjs';
import { install } from '../matrix/installs.mjs';
import { copyOf, frameworkApp } from '../matrix/matrix.mjs';
import { openWorkbench } from './launch.mjs';
import { eventually, resultPath } from './shared-editor.mjs';
import { button, contentOf, selectStage, stageNames } from './workbench.mjs';

let editor;
beforeAll(async () => {
  ['next', 'rspack'].forEach(install);
  editor = await openWorkbench();
  return editor.close;
});

async function openApp(name, app = frameworkApp(name)) {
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

test('Turbopack: an icon has the step that it ran, also on unsaved text', async () => {
  const app = await openApp('turbopack', copyOf('next', shop));
  const panel = await editor.inspect('lib/dot.svg');
  expect(await panel.locator('header').innerText()).toMatch(/Turbopack 16\./i);

  await selectStage(panel, '@svgr/webpack');
  await eventually(() => contentOf(panel)).toContain('"circle"');
  await editor.remote.call(async ({ Range, WorkspaceEdit, workspace, Uri }, file) => {
    const edit = new WorkspaceEdit();
    edit.replace(Uri.file(file), new Range(0, 0, 1, 0), '<svg><ellipse rx="2" ry="1"/></svg>');
    await workspace.applyEdit(edit);
  }, app.path('lib/dot.svg'));
  await eventually(() => contentOf(panel)).toContain('"ellipse"');
  await editor.finished('dot.svg');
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
