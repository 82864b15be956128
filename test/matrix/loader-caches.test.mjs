import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { noTelemetry, run } from '../../scripts/lib/shell.mjs';
import { allTraces } from '../../src/model/trace.ts';
import { manifest, project } from '../support/fixture.mjs';
import { session } from '../support/session.mjs';
import { installed } from './own-installs.mjs';

const VUE_CLI_4 = {
  '@vue/cli-plugin-babel': '4.5.19',
  '@vue/cli-service': '4.5.19',
  'core-js': '3.45.1',
  vue: '2.6.14',
  'vue-template-compiler': '2.6.14',
};
const component = (word) =>
  `<template><p>${word}</p></template>\n<script>export default { name: self?.${word} }</script>`;

function vueApp(more) {
  const files = {
    'package.json': manifest({ build: 'vue-cli-service build' }, { dependencies: VUE_CLI_4 }),
    'babel.config.js': "module.exports = { presets: ['@vue/cli-plugin-babel/preset'] };",
    'src/main.js': 'import App from "./App.vue"; console.log(App);',
    'src/App.vue': component('saved'),
    ...more,
  };
  const app = project(files, { packages: [] });
  // The build writes its cache into node_modules, so that cannot be a link to the shared install.
  const packages = installed('vue-cli-4.5.19', VUE_CLI_4);
  if (spawnSync('cp', ['-al', packages, app.root]).status !== 0) {
    fs.cpSync(packages, app.path('node_modules'), { recursive: true, verbatimSymlinks: true });
  }
  // cache-loader stores nothing for a file that has only just been written.
  for (const name of Object.keys(files)) fs.utimesSync(app.path(name), 1e9, 1e9);
  return app;
}

const outputOf = (trace, loader) =>
  allTraces(trace).flatMap(({ steps, loaders }) =>
    steps.filter((it) => loaders[it.loaderIndex].name === loader).map((it) => it.output.text),
  );

function expectEveryStep(trace, word) {
  expect([trace.error, trace.findings]).toEqual([undefined, []]);
  expect(outputOf(trace, 'babel-loader')).toEqual([expect.stringContaining(`self.${word}`)]);
  expect(outputOf(trace, 'vue-loader/templateLoader')).toEqual([expect.stringContaining(word)]);
  expect(
    allTraces(trace)
      .flatMap(({ notices }) => notices)
      .join(),
  ).not.toContain('a different result');
}

test("Vue CLI 4's cache hides no step, whether it is empty or a build has filled it", async () => {
  const app = vueApp();
  const { inspect } = session(app);
  expectEveryStep(await inspect('./src/App.vue'), 'saved');
  expectEveryStep(await inspect('./src/App.vue'), 'saved');

  const env = { ...noTelemetry, NODE_OPTIONS: '--openssl-legacy-provider' };
  run('npm', ['run', 'build'], { cwd: app.root, env, stdio: 'ignore' });
  expect(fs.readdirSync(app.path('node_modules/.cache/vue-loader'))).not.toEqual([]);
  expectEveryStep(await app.inspect('src/App.vue'), 'saved');
  const overlays = { [app.path('src/App.vue')]: btoa(component('unsaved')) };
  expectEveryStep(await inspect('./src/App.vue', { overlays }), 'unsaved');
});

test('an option that cache-loader rejects still fails', async () => {
  const { error } = await vueApp().inspect('cache-loader?precision=high!./src/main.js');
  expect(error.message).toMatch(/^cache-loader failed: [^]*precision/);
});
