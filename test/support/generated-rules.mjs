import fc from 'fast-check';
import { marking } from './fixture.mjs';

const LOADERS = ['l0', 'l1', 'l2', 'l3'];
const FILES = ['src/a.js', 'src/b.txt', 'src/deep/c.js', 'lib/d.js', 'lib/e.txt'];
const list = (items) => `[${items.join(', ')}]`;
const object = (fields) =>
  `{ ${Object.entries(fields)
    .map(([key, value]) => `${key}: ${value}`)
    .join(', ')} }`;
const short = (item) => fc.array(item, { minLength: 1, maxLength: 3 });
const sometimes = (item, one = 4) =>
  fc.oneof({ arbitrary: fc.constant(undefined), weight: one - 1 }, item);

// Each arbitrary gives source text, since a config holds functions and patterns.
const pathLeaf = fc.constantFrom(
  '/\\.js$/',
  '/\\.txt$/g',
  '/deep/',
  '/./',
  "__dirname + '/src'",
  "__dirname + '/lib'",
  "(it) => it.includes('b.')",
  "{ glob: ['src/**/*.js', '!**/deep/*'] }",
);
const combined = (leaf) =>
  fc.oneof(
    { arbitrary: leaf, weight: 4 },
    short(leaf).map(list),
    leaf.map((it) => `{ not: ${it} }`),
    fc
      .tuple(fc.constantFrom('and', 'or'), short(leaf))
      .map(([key, items]) => `{ ${key}: ${list(items)} }`),
  );
const name = fc.constantFrom(...LOADERS.map((it) => `'${it}'`));
const useItem = fc.oneof(
  name,
  name.map((it) => `${it} + '?q=1'`),
  name.map((it) => `{ loader: ${it}, options: { o: 1 } }`),
);
const use = fc.oneof(
  useItem,
  short(fc.oneof({ arbitrary: useItem, weight: 5 }, fc.constant('false'))).map(list),
  name.map((it) => `({ resourceQuery }) => (resourceQuery ? [${it}] : [])`),
);

const { rule } = fc.letrec((tie) => ({
  rule: fc
    .record({
      test: sometimes(combined(pathLeaf), 2),
      include: sometimes(combined(pathLeaf), 6),
      exclude: sometimes(combined(pathLeaf), 6),
      realResource: sometimes(pathLeaf, 10),
      issuer: sometimes(combined(pathLeaf), 10),
      resourceQuery: sometimes(combined(fc.constantFrom('/x/', "'?y'", '/^$/')), 6),
      resourceFragment: sometimes(fc.constant('/f/'), 12),
      dependency: sometimes(fc.constantFrom("'esm'", "{ not: ['url'] }", "'commonjs'"), 10),
      descriptionData: sometimes(fc.constantFrom("{ name: 'generated' }", '{ name: /other/ }'), 12),
      type: sometimes(fc.constantFrom("'asset/source'", "'javascript/auto'"), 8),
      enforce: sometimes(fc.constantFrom("'pre'", "'post'"), 3),
      use,
      oneOf: fc.option(short(tie('rule')).map(list), {
        nil: undefined,
        freq: 2,
        maxDepth: 1,
        depthIdentifier: 'rule',
      }),
      rules: fc.option(short(tie('rule')).map(list), {
        nil: undefined,
        freq: 2,
        maxDepth: 1,
        depthIdentifier: 'rule',
      }),
    })
    .map(object),
}));

const request = fc
  .tuple(
    fc.constantFrom('', '', '', './src/other.txt!=!', './lib/other.js?x!=!'),
    fc.constantFrom('', '', '', '!', '-!', '!!'),
    fc.constantFrom('', '', 'l0!', 'l1?i=1!l2!'),
    fc.constantFrom(...FILES).map((file) => `./${file}`),
    fc.constantFrom('', '', '?x', '?y#f'),
  )
  .map((parts) => parts.join(''));

export function generatedProject(seed) {
  const rules = fc.sample(fc.oneof({ arbitrary: rule, weight: 8 }, fc.constant('null')), {
    seed,
    numRuns: 6,
    unbiased: true,
  });
  return {
    requests: [...new Set(fc.sample(request, { seed, numRuns: 25, unbiased: true }))],
    files: {
      'package.json': '{ "name": "generated" }',
      'webpack.config.js': `module.exports = { mode: 'none', resolveLoader: { modules: [__dirname + '/loaders'] }, module: { rules: ${list(rules)} } };`,
      ...Object.fromEntries(LOADERS.map((it) => [`loaders/${it}.js`, marking(it)])),
      ...Object.fromEntries(FILES.map((it) => [it, `// ${it}`])),
    },
  };
}
