import fc from 'fast-check';
import { config, manifest, marking } from './fixture.mjs';

const SCRIPTS = ['a.js', 'b.js', 'deep/index.js', 'deep/c.js', 'orphan.js'];
const LEAVES = ['one.txt', 'deep/two.txt', 'three.txt'];

const FORMS = [
  (request, name) => `import ${name} from '${request}'; console.log(${name});`,
  (request) => `console.log(require("${request}"));`,
  (request) => `import(/* webpackMode: 'eager' */ '${request}').then(console.log);`,
  (request, name) => `export * as ${name} from '${request}';`,
  (request) => `// import '${request}';`,
  (request) => `if (false) require('${request}');`,
];
const LEAF_FORMS = [
  ...FORMS,
  (request) => `console.log(new URL('${request.replace(/.*!/, '')}', import.meta.url));`,
  (request, name) =>
    `import ${name} from '${request}' with { as: 'special' }; console.log(${name});`,
];

const RULES = [
  "{ resourceQuery: /marked/, loader: './mark.js?query' }",
  "{ test: /\\.txt$/, issuer: /deep/, loader: './mark.js?issuer' }",
  "{ test: /\\.txt$/, issuerLayer: 'server', loader: './mark.js?layer' }",
  "{ test: /b\\.js$/, layer: 'server' }",
  "{ test: /\\.txt$/, dependency: 'commonjs', loader: './mark.js?required' }",
  "{ with: { as: 'special' }, loader: './mark.js?attribute' }",
  "{ test: /\\.js$/, issuer: /a\\.js$/, loader: './mark.js?script' }",
];

/** A project whose files import each other in many ways, under rules that tell those ways apart. */
export function generatedImports(seed) {
  const extras = fc.tuple(
    fc.constantFrom('', '', '', '@@mark.js?inline!'),
    fc.constantFrom('', '', '?marked', '?other'),
  );
  const ofLeaf = fc.tuple(
    fc.constantFrom(...LEAF_FORMS),
    fc.constantFrom(...LEAVES),
    extras,
    fc.boolean(),
  );
  const ofScript = fc.tuple(
    fc.constantFrom(...FORMS),
    fc.constantFrom(...SCRIPTS.slice(0, -1)),
    fc.constant(['', '']),
    fc.boolean(),
  );
  const [{ rules, texts, hasServer }] = fc.sample(
    fc.record({
      rules: fc.subarray(RULES, { minLength: 4 }),
      hasServer: fc.boolean(),
      texts: fc.array(fc.array(fc.oneof(ofLeaf, ofScript), { minLength: 3, maxLength: 6 }), {
        minLength: 6,
        maxLength: 6,
      }),
    }),
    { seed, numRuns: 1, unbiased: true },
  );

  const textOf = (file, lines) => {
    const up = file.includes('/') ? '../' : './';
    const statements = lines.map(([form, target, [inline, query], isAliased], index) => {
      const short = target.replace(/(\/index)?\.js$/, '');
      const request = inline.replace('@@', `${up}../`) + (isAliased ? '@/' : up) + short + query;
      return form(request, `v${index}`);
    });
    return `${statements.join('\n')}\nexport default 1;\n`;
  };
  const entry = `{ main: './src/index.js', ${hasServer ? "server: { import: './src/deep/c.js', layer: 'server' }" : ''} }`;
  return {
    'package.json': manifest({ build: 'webpack' }),
    'webpack.config.js': config(
      [...rules, "{ test: /\\.txt$/, dependency: { not: 'url' }, type: 'asset/source' }"].join(),
      `entry: ${entry}, resolve: { alias: { '@': __dirname + '/src' } },`,
    ),
    'mark.js': marking('mark'),
    ...Object.fromEntries(
      ['index.js', ...SCRIPTS].map((it, index) => [`src/${it}`, textOf(it, texts[index])]),
    ),
    ...Object.fromEntries(LEAVES.map((it) => [`src/${it}`, it])),
  };
}
