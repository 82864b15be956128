import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, beforeEach, expect } from 'vitest';
import { createProject, repository, writeFiles } from '../support/project.mjs';
import { openWorkbench } from './workbench.mjs';

/** One editor for all the scenarios of a file. Each starts with no tabs, and the files as given. */
export function sharedEditor(files, options = {}) {
  const shared = {};
  beforeAll(async () => {
    shared.app = createProject(files, options);
    shared.editor = await openWorkbench(shared.app.root, options);
  });
  beforeEach(async ({ onTestFailed, task }) => {
    onTestFailed(() => shared.editor.page.screenshot({ path: resultPath(`failed ${task.name}`) }));
    await shared.editor.reset();
    const isChanged = ([name, content]) =>
      typeof content === 'string' &&
      (!fs.existsSync(shared.app.path(name)) || shared.app.read(name) !== content);
    writeFiles(shared.app.root, Object.fromEntries(Object.entries(files).filter(isChanged)));
  });
  afterAll(async () => {
    await shared.editor?.close();
    shared.app?.remove();
  });
  return shared;
}

export const resultPath = (name) =>
  path.join(repository, 'test-results', `${name.replace(/\W+/g, '-')}.png`);
export const eventually = (read) => expect.poll(read, { timeout: 45_000, interval: 100 });
