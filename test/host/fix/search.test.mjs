import { expect, test } from 'vitest';
import { config, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';

const importing = (...files) => files.map((it) => `import './${it}';\n`).join('');
const marks = (word) => `module.exports = (text) => text + '\\n.${word} { top: 0 }';`;

async function trialFor(files, request) {
  const app = project(files);
  const { findings, notices } = await session(app).tried(request);
  return { app, notices, code: findings[0]?.code, trial: findings[0]?.trial };
}
const addedBy = ({ edit }) =>
  edit.files.flatMap(({ diff }) => diff.filter((it) => it.startsWith('+'))).join('\n');

test('of two rules for the same files, the one goes that takes no loader with it', async () => {
  const rules = [
    "{ test: /\\.css$/, use: ['style-loader', 'css-loader', './own.js'] }",
    "{ test: /\\.css$/, use: ['style-loader', { loader: 'css-loader', options: { url: true, import: true, esModule: true } }] }",
  ];
  const { app, trial } = await trialFor(
    {
      'webpack.config.js': config(rules.join()),
      'own.js': marks('own'),
      'src/index.js': importing('a.css', 'b.css'),
      'src/a.css': '',
      'src/b.css': '',
    },
    './src/a.css',
  );
  expect(addedBy(trial)).toBe(`+${config(rules[0]).trim()}`);
  expect(trial.otherFiles).toEqual([{ file: app.path('src/b.css'), effect: 'mended' }]);
});

test('an edit that harms another file is no fix', async () => {
  const { trial } = await trialFor(
    {
      'webpack.config.js': config("{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }"),
      'src/index.js': `import { card } from './a.css';\nconsole.log(card);\n${importing('page.css')}`,
      'src/a.css': '.card { top: 0 }',
      'src/page.css': '.page { top: 0 }',
    },
    './src/a.css',
  );
  expect(trial).toMatchObject({
    outcome: 'fails',
    reason: expect.stringMatching(/src.page\.css.*class names are then changed/),
  });
});

test('a rule that the project has is widened and taught the syntax, before a second compiler is added', async () => {
  const { trial } = await trialFor(
    {
      'webpack.config.js': config("{ test: /\\.js$/, loader: 'babel-loader' }"),
      'src/index.js': importing('a.tsx'),
      'src/a.tsx': 'export const a: number = 1;',
    },
    './src/a.tsx',
  );
  expect(addedBy(trial)).toContain(
    "{ test: /\\.(js|tsx)$/, loader: 'babel-loader', options: { presets: ['@babel/preset-typescript'] } }]",
  );
});

const ownLoaders = {
  'src/index.js': importing('a.csv'),
  'src/a.csv': 'a b',
  'wrap.js': 'module.exports = (text) => `export default ${JSON.stringify(text)}`;',
  'shout.js': 'module.exports = (text) => text.toUpperCase();',
};

test('an error that no finding explains gets its cause from the edit that cures it', async () => {
  const rules = "{ test: /\\.csv$/, use: ['./shout.js', './wrap.js'] }";
  const { trial } = await trialFor(
    { ...ownLoaders, 'webpack.config.js': config(rules) },
    './src/a.csv',
  );
  expect(addedBy(trial)).toContain("['./wrap.js', './shout.js']");
});

test('with no cure, it says what was tried', async () => {
  const files = {
    ...ownLoaders,
    'throws.js': "module.exports = () => { throw new Error('out of ink') };",
    'webpack.config.js': config("{ test: /\\.csv$/, use: ['./throws.js', './shout.js'] }"),
  };
  const { code, notices } = await trialFor(files, './src/a.csv');
  expect([code, notices]).toEqual([
    undefined,
    [expect.stringMatching(/List shout\.js before throws\.js" was tried, but .*out of ink/)],
  ]);
});

test('loaders that a request names are put in order too, though the table knows none of them', async () => {
  const app = project({
    ...ownLoaders,
    'webpack.config.js': config(''),
    'src/index.js': "import '../shout.js!../wrap.js!./a.csv';",
  });
  const from = { issuer: app.path('src/index.js'), context: app.path('src') };
  const { findings } = await session(app).tried('../shout.js!../wrap.js!./a.csv', from);
  expect(addedBy(findings[0].trial)).toBe("+import '../wrap.js!../shout.js!./a.csv';");
});

test('a plugin that a loader needs is a fix, though it changes each component', async () => {
  const { trial } = await trialFor(
    {
      'webpack.config.js': config(
        "{ test: /\\.vue$/, loader: 'vue-loader' }, { test: /\\.css$/, use: ['style-loader', 'css-loader'] }",
      ),
      'src/index.js': importing('A.vue', 'B.vue'),
      'src/A.vue': '<template><p>a</p></template>\n<style>p { top: 0 }</style>',
      'src/B.vue': '<script>export default {};</script>',
    },
    './src/A.vue',
  );
  expect(addedBy(trial)).toContain('VueLoaderPlugin');
});
