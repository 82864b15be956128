import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { config, manifest, project } from '../support/fixture.mjs';
import { runCli } from '../support/project.mjs';

// The cache leaves small files alone.
const padded = (code) => `${code}\n// ${'padding '.repeat(200)}`;
const loader = (answer) =>
  padded(
    `module.exports = async function () { return '// ' + JSON.stringify(await (${answer})) };`,
  );

test('a loader gives the same from the cache as without it, and an edit of it is seen', async () => {
  const answers = {
    imports: "import('./word.mjs').then((it) => it.default)",
    evaluates:
      "new Function('name', require('./code.json'))('./word.mjs').then((it) => it.default)",
    knows:
      "[new Error().stack.split('\\n')[1], require.resolve('./word.mjs'), require.resolve.paths('a'), require.main?.id, require.cache === module.constructor._cache, __dirname]",
  };
  const names = Object.keys(answers);
  const app = project({
    'webpack.config.js': config(
      names.map((name) => `{ test: /a\\.js$/, loader: 'kit/${name}.js' }`).join(),
    ),
    'src/index.js': "import './a.js';",
    'src/a.js': '',
    'package.json': manifest({ build: 'webpack' }),
    'node_modules/kit/word.mjs': "export default 'word';",
    'node_modules/kit/code.json': '"return import(name)"',
    ...Object.fromEntries(names.map((it) => [`node_modules/kit/${it}.js`, loader(answers[it])])),
  });
  const cache = path.join(app.root, '../cache');
  const outputs = async (env) => {
    const { stdout } = await runCli(['inspect', 'src/a.js', '--json'], {
      cwd: app.root,
      env: { XDG_CACHE_HOME: cache, NODE_OPTIONS: '', ...env },
    });
    const { error, steps } = JSON.parse(stdout);
    expect(error).toBeUndefined();
    return steps.map(({ output }) => output.text);
  };
  const isCached = () =>
    fs
      .readdirSync(cache, { recursive: true, withFileTypes: true })
      .some(
        (it) =>
          it.isFile() && fs.readFileSync(path.join(it.parentPath, it.name)).includes('knows.js'),
      );

  const plain = await outputs({ NODE_DISABLE_COMPILE_CACHE: '1' });
  expect(plain.slice(1)).toEqual(['// "word"', '// "word"']);
  // Each run saves for a limited time, the largest files first.
  let runs = 0;
  do {
    expect(await outputs()).toEqual(plain);
    expect(++runs).toBeLessThan(40);
  } while (!isCached());
  expect(await outputs()).toEqual(plain);

  app.write({
    'node_modules/kit/knows.js': app.read('node_modules/kit/knows.js').replace('// ', '//-'),
  });
  expect((await outputs())[0]).toBe(plain[0].replace('// ', '//-'));
});

test('our own bundles are kept compiled, and run the same where the cache cannot be written', async () => {
  const app = project({
    'webpack.config.mjs': 'export default { mode: "none" };',
    'src/index.js': '',
  });
  const resolveWith = async (XDG_CACHE_HOME) => {
    const env = { XDG_CACHE_HOME, NODE_OPTIONS: '' };
    const args = ['resolve', 'src/index.js', '--engine', 'builtin', '--json'];
    return JSON.parse((await runCli(args, { cwd: app.root, env })).stdout).setup.mode;
  };
  const cache = path.join(app.root, '../cache');
  // The second run takes the config's import() from cached code.
  expect([await resolveWith(cache), await resolveWith(cache)]).toEqual(['none', 'none']);
  const entries = fs
    .readdirSync(cache, { recursive: true, withFileTypes: true })
    .filter((it) => it.isFile())
    .map((it) => fs.readFileSync(path.join(it.parentPath, it.name)));
  for (const bundle of ['cli.bundle.js', 'worker.bundle.js']) {
    expect(entries.filter((it) => it.includes(bundle))).toHaveLength(1);
  }
  expect(await resolveWith(app.path('src/index.js'))).toBe('none');
});
