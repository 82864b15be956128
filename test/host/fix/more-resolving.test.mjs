// Mistakes whose symptom shows far from them: in another file, or as a build that stops.
import { describe, expect, test } from 'vitest';
import { behaviourOf } from '../../mutants/behaviour.mjs';
import { config, manifest, project } from '../../support/fixture.mjs';
import { ownBuild } from '../../support/own-build.mjs';

const CSS = "{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }";
const built = (files) => project({ 'package.json': manifest({ build: 'webpack' }), ...files });
const resolving = (fields, rules = '') => config(rules, `resolve: { ${fields} },`);
const titlesOf = ({ findings }) => findings.map(({ code, trial }) => [code, trial.edit?.title]);

async function expectCured(app, fixes, prints) {
  expect(titlesOf(await app.check())).toEqual(fixes);
  expect(await app.check('--fix')).toMatchObject({ code: 0, findings: [] });
  expect((await behaviourOf(app)).prints).toContain(prints);
}

describe('a sheet that is found in place of the script beside it', () => {
  const files = {
    'src/index.js': "import { title } from './Card';\nconsole.log(title);",
    'src/Card.jsx': "export const title = 'a card';",
    'src/Card.css': '.card { top: 0 }',
  };

  test('gets the extension of the script before its own', async () => {
    const app = built({
      ...files,
      'webpack.config.js': resolving("extensions: ['.js', '.css']", CSS),
    });
    await expectCured(app, [['missing-export', "Add '.jsx' to resolve.extensions"]], 'a card');
    expect(app.read('webpack.config.js')).toContain("['.js', '.jsx', '.css']");
  });

  test('gets the full name where both extensions are listed', async () => {
    const app = built({
      ...files,
      'webpack.config.js': resolving("extensions: ['.js', '.css', '.jsx']", CSS),
    });
    await expectCured(app, [['missing-export', 'Write ./Card.jsx']], 'a card');
  });
});

describe('an alias', () => {
  const sources = {
    'src/index.js':
      "import { a } from '@/parts/a';\nimport { b } from '@/lib/b';\nconsole.log(a + b);",
    'src/parts/a.js': "export const a = 'one';",
    'src/lib/b.js': "export const b = 'two';",
  };

  test('that leads to the wrong folder is pointed at the one that has its files', async () => {
    const alias = "alias: { '@': __dirname + '/src/lib' }";
    const app = built({ ...sources, 'webpack.config.js': resolving(alias) });
    await expectCured(app, [['near-miss', "Point the alias '@' at ./src"]], 'onetwo');
  });

  test('is not blamed for one wrong request, while it serves another', async () => {
    const app = built({
      ...sources,
      'src/index.js': "import '@/parts/a';\nimport '@/b';",
      'webpack.config.js': resolving("alias: { '@': __dirname + '/src' }"),
    });
    expect(await app.check()).toMatchObject({ code: 1, findings: [] });
  });

  test('is not added for each folder, where one entry of resolve.modules serves them all', async () => {
    const app = built({
      ...sources,
      'src/index.js': sources['src/index.js'].replaceAll('@/', ''),
      'webpack.config.js': resolving("modules: ['node_modules']"),
    });
    await expectCured(app, [['near-miss', 'Add the folder ./src to resolve.modules']], 'onetwo');
  });
});

test("a config that the project's own program hands to webpack is corrected at its line", async () => {
  const app = project({
    'package.json': manifest({ build: 'node scripts/build.js' }),
    'scripts/build.js':
      "require('path');\nrequire('webpack')(require('../webpack.config.js'), (error) => { if (error) throw error; });",
    'webpack.config.js': "module.exports = {\n  mode: 'none',\n  output: { clear: true },\n};\n",
    'src/index.js': '',
  });
  expect((await ownBuild(app)).code).toBe(1);
  expect((await app.check('--script', 'build')).findings).toMatchObject([
    { code: 'refused-config', location: { file: app.path('webpack.config.js'), line: 3 } },
  ]);
  await app.check('--script', 'build', '--fix');
  expect(app.read('webpack.config.js')).toContain('clean: true');
  expect((await ownBuild(app)).code).toBe(0);
});

test('an option that makes a loader throw where nothing catches it is found', async () => {
  const app = built({
    'webpack.config.js': config(
      "{ test: /\\.js$/, loader: './careless.js', options: { strict: true, indent: 2 } }",
    ),
    'node_modules/later/index.js':
      "module.exports = () => setImmediate(() => { throw new Error('Too strict'); });",
    'careless.js':
      "module.exports = function (code) { const done = this.async(); this.getOptions().strict ? require('later')() : done(null, code); };",
    'src/index.js': "console.log('ran');",
  });
  expect((await ownBuild(app)).code).not.toBe(0);
  const fix = "Remove careless.js's strict from webpack.config.js";
  await expectCured(app, [['config-mistake', fix]], 'ran');
});
