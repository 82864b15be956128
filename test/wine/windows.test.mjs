// The command line on Windows Node, in a folder with a space, beside the project's own npm.
import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import path from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { toMarkdown } from '../../src/host/present/markdown.ts';
import { redact } from '../../src/host/present/redact.ts';
import { config, manifest } from '../support/fixture.mjs';
import { snapshot } from '../support/oracle.mjs';
import { repository } from '../support/project.mjs';
import { sampled } from '../support/sampled.mjs';
import { Windows } from './wine.mjs';

let windows;
beforeAll(() => void (windows = new Windows()));
afterAll(() => windows.shutDown());

const rules =
  "{ test: /\\.txt$/, loader: './tag.js' }, { test: /\\.css$/, use: ['style-loader', 'css-loader'] }";
const app = (script = 'webpack', more = {}) =>
  windows.project({
    'package.json': manifest({ build: script }),
    'webpack.config.js': config(rules),
    'tag.js':
      'module.exports = (text) => `export default ${JSON.stringify(`${text} [${process.env.NODE_ENV}]`)}`;',
    'src/index.js': "import a from './a.txt';\nimport './a.css';\nconsole.log(a);",
    'src/a.txt': 'hello',
    'src/a.css': 'a { top: 0 }',
    ...more,
  });

sampled(3).each(['.\\src\\a.txt', 'src\\a.txt', '!!.\\tag.js!.\\src\\a.txt'])(
  '%s is inspected, and nothing is written',
  async (request) => {
    const { json, root } = app();
    const before = snapshot(root);
    expect(await json(['inspect', request])).toMatchObject({
      code: 0,
      resource: 'C:\\users\\Ada Byron\\my app\\src\\a.txt',
      result: { text: 'export default "hello [undefined]"' },
      notices: [],
    });
    expect(snapshot(root)).toEqual(before);
  },
);

sampled(3).each([
  ['SET NODE_ENV=x&& webpack --config config\\webpack.js', 'x'],
  ['set NODE_ENV=x && webpack --config "config\\webpack.js"', 'x '],
  ['set "NODE_ENV=a b" && npm run inner', 'a b'],
])('the script `%s` is followed as cmd.exe runs it', async (build, nodeEnv) => {
  const { json, npm, read, root } = app(build, {
    'package.json': manifest({ build, inner: 'webpack -c config\\webpack.js' }),
    'webpack.config.js': 'throw new Error("not this one");',
    'config/webpack.js': config(rules),
  });
  const trace = await json(['inspect', 'src\\a.txt']);
  expect(trace).toMatchObject({
    code: 0,
    notices: [],
    setup: { config: expect.stringMatching(/config\\webpack\.js$/) },
    uses: [{ kind: 'import' }],
  });
  expect(trace.result.text).toContain(`hello [${nodeEnv}]`);

  expect(await json(['build'])).toMatchObject({ code: 0 });
  const ours = read('dist/main.js');
  fs.rmSync(path.join(root, 'dist'), { recursive: true });
  const { code, stderr } = await npm('run', 'build');
  expect([code, read('dist/main.js')], stderr).toEqual([0, ours]);
});

sampled(2).each([
  ['that fails', {}],
  ['that is missing', { SystemRoot: 'C:\\nowhere' }],
])('a loader that loops is ended by the timeout, with a taskkill %s', async (_, env) => {
  // Wine's taskkill has no /t. Wine sets SystemRoot itself, so it is changed from within.
  const { root } = app('webpack', {
    'tag.js': 'module.exports = () => { for (;;); };',
    'start.js': `Object.assign(process.env, ${JSON.stringify(env)}); process.argv.splice(1, 1); require(process.argv[1]);`,
  });
  const cli = windows.pathOf(path.join(windows.tool, 'dist/cli.js'));
  const { code, stdout } = await windows.node(root, [
    'start.js',
    cli,
    'inspect',
    'src\\a.txt',
    '--timeout',
    '5',
    '--json',
  ]);
  expect([code, JSON.parse(stdout).error.message]).toEqual([
    1,
    'tag.js did not finish within 5 s.',
  ]);
  const running = () =>
    spawnSync('wine', ['wmic', 'process', 'get', 'name'], {
      env: windows.env,
      encoding: 'latin1',
    }).stdout.replaceAll('\0', '');
  await expect
    .poll(running, { timeout: 20_000, interval: 500 })
    .toMatch(/^(?![^]*node\.exe)[^]*wmic/);
});

test('a fix is tried and applied, and check then finds nothing', async () => {
  const { json, read } = app('webpack', {
    'webpack.config.js': config(
      rules.replace("'style-loader', 'css-loader'", "'css-loader', 'style-loader'"),
    ),
  });
  expect(await json(['inspect', 'src\\a.css', '--fix'])).toMatchObject({ code: 0, applied: [{}] });
  expect(read('webpack.config.js')).toBe(config(rules));
  expect(await json(['check'])).toMatchObject({ code: 0, findings: [] });
});

test("an export has the user's folder in none of its spellings", async () => {
  const { json } = app('webpack', {
    'tag.js':
      "module.exports = function () { const it = this.resourcePath; return `// ${it} ${it.replaceAll('\\\\', '/')} ${JSON.stringify(it)} ${require('url').pathToFileURL(it)} ${this.rootContext}`; };",
  });
  for (const file of ['src\\a.txt', 'src\\a.css']) {
    const trace = await json(['inspect', file, '--bundle']);
    expect(JSON.stringify(trace)).toContain('Ada Byron');
    expect(JSON.stringify(redact(trace)) + toMarkdown(redact(trace))).not.toMatch(/Ada|C:/);
  }
});

test("the repository's scripts hand a batch file a path with a space whole", async () => {
  const { root, read } = app('webpack', {
    'shell.mjs': fs.readFileSync(path.join(repository, 'scripts/lib/shell.mjs')),
    'code.cmd':
      "@node -e \"require('fs').writeFileSync('args', JSON.stringify(process.argv.slice(1)))\" -- %*\r\n",
    'start.mjs':
      "import { run } from './shell.mjs'; run('code', ['--path=C:\\\\a b', 'c d'], { cwd: '.' });",
  });
  expect(await windows.node(root, ['start.mjs'])).toMatchObject({ code: 0 });
  expect(JSON.parse(read('args'))).toEqual(['--path=C:\\a b', 'c d']);
});
