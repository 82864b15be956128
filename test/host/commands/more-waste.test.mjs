import { expect, test } from 'vitest';
import { config, manifest, project } from '../../support/fixture.mjs';
import { ownBuild } from '../../support/own-build.mjs';
import { runNode } from '../../support/project.mjs';

/** Code that keeps the thread for this long, however fast the machine is. */
const busy = (ms) => `for (const end = Date.now() + ${ms}; Date.now() < end; );`;
const packageOf = (name, count, code) => ({
  [`node_modules/${name}/index.js`]: `module.exports = ${Array.from({ length: count }, (_, n) => `require('./f${n}')`).join(' + ')};`,
  ...Object.fromEntries(
    Array.from({ length: count }, (_, n) => [
      `node_modules/${name}/f${n}.js`,
      `module.exports = ${code};`,
    ]),
  ),
});

test('a slow loader over a package that it does not change is cured, and one that it changes stays', async () => {
  const app = project({
    'package.json': manifest({ build: 'webpack' }),
    ...packageOf('plain', 40, '1'),
    ...packageOf('modern', 8, 'SUGAR'),
    'src/index.js': "console.log(require('plain'), require('modern'), SUGAR);",
    'slow.js': `module.exports = async (text) => { await null; ${busy(80)} return '// made\\n' + text.replaceAll('SUGAR', '2'); };`,
    'waits.js': 'module.exports = function (text) { setImmediate(this.async(), null, text); };',
    'webpack.config.js': config("{ test: /\\.js$/, use: ['./waits.js', './slow.js'] }"),
  });
  const before = await app.check();
  expect(before).toMatchObject({
    code: 0,
    findings: [
      {
        code: 'wasted-work',
        severity: 'warning',
        message: expect.stringMatching(/slow\.js.* 41 files of plain,/),
        trial: { outcome: 'works', result: expect.stringContaining('which saves') },
      },
    ],
    loaderTimes: [{ name: 'slow.js', slowest: { length: 51 } }, { name: 'waits.js' }],
  });
  // The work behind an `await` is the loader's own, and a wait behind it is not.
  const [slow, waits] = before.loaderTimes;
  expect(slow.ms).toBeGreaterThan(51 * 75);
  expect(waits.ms).toBeLessThan(slow.ms / 4);

  const after = await app.check('--fix');
  expect([after.applied.length, after.findings]).toEqual([1, []]);
  const { modules } = await ownBuild(app);
  expect(modules.filter(({ loaders }) => loaders.length > 0)).toHaveLength(10);
  expect((await runNode([app.path('dist/main.js')])).stdout).toBe('40 16 2\n');
});

test.each([
  [
    'is offered',
    '1',
    { outcome: 'works', result: expect.stringMatching(/3 slowest files.*saves/) },
  ],
  [
    'is refused where it would keep a value that changes',
    'process.pid',
    { outcome: 'fails', reason: expect.stringContaining('then comes out differently') },
  ],
])("Babel's cache %s", async (_, value, trial) => {
  const app = project({
    'src/index.js': "import './a.js'; import './b.js'; import './c.js';",
    ...Object.fromEntries(['a', 'b', 'c'].map((it) => [`src/${it}.js`, `f('${it}', 0);`])),
    'slow.js': `module.exports = () => ({ visitor: { NumericLiteral({ node }) { ${busy(1750)} node.value = ${value}; } } });`,
    'webpack.config.js': config("{ loader: 'babel-loader', options: { plugins: ['./slow.js'] } }"),
  });
  expect((await app.check()).findings).toMatchObject([{ code: 'wasted-work', trial }]);
});

test('a check is compared with a kept one, and a file that is built twice is named', async () => {
  const app = project({
    'src/index.js': "import './a.txt';",
    'src/a.txt': "import './b.txt';",
    'src/b.txt': 'quick',
    'text.js': `module.exports = (text) => { if (text === 'slow') { ${busy(1500)} } return text; };`,
    'webpack.config.js': config("{ test: /\\.txt$/, loader: './text.js' }"),
  });
  app.write({
    'kept.json': (await app.run('check', '--json')).stdout,
    'src/b.txt': 'slow',
    'src/a.txt': "import './b.txt';\nimport './b.txt?v=2';",
  });
  const { stdout } = await app.run('check', '--compare', 'kept.json');
  expect(stdout).toMatch(
    /Since the saved check\n +\+\d\.\d s +text\.js.*\n +\+\d\.\d s +src\/b\.txt/,
  );
  expect(stdout).toMatch(/wasted-work: .* more than once.*src\/b\.txt\?v=2/);
  expect(await app.check('--compare', 'src/a.txt')).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining('cannot be read as a check') },
  });
});

test('a package that its transpiler leaves too new is never excluded', async () => {
  const app = project({
    '.browserslistrc': 'safari 12\n',
    '.babelrc': '{ "presets": ["@babel/preset-env"] }',
    ...packageOf('plain', 10, '1'),
    ...packageOf('@old/plain', 10, '1'),
    ...packageOf('modern', 10, 'module.parent?.id'),
    'src/index.js': "console.log(require('plain'), require('@old/plain'), require('modern'));",
    'slow.js': `module.exports = (text) => { ${busy(150)} return text; };`,
    'webpack.config.js': config("{ test: /\\.js$/, use: ['./slow.js', 'babel-loader'] }"),
  });
  const { findings } = await app.check();
  expect(findings.map(({ code }) => code).sort()).toEqual(['syntax-too-new', 'wasted-work']);
  const { message, trial } = findings.find(({ code }) => code === 'wasted-work');
  expect(message).not.toContain('modern');
  expect(trial.edit.files[0].diff[1].match(/node_modules|plain/g)).toEqual([
    'node_modules',
    'plain',
    'plain',
  ]);
});
