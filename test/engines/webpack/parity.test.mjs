import { expect, test } from 'vitest';
import { config, exampleFiles, marking, names, PNG, project } from '../../support/fixture.mjs';
import { expectParity, plainWebpack } from '../../support/oracle.mjs';
import { session } from '../../support/session.mjs';

async function expectAllAsInWebpack(app, requests) {
  const oracle = await plainWebpack(app.root, requests);
  const { inspect } = session(app);
  const traces = [];
  for (const [index, request] of requests.entries()) {
    traces.push(await inspect(request));
    expectParity(traces[index], oracle, index);
  }
  return traces;
}

test('Babel, TypeScript, Sass, PostCSS, CSS extraction and Vue, in the example', async () => {
  const app = project(exampleFiles('webpack-app'));
  const files = ['index.js', 'price.ts', 'styles/card.scss', 'Counter.vue', 'images/cup.png'];
  const traces = await expectAllAsInWebpack(app, [
    ...files.map((it) => `./src/${it}`),
    './loaders/lines.js!./src/menu.txt',
  ]);
  expect(traces.map(names)).toEqual([
    ['babel-loader'],
    ['ts-loader'],
    ['mini-css-extract-plugin', 'css-loader', 'postcss-loader', 'sass-loader'],
    ['vue-loader'],
    [],
    ['lines.js'],
  ]);
});

test('style-loader, CSS modules and html-loader, in production', async () => {
  const app = project({
    'webpack.config.js': config(
      `{ test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { modules: { auto: true } } }] },
       { test: /\\.html$/, loader: 'html-loader' }`,
      "mode: 'production',",
    ),
    'a.css': '@import "./b.css";\n.a { background: url(dot.png) }',
    'b.css': '.b { color: red }',
    'c.module.css': '.c { composes: b from "./b.css"; color: blue }',
    'page.html': '<p>\n  <img src="./dot.png">\n</p>',
    'dot.png': PNG,
  });
  await expectAllAsInWebpack(app, ['./a.css', './c.module.css', './page.html']);
});

test('prefixes, !=!, queries and fragments', async () => {
  const loaders = ['pre', 'normal', 'post', 'inline', 'query', 'fragment', 'other'];
  const app = project({
    ...Object.fromEntries(loaders.map((name) => [`${name}.js`, marking(name)])),
    'webpack.config.js': config(`
      { test: /a\\.js$/, enforce: 'pre', loader: './pre.js' },
      { test: /a\\.js$/, loader: './normal.js', options: { n: 1 } },
      { test: /a\\.js$/, enforce: 'post', loader: './post.js' },
      { resourceQuery: /q/, loader: './query.js' },
      { resourceFragment: /f/, loader: './fragment.js' },
      { test: /\\.other$/, loader: './other.js' },
      { resourceQuery: /text/, type: 'asset/source' }`),
    'a.js': 'exports.a = 1;',
  });
  const expected = {
    './a.js': 'post normal pre',
    './inline.js?x=1!./a.js': 'post inline normal pre',
    '!./inline.js!./a.js': 'post inline pre',
    '-!./inline.js?{"y":2}!./a.js': 'post inline',
    '!!./inline.js!./a.js?text': 'inline',
    './a.js?text': 'post normal pre',
    './a.js?q#f': 'post normal query fragment pre',
    './x.other!=!./inline.js!./a.js': 'other inline',
    './la.js!=!./inline.js!./a.js': 'post normal inline pre',
    './x.webpack[asset/source]!=!./inline.js!./a.js': 'inline',
  };
  const traces = await expectAllAsInWebpack(app, Object.keys(expected));
  expect(traces.map((trace) => names(trace).join(' ').replaceAll('.js', ''))).toEqual(
    Object.values(expected),
  );
  expect(
    traces[1].loaders.map(({ origin, enforce, rule, options }) => [origin, enforce, rule, options]),
  ).toEqual([
    ['config', 'post', 'module.rules[2]', undefined],
    ['inline', undefined, undefined, 'x=1'],
    ['config', undefined, 'module.rules[1]', { n: 1 }],
    ['config', 'pre', 'module.rules[0]', undefined],
  ]);
});

test('promise, raw, pitching and ES-module loaders', async () => {
  const app = project({
    'webpack.config.js': config(''),
    'promise.js': 'module.exports = async (text) => text + "\\n// promise";',
    'raw.js':
      'module.exports = (bytes) => `module.exports = "${bytes.toString("hex")}"`; module.exports.raw = true;',
    'data.js':
      'module.exports = function (text) { return text + "\\n// " + this.data.from }; module.exports.pitch = (a, b, data) => { data.from = "pitch" };',
    'answer.js':
      'exports.pitch = (rest) => `module.exports = require(${JSON.stringify("!!" + rest)})`;',
    'esm.mjs': 'export default (text) => text + "\\n// esm";',
    'a.js': 'exports.a = 1;',
    'dot.png': PNG,
  });
  await expectAllAsInWebpack(app, [
    './promise.js!./a.js',
    './raw.js!./dot.png',
    './data.js!./a.js',
    './promise.js!./answer.js!./data.js!./a.js',
    './esm.mjs!./a.js',
  ]);
});

test('a loader that looks for its own function in this.loaders finds it', async () => {
  const app = project({
    'webpack.config.js': config(''),
    'self.js':
      'module.exports = function () { return `module.exports = ${this.loaders.some((it) => it.normal === module.exports)}` };',
    'a.js': '',
  });
  const [trace] = await expectAllAsInWebpack(app, ['./self.js!./a.js']);
  expect(trace.result.text).toBe('module.exports = true');
});

test('files with a BOM, CRLF, Latin-1 or UTF-16, and empty ones', async () => {
  const files = {
    'bom.txt': Buffer.from('\ufeffhé\n'),
    'crlf.txt': Buffer.from('a\r\nb\r\n'),
    'empty.txt': Buffer.alloc(0),
    'latin1.txt': Buffer.from('hé\n', 'latin1'),
    'utf16.txt': Buffer.from('\ufeffhé\n', 'utf16le'),
  };
  const app = project({
    ...files,
    'webpack.config.js': config(''),
    'text.js': 'module.exports = (text) => `module.exports = "${escape(text)}"`;',
    'bytes.js':
      'module.exports = (bytes) => `module.exports = "${bytes.toString("hex")}"`; module.exports.raw = true;',
  });
  const traces = await expectAllAsInWebpack(
    app,
    Object.keys(files).flatMap((it) => [`./text.js!./${it}`, `./bytes.js!./${it}`]),
  );
  expect(traces.filter((_, index) => index % 2).map(({ source }) => source)).toEqual([
    { text: '\ufeffhé\n' },
    { text: 'a\r\nb\r\n' },
    { text: '' },
    { base64: files['latin1.txt'].toString('base64') },
    { base64: files['utf16.txt'].toString('base64') },
  ]);
});
