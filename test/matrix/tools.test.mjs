import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { cleanEnv } from '../../scripts/lib/shell.mjs';
import { names, PNG } from '../support/fixture.mjs';
import { allTraces } from '../support/oracle.mjs';
import { expectBuilt, expectOwnFiles, leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { session } from '../support/session.mjs';
import { copyOf } from './matrix.mjs';

const withScripts = (app, fields) =>
  app.write({
    'package.json': JSON.stringify({ ...JSON.parse(app.read('package.json')), ...fields }),
  });

/** Runs inspections in one warm worker, which must leave no trace. */
async function inspectAll(app, files, { choices, job } = {}) {
  const { inspect, dispatcher } = session(app, choices);
  const traces = await leavingNoTrace(app, async () => {
    const all = [];
    for (const file of files) all.push(await inspect(app.path(file), job));
    return all;
  });
  await dispatcher.dispose();
  return traces;
}

/** Inspections agree with the tool's own build, and so does Build Bundle unless `build` is another. */
async function expectAgreement(app, files, { job, build = alsoBuildingBundle } = {}) {
  const traces = await inspectAll(app, files, { job });
  const own = await build(app);
  for (const trace of traces) expectBuilt(trace, own);
  return traces;
}

const alsoBuildingBundle = async (app) => (await expectOwnFiles(app)).own;
const inDevelopment = { choices: { mode: 'development' } };

const STAMP = {
  'stamp.js':
    'module.exports = function (text) { return text.replace("STAMP", this.getOptions().text) };',
};
const STAMP_RULE =
  "{ test: /Card\\.jsx$/, enforce: 'pre', loader: __dirname + '/stamp.js', options: { text: 'stamped' } }";
const CARD = {
  ...STAMP,
  'public/index.html': '<div id="root"></div>',
  'public/robots.txt': 'User-agent: *',
  'build/old.js': 'the last build',
  'src/index.js': 'import { Card } from "./Card"; console.log(<Card />);',
  'src/Card.jsx':
    'import "./card.css"; export const Card = ({ title }) => <p>{title ?? "STAMP"}</p>;',
  'src/card.css': '.card { user-select: none }',
};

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

  const [development, refreshed] = await inspectAll(
    app,
    ['src/a.css', 'src/index.js'],
    inDevelopment,
  );
  expect([names(development)[0], development.findings, development.setup.nodeEnv]).toEqual([
    'style-loader',
    [],
    'development',
  ]);
  expect([refreshed.loaders[0].origin, refreshed.findings]).toEqual(['plugin', []]);

  const files = ['src/index.js', 'src/a.css', 'src/dot.png'];
  const [script, css] = await expectAgreement(app, files, { job: { bundle: true } });
  expect([names(script), script.setup.mode]).toEqual([
    ['babel-loader', 'source-map-loader'],
    'production',
  ]);
  expect(script.bundled.text).toContain('"from-env"');
  expect(names(css)[0]).toBe('mini-css-extract-plugin');
  expect(css.children[0].result.text).toContain('-webkit-user-select');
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
    scripts: { serve: 'vue-cli-service serve', build: 'vue-cli-service build' },
  });

  expect((await leavingNoTrace(app, () => app.resolve('src/note.txt'))).moduleType).toBe(
    'asset/source',
  );
  const [development] = await inspectAll(app, ['src/App.vue'], inDevelopment);
  // For an old browser it builds twice: once more for current ones, in a process of its own.
  withScripts(app, { browserslist: ['safari 9'] });
  const [production] = await inspectAll(app, ['src/App.vue']);
  for (const [mode, trace] of Object.entries({ production, development })) {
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

  const modern = await app.inspect('src/App.vue', '--build', 'build@2');
  // The hash of the modern script can differ from one build to the next, and the page names it.
  const { report, own } = await expectOwnFiles(app, [], '', /app\.\w+\.js|index\.html/);
  for (const trace of [production, modern]) expectBuilt(trace, own);
  expect(report.assets.filter(({ name }) => /^js.app.*js$/.test(name))).toHaveLength(2);
});

test.each([
  [
    'craco',
    'craco.config.js',
    `module.exports = { webpack: { configure(config) {\nconfig.module.rules.push(${STAMP_RULE}); return config } } };`,
  ],
  [
    'react-app-rewired',
    'config-overrides.js',
    `module.exports = (config) => {\nconfig.module.rules.push(${STAMP_RULE}); return config };`,
  ],
])('%s', async (program, file, text) => {
  const app = copyOf('react-scripts', { ...CARD, [file]: text });
  withScripts(app, { browserslist: ['safari 12'], scripts: { build: `${program} build` } });
  // Both wrap one script, so Build Bundle is compared under one of them.
  const build = program === 'craco' ? alsoBuildingBundle : ownBuild;
  const [trace] = await expectAgreement(app, ['src/Card.jsx', 'src/card.css'], { build });
  expect(trace.result.text).toContain('stamped');
  expect(trace.notices).toEqual([]);
  expect(trace.details.find(({ kind }) => kind === 'held-back').text).toMatch(
    /build.robots.txt.*deleting build.old.js/,
  );
  const rule = trace.rules.find(({ path }) => path === trace.loaders.at(-1).rule);
  expect(rule.location).toMatchObject({ file: app.path(file), line: 2 });
});

test('Create React App, ejected', async () => {
  const app = copyOf('react-scripts', CARD);
  withScripts(app, { browserslist: ['safari 12'], scripts: { build: 'react-scripts build' } });
  // All that it would install is there already.
  const env = {
    ...cleanEnv,
    npm_config_dry_run: 'true',
    npm_config_offline: 'true',
    npm_config_audit: 'false',
  };
  execFileSync('node_modules/.bin/react-scripts', ['eject'], {
    cwd: app.root,
    env,
    input: 'y\n',
    stdio: 'pipe',
  });
  const [trace] = await expectAgreement(app, ['src/Card.jsx'], { build: ownBuild });
  expect(trace.setup).toMatchObject({
    command: 'node scripts/build.js',
    config: app.path('config/webpack.config.js'),
  });
});

const SHEET = '.card { user-select: none; .title { color: #ff0000 } }';

test.each([
  [
    'encore',
    'encore production --progress',
    {
      'webpack.config.js': `module.exports = require('@symfony/webpack-encore')
        .setOutputPath('public/build').setPublicPath('/build').addEntry('app', './src/index.js')
        .disableSingleRuntimeChunk().cleanupOutputBeforeBuild().getWebpackConfig();`,
      'public/build/old.js': '',
    },
    'css',
  ],
  [
    'mix',
    'mix --production',
    {
      'webpack.mix.js':
        "require('laravel-mix').disableNotifications().setPublicPath('public').js('src/index.js', 'js');",
    },
    'css',
  ],
  ['wp-scripts', 'wp-scripts build', { 'build/old.js': '' }, 'scss'],
])('%s', async (name, build, files, extension) => {
  const sheet = `src/style.${extension}`;
  const app = copyOf(name, {
    ...files,
    'src/index.js': `import './style.${extension}'; console.log(window.a?.b);`,
    [sheet]: SHEET,
  });
  withScripts(app, { scripts: { build } });
  const [script, style] = await expectAgreement(app, ['src/index.js', sheet]);
  expect([names(script), script.setup.mode]).toEqual([['babel-loader'], 'production']);
  expect(names(style)).toContain('css-loader');
  const development = await leavingNoTrace(app, () => app.inspect(sheet, '--mode', 'development'));
  expect([development.error, development.setup.mode]).toEqual([undefined, 'development']);
});
