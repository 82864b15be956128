import { expect, test } from 'vitest';
import { exampleFiles, marking, PNG, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';
import { withMaps } from './more-cases.mjs';

const summary = ({ findings, error }) => ({
  findings: findings.map(({ message }) => message),
  error: error?.message,
});

test.each([
  ['webpack-app', 'all'],
  ['classic', []],
  ['no-webpack', []],
])('every module of the example %s raises nothing', async (name, packages) => {
  const app = project(exampleFiles(name), { packages });
  const { inspect, build } = session(app);
  const own = (await build()).modules.filter(({ resource }) => resource.startsWith(app.root));
  expect(own.length).toBeGreaterThan(1);
  for (const { importers } of own) {
    const trace = await inspect(importers[0].request, importers[0]);
    expect(summary(trace), importers[0].request).toEqual({ findings: [] });
  }
});

test('chains that only look like mistakes raise nothing', async () => {
  const app = project({
    'webpack.config.js': withMaps(`
      { test: /\\.scss$/, use: ['style-loader', 'css-loader', 'sass-loader'] },
      { test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { importLoaders: 1 } }, 'postcss-loader'] },
      { test: /\\.sheet$/, type: 'asset/resource', loader: 'sass-loader' },
      { test: /twice\\.js$/, use: [{ loader: './mark.js', options: { a: 1 } }, { loader: './mark.js', options: { a: 2 } }] },
      { test: /twice\\.js$/, loader: './mark.js', options: { a: 3 } },
      { test: /\\.jsx$/, loader: 'babel-loader', options: { presets: ['@babel/preset-react'] } },
      { include: /node_modules.linked/, enforce: 'pre', loader: './mark.js' },
      { test: /worker\\.js$/, type: 'asset/resource' },
      { include: __dirname + '/static', type: 'asset/resource' },
      { resourceQuery: /raw/, type: 'asset/source' },
      { test: /\\.png$/, loader: 'file-loader', dependency: { not: ['url'] } },
      { test: /\\.bin$/, loader: './size.js' },
      { test: /\\.html$/, loader: 'html-loader' }`),
    'postcss.config.js': "module.exports = { plugins: ['autoprefixer'] };",
    'mark.js': marking('mark'),
    'size.js':
      'module.exports = function () { return "export default " + require("fs").statSync(this.resourcePath).size };',
    'a.scss': '@import url("./b.css");\n.a { content: "é"; background: url(dot.png) }',
    'b.css': '@import "./c.css";',
    'c.css': '\ufeff.c { color: red }',
    'a.sheet': '.a { content: "é" }',
    'twice.js': '',
    'worker.js': 'export default 1;',
    'static/lib.js': 'module.exports = 1;',
    'bom.js': '\ufeffexport const zeroWidth = "\ufeff";',
    'umd.mjs': 'if (typeof module === "object")\n  module.exports = 1;',
    'a.jsx': 'export default <b />;',
    'packages/linked/a.jsx': 'export default <b />;',
    'node_modules/linked': { link: '../packages/linked' },
    'a.bin': PNG,
    'a.html': '<img src="./dot.png">',
    'dot.png': PNG,
  });
  const { inspect } = session(app);
  const files =
    'a.scss b.css c.css a.sheet twice.js worker.js static/lib.js bom.js bom.js?raw umd.mjs a.jsx a.jsx?raw a.bin a.html dot.png';
  for (const request of [
    ...files.split(' ').map((it) => `./${it}`),
    'linked/a.jsx',
    'raw-loader!./a.jsx',
    './mark.js!./bom.js',
  ]) {
    expect(summary(await inspect(request)), request).toEqual({ findings: [] });
  }
});

test('a mistake in the file itself is an error, and no finding about the chain', async () => {
  const files = {
    'a.js': 'let = = `\n<b>`;',
    'a.json': '{',
    'a.jsx': '<b',
    'a.scss': '.a { b: $c }',
    'a.css': '.a { b',
  };
  const app = project({
    ...files,
    'webpack.config.js': withMaps(
      `{ test: /\\.jsx$/, loader: 'babel-loader' }, { test: /\\.s?css$/, use: ['style-loader', 'css-loader'] }, { test: /\\.scss$/, loader: 'sass-loader' }`,
    ),
  });
  const { inspect } = session(app);
  for (const file of Object.keys(files)) {
    expect(summary(await inspect(`./${file}`)), file).toEqual({
      findings: [],
      error: expect.any(String),
    });
  }
});
