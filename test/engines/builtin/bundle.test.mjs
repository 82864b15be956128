import fs from 'node:fs';
import http from 'node:http';
import { once } from 'node:events';
import { expect, onTestFinished, test } from 'vitest';
import { launchBrowser } from '../../../scripts/lib/browser.mjs';
import { config, exampleFiles, PNG, project } from '../../support/fixture.mjs';
import { snapshot } from '../../support/oracle.mjs';
import { runNode } from '../../support/project.mjs';

const bare = (files, packages = []) => project(files, { packages });
const chunksOf = (app, { chunks, modules }) =>
  Object.fromEntries(
    chunks.map(({ id, files }) => [
      files[0],
      modules
        .filter((it) => it.chunks.includes(id))
        .map((it) => it.resource.slice(app.root.length + 1)),
    ]),
  );

test('the reference example', async () => {
  const app = bare(exampleFiles('classic'));
  const trace = await app.inspect('d!c', '--issuer', 'example/main.js');
  const chain = ['d.js', 'test-loader/index.js', 'test-loader2/index.js', 'c.js'];
  expect(trace.request).toBe(chain.map((it) => app.path(`example/node_modules/${it}`)).join('!'));
  expect(trace.engine).toMatchObject({
    name: 'builtin',
    reason: `no webpack resolves from ${app.root}`,
  });
  expect(trace.notices).toEqual([expect.stringMatching(/: plugins\.$/)]);
  expect(trace.steps[2]).toMatchObject({
    async: true,
    notes: [expect.stringContaining('Real webpack would treat that as an error')],
  });

  const lines =
    "module.exports = 'c';\nexports.test2 = test2;\nexports.answer = 42;\nexports.d = 2000;\n";
  expect(trace.result.text).toBe(lines);
  expect((await app.build()).code).toBe(0);
  expect(app.read('dist/bundle.js')).toContain(
    `1: function (module, exports, __webpack_require__) {\n${lines}}`,
  );
});

test('the example without webpack or a config builds and runs', async () => {
  const app = bare(exampleFiles('no-webpack'));
  expect((await app.build()).code).toBe(0);
  expect((await runNode([app.path('dist/main.js')])).stdout).toBe(
    'HELLO, LOADERS!!!\nThis line came from a chunk of its own.\n',
  );
});

test('a chunk leaves out what all of its parents have, and no more', async () => {
  const app = bare({
    'package.json': '{ "type": "module" }',
    'webpack.config.cjs': config(
      '',
      "entry: { a: './a.js', b: ['./both.js', './b.js'] }, output: { filename: 'js/[name].js', chunkFilename: 'parts/[name].js' },",
    ),
    'a.js':
      'import "./both.js"; import "./only-a.js"; import(/* webpackChunkName: "lazy" */ "./lazy.js"); import("./both.js");',
    'b.js': 'import(/* webpackChunkName: "lazy" */ "./lazy.js");',
    'lazy.js': 'import "./both.js"; import "./only-a.js"; console.log("lazy");',
    'both.js': 'console.log("both");',
    'only-a.js': 'console.log("only-a");',
  });
  expect(chunksOf(app, await app.build())).toEqual({
    'js/a.js': ['a.js', 'both.js', 'only-a.js'],
    'js/b.js': ['both.js', 'b.js'],
    'parts/lazy.js': ['only-a.js', 'lazy.js'],
  });
  for (const entry of ['a', 'b'])
    expect((await runNode([app.path(`dist/js/${entry}.js`)])).stdout).toBe('both\nonly-a\nlazy\n');
});

test('numbers do not depend on which loader finishes first', async () => {
  const app = bare({
    // The slow file waits until the other one's import has been reached.
    'wait.js': `let release;
      const released = new Promise((done) => (release = done));
      module.exports = async function (text) {
        if (/[cd]\\.js$/.test(this.resourcePath)) release();
        if (this.resourcePath.endsWith(require('./slow.json'))) await released;
        return text;
      };`,
    'src/index.js': 'require("../wait.js!./a.js"); require("../wait.js!./b.js");',
    'src/a.js': 'require("../wait.js!./c.js")',
    'src/b.js': 'require("../wait.js!./d.js")',
    'src/c.js': '',
    'src/d.js': '',
  });
  const bundles = [];
  for (const slow of ['a.js', 'b.js']) {
    app.write({ 'slow.json': JSON.stringify(slow) });
    expect((await app.build()).code).toBe(0);
    bundles.push(app.read('dist/main.js'));
  }
  expect(bundles[1]).toBe(bundles[0]);
});

test.each([
  [
    'a missing module',
    { 'src/index.js': '\nrequire("./absent")' },
    /Can't resolve '\.\/absent'/,
    2,
  ],
  ['a syntax error', { 'src/index.js': '\n\n(]' }, /Module parse failed/, 3],
  [
    'a failing loader',
    {
      'src/index.js': 'require("../bad.js!./a.js")',
      'bad.js': 'module.exports = () => { throw new Error("no") }',
    },
    /bad\.js failed: no/,
  ],
  [
    'a clash of names',
    {
      'webpack.config.js': config(
        '',
        "entry: { a: './src', b: './src' }, output: { filename: 'main.js' },",
      ),
    },
    /both named main\.js/,
  ],
])('%s fails the build, and leaves the earlier output whole', async (_, files, message, line) => {
  const app = bare({ 'src/index.js': 'import("./a.js")', 'src/a.js': '' });
  await app.build();
  const before = snapshot(app.path('dist'));
  app.write(files);
  const { code, errors } = await app.build();
  expect([code, errors[0].location?.line]).toEqual([1, line]);
  expect(errors[0].message).toMatch(message);
  expect(snapshot(app.path('dist'))).toEqual(before);
});

test('in Chromium, real loaders work, and a chunk is fetched only on demand', async () => {
  const loaders = [
    'babel-loader',
    '@babel',
    'sass-loader',
    'sass',
    'css-loader',
    'style-loader',
    'raw-loader',
    'file-loader',
  ];
  const app = bare(
    {
      'webpack.config.js': config(`
        { test: /\\.jsx$/, loader: 'babel-loader', options: { presets: [['@babel/preset-react', { pragma: 'String' }]] } },
        { test: /\\.scss$/, loader: 'style-loader!css-loader!sass-loader' },
        { test: /\\.gif$/, loader: 'file-loader' }`),
      'src/index.js': `import tag from './tag.jsx'; import note from 'raw-loader!./note.txt'; import gif from './a.gif';
        import { card } from './a.module.scss';
        document.body.className = card;
        document.body.textContent = [tag, note, new URL(gif).pathname.split('.')[1]].join();
        document.body.onclick = () => import('./lazy.js').then(({ word }) => (document.title = word));`,
      'src/tag.jsx': 'export default <b />;',
      'src/note.txt': 'note',
      'src/a.gif': 'GIF',
      'src/a.module.scss': '$c: rgb(1, 2, 3); .card { color: $c; background: url(dot.png) }',
      'src/dot.png': PNG,
      'src/lazy.js': 'export const word = "loaded";',
      'index.html': '<body><script src="dist/main.js"></script></body>',
    },
    loaders,
  );
  expect((await app.build()).errors).toEqual([]);

  const fetched = [];
  const server = http.createServer(({ url }, response) => {
    fetched.push(url);
    fs.readFile(app.path(url), (error, bytes) => response.writeHead(error ? 404 : 200).end(bytes));
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchBrowser();
  onTestFinished(() => browser.close().then(() => server.close()));
  const page = await browser.newPage();
  await page.goto(`http://127.0.0.1:${server.address().port}/index.html`);

  expect(await page.textContent('body')).toBe('b,note,gif');
  expect(await page.evaluate(() => getComputedStyle(document.body).color)).toBe('rgb(1, 2, 3)');
  await expect.poll(() => fetched.some((url) => /^\/dist\/\w+\.png$/.test(url))).toBe(true);
  expect(fetched).not.toContain('/dist/1.js');
  await page.click('body');
  await expect.poll(() => page.title()).toBe('loaded');
  expect(fetched).toContain('/dist/1.js');
});

test('two configs of an array keep their chunks apart', async () => {
  const app = bare({
    'a.js': '',
    'b.js': '',
    'webpack.config.js': `module.exports = ['a', 'b'].map((name) =>
      ({ mode: 'none', entry: './' + name, output: { filename: name + '.out.js' } }));`,
  });
  expect(chunksOf(app, await app.build())).toEqual({ 'a.out.js': ['a.js'], 'b.out.js': ['b.js'] });
});
