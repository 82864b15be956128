import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { writeEdit } from '../../src/source/edits/apply.ts';
import troubles from '../cases/troubles.mjs';
import { buildOf } from '../mutants/behaviour.mjs';
import { config, manifest } from '../support/fixture.mjs';
import { sampled } from '../support/sampled.mjs';
import { session } from '../support/session.mjs';
import { copyOf } from './matrix.mjs';

sampled(3).each(troubles)('$name', async (trouble) => {
  const {
    install = 'many-loaders',
    files,
    links = {},
    open,
    by,
    names,
    fix,
    cured,
    healthy,
  } = trouble;
  const linked = Object.entries(links).map(([name, link]) => [name, { link }]);
  const app = copyOf(install, { ...files, ...Object.fromEntries(linked) });
  const look = (...flags) => (by === 'check' ? app.check(...flags) : app.inspect(open, ...flags));

  if (!fix) {
    const { findings, code } = await look();
    expect(findings.map(({ message }) => message)).toEqual([expect.stringMatching(names)]);
    expect(JSON.stringify([findings[0].location, findings[0].fix])).not.toContain('react-scripts/');
    if (install === 'many-loaders') expect(code === 1).toBe((await buildOf(app)).fails);
    app.write(cured);
    return expect(await look()).toMatchObject({ code: 0, findings: [] });
  }
  const { findings } = await look('--fix-dry-run');
  expect(findings).toMatchObject([
    { message: expect.stringMatching(names), trial: { outcome: 'works' } },
  ]);
  if (install === 'many-loaders') {
    const checked = await session(app).check();
    expect(checked).toMatchObject({
      findings: [{ code: findings[0].code }],
      errors: [],
      warnings: [],
    });
  }
  writeEdit(findings[0].trial.edit);

  if (install === 'next15')
    return expect(app.read('apps/site/next.config.js')).toBe(cured['apps/site/next.config.js']);
  const { fails, log } = await buildOf(app);
  app.write({ 'build.log': log });
  expect([fails, spawnSync('sh', ['-c', healthy], { cwd: app.root }).status], log).toEqual([
    false,
    0,
  ]);
});

test('each error of a check names its importer', async () => {
  const app = copyOf('many-loaders', {
    'package.json': '{ "scripts": { "build": "webpack --mode development" } }',
    'src/index.js': "\nimport './broken.js';",
    'src/broken.js': 'let = = 1;',
  });
  const { errors } = await app.check();
  expect(errors).toMatchObject([
    { module: app.path('src/broken.js'), importer: { file: app.path('src/index.js'), line: 2 } },
  ]);
});

test.each([
  [
    'an option that its loader asks for',
    'less-loader',
    'p { top: `1 + 1` }',
    "Set less-loader's lessOptions.javascriptEnabled to true",
  ],
  [
    'the compiler of its own language',
    'sass-loader',
    '.flat() { top: 0 } p { .flat(); }',
    'In module.rules[0], remove sass-loader and add less-loader',
  ],
])('a sheet gets %s', async (_, loader, sheet, title) => {
  const app = copyOf('many-loaders', {
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': config(
      `{ test: /\\.less$/, use: ['style-loader', 'css-loader', '${loader}'] }`,
    ),
    'src/index.js': "import './a.less';",
    'src/a.less': sheet,
  });
  const { findings } = await app.check();
  expect(findings).toMatchObject([{ trial: { edit: { title } } }]);
  writeEdit(findings[0].trial.edit);
  expect(await buildOf(app)).toMatchObject({ fails: false });
});
