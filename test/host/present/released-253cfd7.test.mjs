// The extension of commit 253cfd7 wrote these samples, in the real editor. Only their layout and the
// project's folder differ: it is /shop here, and the kept run has the name that goes with that.
import fs from 'node:fs';
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { keptRunFile } from '../../../src/extension/panel/kept-run.ts';
import { defaultBuildConfig } from '../../../src/host/inspect/plan.ts';
import { compareRuns } from '../../../src/host/present/comparison.ts';
import { toMarkdown } from '../../../src/host/present/markdown.ts';
import { resultView } from '../../../src/host/present/result-view.ts';
import { readSavedTrace } from '../../../src/host/present/saved-trace.ts';
import { readStoredChoices, readStoredPanel } from '../../../src/host/present/stored.ts';
import { TraceCursor } from '../../../src/host/present/trace-cursor.ts';
import { WhatIf } from '../../../src/host/present/what-if.ts';
import { discover } from '../../../src/host/project/discover.ts';
import { manifest, project } from '../../support/fixture.mjs';

const samples = fileURLToPath(new URL('released-253cfd7', import.meta.url));
const readJson = (file) => JSON.parse(fs.readFileSync(file, 'utf8'));
const state = readJson(path.join(samples, 'workspace-state.json'));
const exportFile = path.join(samples, 'export.json');
const keptFile = keptRunFile(samples, state['loaderChain.panel'].target);
const viewOf = (trace, place) => resultView(new TraceCursor(trace, place), new WhatIf(), undefined);

test('an exported trace opens with every field, and shows its finding', () => {
  const trace = readSavedTrace(exportFile);
  expect(trace).toMatchObject(readJson(exportFile));
  const { findings, selected } = viewOf(trace, { focus: [] });
  expect(findings).toMatchObject([
    { code: 'wrong-input', trialNote: expect.stringContaining('was tried, but') },
  ]);
  expect(selected.name).toBe('postcss-loader');
  expect(toMarkdown(trace)).toContain('.card { user-select: none }');
});

test('a kept run is found under its name, opens with every field, and can be compared', () => {
  const kept = readSavedTrace(keptFile);
  expect(kept).toMatchObject(readJson(keptFile));
  const { pairs, first } = compareRuns(kept, readSavedTrace(keptFile), 'the kept run');
  expect(pairs.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['Source', 'postcss-loader', 'css-loader']),
  );
  expect(first).toBeUndefined();
});

test('the stored panel comes back pinned, on the step that was selected', () => {
  const { target, pinned, place } = readStoredPanel(state['loaderChain.panel']);
  expect({ target, pinned }).toEqual({ target: state['loaderChain.panel'].target, pinned: true });
  expect(viewOf(readSavedTrace(keptFile), place).selected.name).toBe('postcss-loader');
});

test('the stored choice of build and mode still applies', () => {
  const scripts = { build: 'webpack -c broken.config.js', dev: 'webpack -c webpack.config.js' };
  const files = {
    'package.json': manifest(scripts),
    'broken.config.js': '',
    'webpack.config.js': '',
  };
  const { root } = project(files, { folder: 'shop' });
  const choice = readStoredChoices(state['loaderChain.choices']).projects['/shop'];
  expect(choice.mode).toBe('development');
  expect(defaultBuildConfig(discover({ folder: root, roots: [root] }, choice)).build.script).toBe(
    'dev',
  );
});
