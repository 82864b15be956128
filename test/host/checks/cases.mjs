// Every broken project that a finding is tested on, in one form.
import reported from './broken-chains.mjs';
import ofCompilers from './compiler-cases.mjs';
import evidenceCases from './evidence-cases.mjs';
import misspelt from './misspelt-cases.mjs';
import more from './more-cases.mjs';
import ofOutput from './output-cases.mjs';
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
    /No rule matched.*module\.rules\[0\]\.test matches the file name.*absolute path/,
    inConfig('/^theme', '/[\\\\/]theme'),
  ],
  'symlink-miss': [
    /include matches the path as imported.*real path.*resolve\.symlinks to false/,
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
    /stall\.js called this\.async\(\) and never called back/,
    [['stall.js', 'this.async()', "this.async()(null, '')"]],
  ],
  'called-back-twice': [
    /first result, the error "template is missing", at .*twice\.js:3:24.*twice\.js:3:64/,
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
  'import beside module.exports',
  'a wrong file of an installed package',
  'a header that was saved with one',
  'in CSS behind a pitch',
  'in the config, under pnpm',
  'inline, under Yarn',
  'a wrong path',
  'a banner, with the old map',
  'a banner before any map',
];
/** The others have a fix that is an edit, and it must work. */
const ADVICE_ONLY =
  /^(never-called-back|called-back-twice|bang-in-path|binary-corrupted|source-map-dropped)$/;

const all = [
  ...reported.map((it) => {
    const [says, fix, fixed] = EXPECTED[it.finding];
    return { ...it, says, fix, fixed };
  }),
  ...more.map((it) => ({ ...it, isAdvice: NO_EDIT.includes(it.name) || undefined })),
  ...[...evidenceCases, ...oftenReported, ...ofCompilers, ...misspelt, ...ofOutput].map((it) => ({
    isAdvice: true,
    ...it,
  })),
];

/** Stands in for an importer that a case leaves empty. */
const importing = (request) => `import * as all from '${request}';\nconsole.log(all);\n`;
const slug = (name) => name.toLowerCase().replaceAll("'", '').match(/\w+/g).join('-');

export default all.map(({ isAdvice, ...it }) => ({
  ...it,
  recording: `findings/${it.finding}/${slug(it.name)}`,
  files: { ...it.files, 'src/index.js': it.files['src/index.js'] || importing(it.request) },
  importerOnceFixed: it.fixed && (it.files['src/index.js'] || importing(it.fixed)),
  hasEdit: it.ships !== undefined || !(isAdvice ?? ADVICE_ONLY.test(it.finding)),
}));

/** The files that change when a case's advice is followed by hand, with their new text. */
export function followedByHand({ files, fix, importerOnceFixed }) {
  const changed = importerOnceFixed ? { 'src/index.js': importerOnceFixed } : {};
  for (const [file, from = '', to = ''] of fix) {
    changed[file] = (changed[file] ?? files[file] ?? '').replace(from, to);
  }
  return changed;
}
