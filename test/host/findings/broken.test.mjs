import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DETECTORS } from '../../../src/host/findings/index.ts';
import { project } from '../../support/fixture.mjs';
import { repository } from '../../support/project.mjs';
import reported from './broken-chains.mjs';
import more from './more-cases.mjs';

const inConfig = (from, to) => [['webpack.config.js', from, to]];
/** For each reported case: what its message must say, and the fix that it suggests. */
const EXPECTED = {
  'wrong-input': [
    /css-loader was handed JavaScript by style-loader.*last to first, so swap/,
    inConfig("'css-loader', 'style-loader'", "'style-loader', 'css-loader'"),
  ],
  'duplicate-loader': [
    /css-loader.* twice, from module\.rules\[0\] and module\.rules\[1\]/,
    inConfig('(css|pcss)', 'pcss'),
  ],
  'no-loader': [
    /No rule matched.*module\.rules\[0\]\.test fits the file name.*absolute path/,
    inConfig('/^theme', '/[\\\\/]theme'),
  ],
  'symlink-miss': [
    /include fits the path as imported.*real path.*resolve\.symlinks to false/,
    inConfig('module: {', 'resolve: { symlinks: false }, module: {'),
  ],
  'code-as-asset': [
    /module\.rules\[0\]\.oneOf\[1\].* an asset, so importing it gives a URL/,
    inConfig('js|json', 'js|cjs|json'),
  ],
  'js-in-asset': [
    /file-loader's JavaScript will be written out as dot\.png.*loader or the asset type/,
    inConfig('asset/resource', 'javascript/auto'),
  ],
  'import-skips-loader': [
    /card\.css.* without postcss-loader.*importLoaders to 1/,
    inConfig("'css-loader'", "{ loader: 'css-loader', options: { importLoaders: 1 } }"),
  ],
  'source-map-dropped': [
    /stamp\.js received a source map.*passed none on/,
    [
      [
        'stamp.js',
        /\(text\).*/,
        "function (text, map) { this.callback(null, text + '// stamped', map) };",
      ],
    ],
  ],
  'binary-corrupted': [
    /same\.js is not raw.*UTF-8.*offset 0/,
    [['same.js', /$/, 'module.exports.raw = true;']],
  ],
  'never-called-back': [
    /stall\.js called this\.async\(\) and never answered/,
    [['stall.js', 'this.async()', "this.async()(null, '')"]],
  ],
  'called-back-twice': [
    /first answer, the error "template is missing", at .*twice\.js:3:24.*twice\.js:3:64/,
    [['twice.js', 'done(new', 'return done(new']],
  ],
  'bang-in-path': [
    /loader \.\/wow and the file \.js.*that very name exists.*Rename/,
    [['src/wow.js']],
    './wow.js',
  ],
  'module-type-mismatch': [
    /No loader is missing: "type": "commonjs" in package\.json/,
    [['package.json', /".*"/, '']],
  ],
};
const cases = [
  ...reported.map((it) => {
    const [says, fix, fixed] = EXPECTED[it.finding];
    return { ...it, says, fix, fixed };
  }),
  ...more,
];

test.each(cases)('$finding: $name', async ({ files, request, finding, says, fix, fixed }) => {
  const app = project(files);
  const inspect = (it) =>
    app.inspect(
      it,
      '--issuer',
      'src/index.js',
      '--timeout',
      finding === 'never-called-back' ? '2' : '60',
    );
  const { findings } = await inspect(request);
  expect(findings.map(({ code }) => code)).toEqual([finding]);
  expect(findings[0].message).toMatch(says);
  expect(findings[0].evidence).not.toEqual([]);
  expect(findings[0].location.file).toContain(app.root);

  for (const [file, from = '', to = ''] of fix) {
    app.write({ [file]: (fs.existsSync(app.path(file)) ? app.read(file) : '').replace(from, to) });
  }
  const after = await inspect(fixed ?? request);
  expect(after.findings).toEqual([]);
  // That loader still reports its missing template, now without a second answer.
  expect(after.error?.message).toBe(
    files['twice.js']?.includes('template') ? 'twice.js failed: template is missing' : undefined,
  );
});

test('every finding has three forms under test, and an entry in the manual', () => {
  const manual = fs.readFileSync(path.join(repository, 'docs/findings.md'), 'utf8');
  for (const { code } of DETECTORS) {
    expect(cases.filter(({ finding }) => finding === code).length, code).toBeGreaterThanOrEqual(3);
    expect(manual).toMatch(new RegExp(`## ${code}\\n+- \\*\\*Symptom[^#]+Cause[^#]+Fix`));
  }
});
