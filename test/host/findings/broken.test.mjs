import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { DETECTORS } from '../../../src/host/findings/index.ts';
import { writeEdit } from '../../../src/source/edits/apply.ts';
import { project } from '../../support/fixture.mjs';
import { webpackCli } from '../../support/oracle.mjs';
import { repository } from '../../support/project.mjs';
import { session } from '../../support/session.mjs';
import reported from './broken-chains.mjs';
import ofCompilers from './compiler-cases.mjs';
import evidenceCases from './evidence-cases.mjs';
import more from './more-cases.mjs';
import oftenReported from './reported-cases.mjs';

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
/** Their fixes need an install, a choice or new code. */
const NO_EDIT = [
  'a last loader that gives plain text',
  'import beside module.exports',
  'a wrong file of an installed package',
  'a header that was saved with one',
  'in CSS behind a pitch',
  'in the config, under pnpm',
  'inline, under Yarn',
  'a wrong path',
];
const cases = [
  ...reported.map((it) => {
    const [says, fix, fixed] = EXPECTED[it.finding];
    return { ...it, says, fix, fixed };
  }),
  ...more.map((it) => ({ ...it, isAdvice: NO_EDIT.includes(it.name) || undefined })),
  ...[...evidenceCases, ...oftenReported, ...ofCompilers].map((it) => ({ isAdvice: true, ...it })),
];

/** The others have a fix that is an edit, and it must work. */
const ADVICE_ONLY =
  /^(never-called-back|called-back-twice|bang-in-path|binary-corrupted|source-map-dropped)$/;

test.each(cases)(
  '$finding: $name',
  async ({ files, request, finding, says, fix, fixed, ships, isAdvice }) => {
    // An empty importer stands for one that takes the whole module.
    const importer = (it) =>
      files['src/index.js'] || `import * as all from '${it}';\nconsole.log(all);\n`;
    const app = project({ ...files, 'src/index.js': importer(request) });
    const { inspect, tried } = session(app);
    const from = { issuer: app.path('src/index.js'), context: app.path('src') };
    const options = { timeout: finding === 'never-called-back' ? 2 : 60 };
    const { findings } = await tried(request, from, options);
    expect(findings.map(({ code }) => code)).toEqual([finding]);
    const [{ message, evidence, location, trial }] = findings;
    expect(message).toMatch(says);
    expect(evidence).not.toEqual([]);
    expect(location.file).toContain(app.root);

    const isEdit = ships !== undefined || !(isAdvice ?? ADVICE_ONLY.test(finding));
    expect(trial).toMatchObject({ outcome: isEdit ? 'works' : 'not-tried' });
    if (isEdit) {
      if (ships && finding !== 'undeclared-dependency') {
        const broken = await webpackCli(app.root);
        expect(broken.code === 0 && ships.test(app.read('dist/main.js')), 'the symptom').toBe(
          false,
        );
      }
      const before = trial.edit.files.map(({ file }) => [file, fs.readFileSync(file)]);
      writeEdit(trial.edit);
      const { code, stdout } = await webpackCli(app.root);
      expect([code, stdout]).toEqual([0, expect.stringContaining('compiled successfully')]);
      if (ships) return expect(app.read('dist/main.js')).toMatch(ships);
      for (const [file, bytes] of before) fs.writeFileSync(file, bytes);
    }

    // The advice must hold too, when it is followed by hand.
    if (fixed) app.write({ 'src/index.js': importer(fixed) });
    for (const [file, old = '', to = ''] of fix) {
      app.write({ [file]: (fs.existsSync(app.path(file)) ? app.read(file) : '').replace(old, to) });
    }
    const after = await inspect(fixed ?? request, from, options);
    expect(after.findings).toEqual([]);
    // That loader still reports its missing template, now without a second answer.
    expect(after.error?.message).toBe(
      files['twice.js']?.includes('template') ? 'twice.js failed: template is missing' : undefined,
    );
  },
);

test('every finding has three forms under test, and an entry in the manual', () => {
  const manual = fs.readFileSync(path.join(repository, 'docs/findings.md'), 'utf8');
  for (const { code } of DETECTORS) {
    expect(cases.filter(({ finding }) => finding === code).length, code).toBeGreaterThanOrEqual(3);
    expect(manual).toMatch(new RegExp(`## ${code}\\n+- \\*\\*Symptom[^#]+Cause[^#]+Fix`));
  }
});
