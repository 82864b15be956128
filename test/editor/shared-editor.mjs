import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { createProject, repository, writeFiles } from '../support/project.mjs';
import { openWorkbench } from './launch.mjs';
import { PATIENCE_MS } from './workbench.mjs';

/** One window for all the scenarios of a file. Each starts with no tabs, and the files as given. */
export function sharedEditor(files, options = {}) {
  const shared = {};
  beforeAll(async () => {
    shared.app = createProject(files, options);
    shared.editor = await openWorkbench(shared.app.root, options);
    await options.prepare?.(shared);
    await shared.editor.catchUpWithDisk();
  });
  beforeEach(async ({ onTestFailed, task }) => {
    const { app, editor } = shared;
    onTestFailed(async () => {
      console.error('Notifications at the failure:', await editor.toasts.allInnerTexts());
      await editor.page.screenshot({ path: resultPath(`failed ${task.name}`) });
    });
    await editor.reset();
    const changed = Object.entries(files).filter(
      ([name, content]) => !fs.readFileSync(app.path(name)).equals(Buffer.from(content)),
    );
    if (changed.length === 0) return;
    writeFiles(app.root, Object.fromEntries(changed));
    await editor.catchUpWithDisk();
  });
  afterAll(async () => {
    await shared.editor?.close();
    shared.app?.remove();
  });
  return shared;
}

/** The same files, in a subfolder. */
export const within = (folder, files) =>
  Object.fromEntries(Object.entries(files).map(([name, it]) => [`${folder}/${name}`, it]));
export const resultPath = (name) =>
  path.join(repository, 'test-results', `${name.replace(/\W+/g, '-')}.png`);
export const eventually = (read) => expect.poll(read, { timeout: PATIENCE_MS, interval: 100 });
