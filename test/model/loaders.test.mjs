import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from 'vitest';
import {
  findLoader,
  hasRole,
  knownFamily,
  knownLoader,
  LOADER_NAMES,
  loaderFor,
  newerOptionPath,
  usualLoaderFor,
} from '../../src/model/loaders.ts';
import { SETTINGS_TOOLS } from '../../src/model/settings.ts';
import { repository } from '../support/project.mjs';

const entries = LOADER_NAMES.map((name) => ({ name, ...knownLoader(name) }));
const require = createRequire(import.meta.url);
const installed = entries.filter(({ name }) =>
  fs.existsSync(path.join(repository, 'node_modules', name)),
);

test('nothing is known of a stranger, whatever its name', () => {
  for (const name of ['my-loader', 'constructor', '__proto__', '', undefined]) {
    expect(knownLoader(name), name).toEqual({});
  }
  expect(hasRole(undefined, 'transpiles')).toBe(false);
});

test('a helper or an alias has its family, but is not that loader', () => {
  for (const name of ['vue-loader/pitcher', 'vue-loader-v16']) {
    expect(knownFamily(name)).toBe(knownLoader('vue-loader'));
    expect(knownLoader(name)).toEqual({});
  }
  for (const name of LOADER_NAMES) expect(knownFamily(name), name).toBe(knownLoader(name));
});

test('advice names the usual loader for a job', () => {
  expect(['injects-css', 'extracts-css', 'exports-text'].map(loaderFor)).toEqual([
    'style-loader',
    'mini-css-extract-plugin',
    'raw-loader',
  ]);
  expect(['scss', 'tsx', 'png'].map(usualLoaderFor)).toEqual([
    'sass-loader',
    'ts-loader',
    undefined,
  ]);
  expect(newerOptionPath(['sassOptions', 'includePaths'])).toEqual(['sassOptions', 'loadPaths']);
  expect(newerOptionPath(['lessOptions', 'includePaths'])).toBeUndefined();
});

test('the entries fit together', () => {
  const extensions = entries.flatMap((it) => it.extensions ?? []);
  expect(extensions).toEqual([...new Set(extensions)]);
  for (const { name, gives = 'JavaScript' } of entries) {
    const next = findLoader((it) => it.takes === gives && it.gives === 'JavaScript');
    expect(next, `a loader to follow ${name}`).toBeDefined();
  }
  for (const { compiler } of entries.filter((it) => it.settingsFile)) {
    expect(SETTINGS_TOOLS.map(({ name }) => name)).toContain(compiler);
  }
});

test('the entries agree with the installed packages', () => {
  expect(installed.length).toBeGreaterThan(10);
  for (const { name, needs = [] } of installed) {
    const manifest = fs.readFileSync(path.join(repository, 'node_modules', name, 'package.json'));
    const peers = Object.keys(JSON.parse(manifest).peerDependencies ?? {});
    expect(peers, name).toEqual(expect.arrayContaining(needs));
  }
  for (const { name, plugin } of installed.filter((it) => it.plugin)) {
    expect((plugin.isNamedExport ? require(name)[plugin.name] : require(name)).name).toMatch(
      /Plugin/,
    );
  }
});
