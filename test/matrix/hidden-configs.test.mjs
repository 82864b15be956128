import fs from 'node:fs';
import { expect, test } from 'vitest';
import { names, PNG } from '../support/fixture.mjs';
import { allTraces, snapshot } from '../support/oracle.mjs';
import { runNode } from '../support/project.mjs';
import { copyOf } from './matrix.mjs';

const withScripts = (app, fields) =>
  app.write({
    'package.json': JSON.stringify({ ...JSON.parse(app.read('package.json')), ...fields }),
  });

async function expectNoTrace(app, inspections) {
  const before = fs.readdirSync(app.root);
  await inspections();
  expect(fs.readdirSync(app.root)).toEqual(before);
  expect(fs.existsSync(app.path('node_modules/.cache'))).toBe(false);
}

async function expectOwnBuild(app, command, folder) {
  const own = await runNode(command, { cwd: app.root });
  expect(own.code, own.stdout + own.stderr).toBe(0);
  const expected = snapshot(app.path(folder));
  for (const stale of [folder, 'node_modules/.cache'])
    fs.rmSync(app.path(stale), { recursive: true, force: true });
  expect((await app.build()).error).toBeUndefined();
  expect(snapshot(app.path(folder))).toEqual(expected);
}

test('Create React App', async () => {
  const app = copyOf('react-scripts', {
    '.env': 'REACT_APP_WORD=from-env',
    'public/index.html': '<div id="root"></div>',
    'src/index.js':
      'import "./a.css"; import logo from "./dot.png"; console.log(<img alt="" src={logo} />, process.env.REACT_APP_WORD);',
    'src/a.css': '.a { user-select: none }',
    'src/dot.png': PNG,
  });
  withScripts(app, {
    browserslist: ['safari 12'],
    scripts: { start: 'react-scripts start', build: 'react-scripts build' },
  });

  await expectNoTrace(app, async () => {
    const script = await app.inspect('src/index.js', '--bundle');
    expect([names(script), script.findings, script.setup.mode]).toEqual([
      ['babel-loader', 'source-map-loader'],
      [],
      'production',
    ]);
    expect(script.bundled.text).toContain('"from-env"');
    const css = await app.inspect('src/a.css');
    expect([css.error, css.findings, names(css)[0]]).toEqual([
      undefined,
      [],
      'mini-css-extract-plugin',
    ]);
    expect(css.children[0].result.text).toContain('-webkit-user-select');

    const development = await app.inspect('src/a.css', '--mode', 'development');
    expect([names(development)[0], development.findings, development.setup.nodeEnv]).toEqual([
      'style-loader',
      [],
      'development',
    ]);
    const refreshed = await app.inspect('src/index.js', '--mode', 'development');
    expect([refreshed.loaders[0].origin, refreshed.findings]).toEqual(['plugin', []]);
  });
  await expectOwnBuild(app, ['node_modules/react-scripts/bin/react-scripts.js', 'build'], 'build');
});

test('Vue CLI', async () => {
  const app = copyOf('vue-cli', {
    'vue.config.js':
      "module.exports = { chainWebpack: (config) => config.module.rule('note').test(/\\.txt$/).type('asset/source') };",
    'babel.config.js': "module.exports = { presets: ['@vue/cli-plugin-babel/preset'] };",
    'src/main.js':
      'import { createApp } from "vue"; import App from "./App.vue"; createApp(App).mount("#app");',
    'src/App.vue':
      '<template><p>{{ a?.b }}</p></template>\n<script>export default { props: ["a"] }</script>\n<style scoped>p { user-select: none }</style>',
    'src/note.txt': '',
  });
  withScripts(app, {
    name: 'app',
    browserslist: ['safari 12'],
    scripts: { serve: 'vue-cli-service serve', build: 'vue-cli-service build --no-module' },
  });

  await expectNoTrace(app, async () => {
    for (const mode of ['production', 'development']) {
      const trace = await app.inspect('src/App.vue', '--mode', mode);
      expect([trace.error, trace.findings, trace.setup.mode, trace.children.length]).toEqual([
        undefined,
        [],
        mode,
        3,
      ]);
      expect(
        allTraces(trace)
          .flatMap(({ result }) => result.text)
          .join(),
      ).toContain('-webkit-user-select');
    }
    expect((await app.resolve('src/note.txt')).moduleType).toBe('asset/source');
  });
  await expectOwnBuild(
    app,
    ['node_modules/@vue/cli-service/bin/vue-cli-service.js', 'build', '--no-module'],
    'dist',
  );
});
