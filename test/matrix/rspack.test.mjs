import fs from 'node:fs';
import path from 'node:path';
import { describe, expect, test } from 'vitest';
import { expectAgreement } from '../support/agreement.mjs';
import { names, PNG } from '../support/fixture.mjs';
import { expectOwnFiles, leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { repository } from '../support/project.mjs';
import { sampled } from '../support/sampled.mjs';
import { session } from '../support/session.mjs';
import { frameworkApp } from './matrix.mjs';

const nodeOptions = `--require ${JSON.stringify(path.join(repository, 'test/support/record-rspack.cjs'))}`;
const unsaved = (app, name, text) => ({
  overlays: { [app.path(name)]: Buffer.from(text).toString('base64') },
});
const outputs = ({ steps }) => steps.map(({ output }) => output?.text);
const edit = (app, name, from, to) => app.write({ [name]: app.read(name).replace(from, to) });
const addRules = (app, rules) => edit(app, 'rspack.config.js', '    ],\n', `${rules}\n    ],\n`);

/** One file for each way in which a build reaches one. */
const REACHED = {
  'src/index.ts': [
    "import './card.scss'; import './native.scss'; import './view.twice';",
    "import { label } from './label'; import raw from './note.txt?raw'; import './layered.js';",
    "console.log(label(1), raw, require('./note.txt'), new URL('./note.txt', import.meta.url));",
    "import('./pages/' + location.hash + '.ts');",
  ].join('\n'),
  'src/layered.js': "import { label } from './label'; console.log(label);",
  'src/pages/home.ts': 'export const home: string = "__STAMP__";',
  'src/note.txt': 'a __STAMP__',
  'src/card.scss': '@use "gap"; .card { padding: gap.$gap; background: url(./dot.png) }',
  'src/_gap.scss': '$gap: 4px;',
  'src/native.scss': '@import url(./base.css); .native { background: url(./tile.png) }',
  'src/base.css': 'html { margin: 0 }',
  'src/dot.png': PNG,
  'src/tile.png': PNG,
  'src/unused.ts': 'export {};',
};
const stamp = (text) => `loader: './stamp-loader.js', options: { text: '${text}' }`;
const RULES = `
  { test: /\\.txt$/, oneOf: [
    { resourceQuery: /raw/, type: 'asset/source' },
    { dependency: 'commonjs', issuer: /index/, type: 'asset/source', ${stamp('required')} },
    { dependency: 'url', ${stamp('linked')} },
  ] },
  { test: /layered/, layer: 'other' },
  { test: /label/, issuerLayer: 'other', enforce: 'pre', ${stamp('layered')} },
  { test: /\\.png$/, type: 'asset/resource' },
  { test: /\\.css$/, type: 'css' },
  { test: /\\.never$/, type: 'asset' },`;

sampled(2, describe).each([
  ['rspack', 'cache'],
  ['rspack1', 'experiments.cache'],
])('%s', (name, cacheOption) => {
  test('agrees with its own build on every use of every file', async () => {
    const app = frameworkApp(name, REACHED);
    addRules(app, RULES);
    const cache = `module.exports.cache = true; module.exports.${cacheOption} = { type: 'persistent' };`;
    app.write({ 'rspack.config.js': app.read('rspack.config.js') + cache });
    const traces = await expectAgreement(app, { nodeOptions, comparesRules: true });

    const [entry] = traces['src/index.ts'];
    expect([entry.error, entry.engine.name, entry.uses[0].kind]).toEqual([
      undefined,
      'rspack',
      'entry',
    ]);
    expect(entry.engine.version).toBe(
      JSON.parse(app.read('node_modules/@rspack/core/package.json')).version,
    );
    expect(entry.rules.find((it) => it.path === 'module.rules[0]')).toMatchObject({
      matched: true,
      location: { file: app.path('rspack.config.js'), line: 10 + (name === 'rspack1') },
    });
    expect(traces['src/note.txt'].map((it) => it.result.text).sort()).toEqual([
      'a __STAMP__',
      'a linked',
      'a required',
    ]);
    expect(traces['src/label.ts'][0].uses.map((it) => it.layer).sort()).toEqual([
      'other',
      undefined,
    ]);
    expect(traces['src/_gap.scss'][0].uses[0].kind).toBe('read-by-loader');
    expect(traces['src/unused.ts'][0].uses).toEqual([]);

    const [inner] = traces['src/card.scss'][0].children;
    expect([inner.via, inner.children.map((it) => it.via)]).toEqual(['pitch', ['url']]);
    expect(traces['src/native.scss'][0].children.map((it) => it.via)).toEqual(['import', 'url']);
    // The first builtin keeps the optional chain, and the second lowers it.
    const [first, second] = outputs(traces['src/view.twice.js'][0]);
    expect(first).toMatch(/createElement.*a\?\.b/);
    expect(second).toContain('void 0');
  });

  test('runs again on unsaved text, and fails where the build fails', async () => {
    const app = frameworkApp(name, {
      'src/card.scss': '@use "gap";',
      'src/_gap.scss': 'a { top: 1px }',
    });
    const { inspect, resolve } = session(app);
    const run = (file, text, changed = file) =>
      inspect(app.path(file), unsaved(app, changed, text));
    await leavingNoTrace(app, async () => {
      const resolved = await resolve(app.path('src/label.ts'));
      expect([names(resolved), resolved.steps, resolved.error]).toEqual([
        ['tail-loader.js', 'builtin:swc-loader', 'stamp-loader.js'],
        [],
        undefined,
      ]);
      for (const size of ['2px', '3px']) {
        const sheet = await run('src/card.scss', `a { top: ${size} }`, 'src/_gap.scss');
        expect(sheet.children[0].result.text).toContain(size);
        const script = await run('src/view.twice.js', `export const view = '${size}';`);
        expect(outputs(script)).toEqual(Array(2).fill(expect.stringContaining(size)));
      }

      const broken = await run('src/view.twice.js', '\nlet = = 3');
      expect(broken.steps.map((it) => [it.loaderIndex, it.status])).toEqual([[1, 'error']]);
      expect(broken.error).toMatchObject({ kind: 'loader', location: { line: 2 } });
      const sass = await run('src/card.scss', 'a { top: $none }');
      expect(sass.error.message).toMatch(/^sass-loader failed: Undefined variable/);
      const lost = await run('src/label.ts', "\nimport './nowhere';");
      expect(lost.error).toMatchObject({ kind: 'import', location: { line: 2 } });
      const optional = await run('src/label.ts', "try { require('./nowhere') } catch {}");
      expect(optional.error).toBeUndefined();
      const noLoader = await inspect('absent-loader!./src/label.ts');
      expect([noLoader.error.kind, noLoader.findings.length]).toEqual(['loader-not-found', 1]);
      const unparsed = await inspect('!!./src/card.scss');
      expect(unparsed.error.kind).toBe('parse');
    });
    app.write({ 'src/_gap.scss': 'a { top: 9px }' });
    expect((await inspect(app.path('src/card.scss'))).children[0].result.text).toContain('9px');

    const label = async () => inspect(app.path('src/label.ts'));
    app.write({ 'src/label.ts': "import './late'; export const label = () => '__STAMP__';" });
    expect((await label()).error.kind).toBe('import');
    app.write({ 'src/late.ts': '' });
    expect((await label()).error).toBeUndefined();
    edit(app, 'tail-loader.js', 'tail', 'end');
    expect((await label()).result.text).toContain('/* end */');
    edit(app, 'rspack.config.js', 'stamped', 'changed');
    expect((await label()).result.text).toContain('changed');
  });

  test('an experiment gives what the same change to the config gives', async () => {
    const app = frameworkApp(name);
    const { inspect } = session(app);
    const tried = async (file, pick, loaders) => {
      const { rawRequest } = pick(await inspect(app.path(file)));
      return pick(await inspect(app.path(file), { experiments: [{ rawRequest, loaders }] }));
    };
    const swc = { jsc: { parser: { syntax: 'typescript' }, target: 'es2022' } };
    const script = await tried('src/label.ts', (it) => it, [
      { baseIndex: 1, options: swc },
      { baseIndex: 2, options: { text: 'tried' } },
    ]);
    const sheet = await tried('src/card.scss', (it) => it.children[0], [
      { baseIndex: 0 },
      { baseIndex: 2 },
    ]);
    expect([script.experiment, sheet.experiment]).toEqual([true, true]);
    expect(names(sheet)).toEqual(['css-loader', 'sass-loader']);
    expect(sheet.result.text).not.toContain('-webkit-');

    const modern = [{ baseIndex: 0, options: { targets: 'chrome 120' } }, { baseIndex: 1 }];
    const native = await tried('src/native.scss', (it) => it, modern);
    expect([native.moduleType, native.error]).toEqual(['css/auto', undefined]);
    expect(native.result.text).not.toContain('-webkit-');
    expect((await inspect(app.path('src/native.scss'))).result.text).toContain('-webkit-');

    edit(app, 'rspack.config.js', "'./tail-loader.js', ", '');
    edit(app, 'rspack.config.js', "'es5'", "'es2022'");
    edit(app, 'rspack.config.js', "'stamped'", "'tried'");
    const { modules } = await ownBuild(app, 'build', nodeOptions);
    const { result } = modules.find(({ file }) => file === app.path('src/label.ts'));
    expect(script.result.text).toBe(Buffer.from(result, 'base64').toString());
  });

  test("follows the project's own program, its configs and what its plugins replace", async () => {
    const app = frameworkApp(name, {
      'make.js': `const { rspack } = require('@rspack/core');
        const web = { ...require('./rspack.config.js'), name: 'web' };
        web.plugins.push(new rspack.NormalModuleReplacementPlugin(/^\\.\\/old\\/label$/, './label'));
        const node = { name: 'node', target: 'node', entry: './src/server.js', module: { rules: [
          { include: __dirname + '/src/linked', loader: './tail-loader.js' },
        ] }, output: { filename: 'server.js' } };
        rspack([web, node], (error, stats) => (process.exitCode = Number(stats.hasErrors())));`,
      'src/index.ts': "import './native.scss'; import { label } from './old/label'; label(1);",
      'src/server.js': "import './linked/typed.js';",
      'shared/typed.js': 'let a: number;',
    });
    fs.symlinkSync(app.path('shared'), app.path('src/linked'), 'junction');
    edit(app, 'package.json', 'rspack build', 'node make.js');
    const { inspect } = session(app, { script: 'build' });
    await leavingNoTrace(app, async () => {
      const label = await inspect(app.path('src/label.ts'));
      expect([label.error, label.setup.configName, label.uses[0].request]).toEqual([
        undefined,
        'web',
        './old/label',
      ]);
      expect(label.result.text).toContain('stamped');
      const linked = await inspect(app.path('shared/typed.js'));
      expect([linked.error.kind, linked.setup.configName]).toEqual(['parse', 'node']);
      expect(linked.rules.at(-1).nearMiss.kind).toBe('symlink');
    });
    const { errors, assets } = await app.build('--script', 'build');
    expect(errors.map((it) => it.location.file)).toEqual([app.path('shared/typed.js')]);
    expect(assets.map((it) => it.name)).toContain('main.js');
  });

  test('takes --bundle, --mode, --module-bind and --entry', async () => {
    const app = frameworkApp(name, { 'src/other.js': 'console.log("other")' });
    await leavingNoTrace(app, async () => {
      const flags = ['--bundle', '--mode', 'development', '--module-bind', 'ts=./tail-loader.js'];
      const trace = await app.inspect('src/index.ts', ...flags);
      expect(trace.setup.mode).toBe('development');
      expect(trace.loaders.map((it) => it.origin)).toEqual(['cli', 'config', 'config', 'config']);
      expect(trace.bundled.text).toMatch(/_require.*"\.\/src\/label\.ts"/);
    });
    const report = await app.build(
      '--entry',
      'src/other.js',
      '--module-bind',
      'js=./tail-loader.js',
    );
    expect(report.modules).toMatchObject([
      { resourcePath: app.path('src/other.js'), loaders: ['tail-loader.js'] },
    ]);
  });

  test('Build Bundle leaves what the command leaves, and reports it', async () => {
    const app = frameworkApp(name, REACHED);
    addRules(app, RULES);
    const { report } = await expectOwnFiles(app);
    const main = report.chunks.find((it) => it.name === 'main');
    expect([report.engine.name, main.initial]).toEqual(['rspack', true]);
    expect(report.assets.map((it) => it.name)).toEqual(expect.arrayContaining(main.files));
    expect(report.modules.find((it) => it.resourcePath === app.path('src/label.ts'))).toMatchObject(
      {
        chunks: [main.id],
        loaders: expect.arrayContaining(['builtin:swc-loader']),
        importers: [{ request: './label', dependency: 'esm' }],
      },
    );
    expect(report.unusedRules.map((it) => it.summary)).toEqual([expect.stringContaining('never')]);
    expect(report.loaderTimes.map((it) => it.name)).toContain('sass-loader');

    app.write({ 'src/pages/home.ts': "\nimport './nowhere';" });
    expect((await app.build()).errors).toMatchObject([
      {
        message: expect.stringMatching(/^Module not found/),
        location: { file: app.path('src/pages/home.ts'), line: 2 },
      },
    ]);
  });
});

describe('Rsbuild', () => {
  const CONFIG = `import { pluginReact } from '@rsbuild/plugin-react';
import { pluginSass } from '@rsbuild/plugin-sass';
const rules = [
  { test: /Card\\.jsx$/, enforce: 'pre', loader: './stamp.cjs' },
];
export default { plugins: [pluginReact(), pluginSass()], tools: { rspack: { module: { rules } } } };`;
  const FILES = {
    'rsbuild.config.mjs': CONFIG,
    'stamp.cjs': 'module.exports = (text) => text.replace("__STAMP__", "stamped");',
    'src/card.scss': '@use "gap"; .card { padding: gap.$gap; background: url(./dot.png) }',
    'src/_gap.scss': '$gap: 4px;',
    'src/dot.png': PNG,
    'public/robots.txt': 'User-agent: *',
    'dist/old.js': 'the last build',
  };

  test('agrees with its own build, and says whose each rule is', async () => {
    const app = frameworkApp('rsbuild', FILES);
    const traces = await expectAgreement(app, { nodeOptions });
    const [card] = traces['src/Card.jsx'];
    expect([card.error, card.engine.name]).toEqual([undefined, 'rspack']);
    expect(card.result.text).toMatch(/"stamped"|'stamped'/);
    const ruleOf = ({ rule }) => card.rules.find((it) => it.path === rule);
    expect(card.loaders.map(ruleOf)).toMatchObject([
      { author: 'plugin', label: 'added by Rsbuild' },
      { author: 'user', location: { file: app.path('rsbuild.config.mjs'), line: 4 } },
    ]);
    expect(traces['src/_gap.scss'][0].uses[0].kind).toBe('read-by-loader');
    const [inner] = traces['src/card.scss'][0].children;
    expect([names(inner), inner.children.map((it) => it.via)]).toEqual([
      ['css-loader', 'builtin:lightningcss-loader', 'resolve-url-loader', 'sass-loader'],
      ['url'],
    ]);
  });

  test("an experiment on a builtin keeps the transforms of Rsbuild's plugins", async () => {
    const app = frameworkApp('rsbuild');
    const plugin = `{ name: 'own', setup: (api) => api.transform({ test: /Card/ }, ({ code }) => code.replace('__STAMP__', 'own')) }`;
    edit(app, 'rsbuild.config.mjs', 'plugins: [', `plugins: [${plugin}, `);
    const { inspect } = session(app);
    const { rawRequest, loaders, result } = await inspect(app.path('src/Card.jsx'));
    const options = { jsc: { parser: { syntax: 'ecmascript', jsx: true }, target: 'es5' } };
    const altered = loaders.map(({ name }, baseIndex) => ({
      baseIndex,
      options: name.startsWith('builtin:') ? options : undefined,
    }));
    const tried = await inspect(app.path('src/Card.jsx'), {
      experiments: [{ rawRequest, loaders: altered }],
    });
    expect([result.text, tried.error]).toEqual([
      expect.stringMatching(/const Card[^]*'own'/),
      undefined,
    ]);
    expect(tried.result.text).toMatch(/var Card[^]*'own'/);
  });

  test('Build Bundle leaves what the command leaves', async () => {
    const { report } = await expectOwnFiles(frameworkApp('rsbuild', FILES));
    expect(report.assets.map((it) => it.name)).toContain('index.html');
    expect(report.unusedRules).toEqual([]);
  });
});

test.each([
  ['rsbuild', 'rsbuild dev', 'rsbuild.config.mjs', 'src/Card.jsx', '$RefreshReg$'],
  ['rspack1', 'rspack serve', 'rspack.config.js', 'src/label.ts', 'stamped'],
])('%s gives the config of `%s`, and opens no port', async (name, start, config, file, text) => {
  const app = frameworkApp(name);
  // The config ends its process as soon as that makes a real server's handle.
  const guard = `process.getBuiltinModule('async_hooks').createHook({
    init: (id, type) => type === 'TCPSERVERWRAP' && process.exit(7) }).enable();\n`;
  app.write({
    'package.json': JSON.stringify({ ...JSON.parse(app.read('package.json')), scripts: { start } }),
    [config]: guard + app.read(config),
  });
  const trace = await leavingNoTrace(app, () => app.inspect(file, '--script', 'start'));
  expect([trace.error, trace.setup.command, trace.setup.nodeEnv]).toEqual([
    undefined,
    start,
    'development',
  ]);
  expect(trace.result.text).toContain(text);
  const report = await app.build('--script', 'start');
  expect(report.error).toBeUndefined();
  expect(report.modules.map((it) => it.resourcePath)).toContain(app.path(file));
  expect(app.read(path.relative(app.root, report.assets[0].path))).not.toBe('');
});
