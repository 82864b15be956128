import { expect, test } from 'vitest';
import { editToSilence } from '../../../src/host/checks/silenced.ts';
import { writeEdit } from '../../../src/source/edits/apply.ts';
import { config, manifest, project } from '../../support/fixture.mjs';

const withSilence = (silence) =>
  project({
    'package.json': manifest({ build: 'webpack' }, { loaderChain: { silence } }),
    'webpack.config.js': config("{ test: /css$/, loader: 'css-loader' }"),
    'src/index.js': "import './old/[a].css';\nimport './b.css';",
    'src/old/[a].css': 'a { top: 0 }',
    'src/b.css': 'b { top: 0 }',
  });

test('a finding is silenced by its code and a glob, and counted', async () => {
  const app = withSilence({ 'css-not-taken': ['src/old/**'] });
  const [checked, old] = await Promise.all([app.check(), app.run('inspect', 'src/old/[a].css')]);
  expect(checked).toMatchObject({
    silenced: 1,
    findings: [{ modules: [{ file: app.path('src/b.css') }] }],
  });
  expect(old.stdout).toContain('package.json silences 1 finding.');
  expect(old.stdout).not.toContain('css-not-taken');
});

test('the entry that the panel writes keeps the layout, and silences just that file', async () => {
  const app = withSilence(undefined);
  app.write({ 'package.json': '{\r\n\t"scripts": {\r\n\t\t"build": "webpack"\r\n\t}\r\n}\r\n' });
  writeEdit(editToSilence(app.root, 'css-not-taken', app.path('src/old/[a].css')));
  expect(app.read('package.json')).toMatch(
    /^\{\r\n\t"scripts"[^]*\r\n\t"loaderChain": \{\r\n[^]*\}\r\n$/,
  );
  expect(await app.check()).toMatchObject({ silenced: 1, findings: [{ code: 'css-not-taken' }] });
});

test.each([
  [{ 'css-not-took': ['**'] }, 'has "css-not-took", which is not the code of a finding'],
  [{ 'css-not-taken': '**' }, 'has no list of globs'],
  [['css-not-taken'], 'is not an object'],
])('%j is refused', async (silence, says) => {
  expect(await withSilence(silence).check()).toMatchObject({
    code: 2,
    error: { message: expect.stringContaining(says) },
  });
});
