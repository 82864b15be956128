import { expect, test } from 'vitest';
import { blameLines } from '../../src/host/present/line-origins.ts';
import { stagesOf } from '../../src/host/present/stages.ts';
import { config, project } from '../support/fixture.mjs';
import { session } from '../support/session.mjs';

const babel = (options) =>
  config(`{ test: /\\.jsx$/, loader: 'babel-loader', options: { ${options} } }`);
const changers = ({ inside }) => inside.filter(({ output }) => output).map(({ name }) => name);

test.each(['auto', 'builtin'])(
  'Babel opens into the plugins of its presets, and the real step stays as it is (%s)',
  async (engine) => {
    const app = project({
      'webpack.config.js': babel(
        "presets: ['@babel/preset-react', ['@babel/preset-env', { targets: 'ie 11', modules: false }]], cacheDirectory: true",
      ),
      'a.jsx': 'export const tag = (name) => <b>{name}</b>;\nexport const power = 2 ** 3;\n',
    });
    const { inspect } = session(app, { engine });
    const [plain, opened] = [await inspect('./a.jsx'), await inspect('./a.jsx', { inside: true })];
    const [step] = opened.steps;
    expect([plain.steps[0].inside, opened.result]).toEqual([undefined, plain.result]);
    expect(changers(step)).toEqual(
      expect.arrayContaining([
        'transform-exponentiation-operator',
        'transform-arrow-functions',
        'transform-react-jsx',
      ]),
    );
    expect(step.inside.length).toBeGreaterThan(40);
    expect(step.inside.findLast(({ output }) => output).output).toEqual(step.output);
    expect(step.targets).toBe('ie 11');

    const stage = stagesOf(opened)[1];
    const { authors, lines } = blameLines(stage);
    expect(
      authors[
        lines[stage.content.text.split('\n').findIndex((it) => it.includes('createElement'))]
      ],
    ).toBe('transform-react-jsx');
  },
);

test("PostCSS opens into its config's plugins, with a preset unfolded", async () => {
  const app = project({
    'webpack.config.js': config("{ test: /css$/, use: ['css-loader', 'postcss-loader'] }"),
    '.browserslistrc': 'safari 12\nsafari 15',
    'postcss.config.js': `const plugin = (postcssPlugin, Declaration) => ({ postcssPlugin, Declaration });
      const preset = { postcssPlugin: 'preset', plugins: [plugin('idle', () => {}), plugin('red', (it) => void (it.value = it.value.replace('blue', 'red')))] };
      module.exports = { plugins: [require('autoprefixer'), preset] };`,
    'a.css': 'a { color: blue; user-select: none }',
  });
  const [step] = (await app.inspect('a.css', '--inside')).steps;
  expect(step.inside.map(({ name }) => name)).toEqual(['autoprefixer', 'idle', 'red']);
  expect([changers(step), step.inside[2].output, step.targets]).toEqual([
    ['autoprefixer', 'red'],
    step.output,
    'safari 12',
  ]);
});

test('a step that does not repeat itself says that it could not be split', async () => {
  const app = project({
    'webpack.config.js': `let runs = 0;\n${babel('plugins: [() => ({ visitor: { NumericLiteral: ({ node }) => void (node.value = ++runs) } })]')}`,
    'a.jsx': 'export default 0;',
  });
  const { steps, result } = await app.inspect('a.jsx', '--inside');
  expect([steps[0].inside, steps[0].notSplit, result.text]).toEqual([
    undefined,
    expect.stringContaining('its output differed'),
    'export default 1;',
  ]);
});
