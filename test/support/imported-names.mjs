import { expect } from 'vitest';
import { manifest } from './fixture.mjs';
import { ownBuild } from './own-build.mjs';
import { session } from './session.mjs';

const EXPORTERS = {
  'lib/y.js':
    "export const a = 1;\n// export const x = 2;\nconst text = 'export const z';\nexport const { b, c: d } = { text };\n",
  'lib/all.js': "export * from './deep.js';\nexport { a as renamed } from './y.js';\n",
  'lib/deep.js': "export * from './y.js';\nexport default 1;\n",
  'lib/two.js': 'export const first = 1, second = 2;\n',
  'lib/far.js': "export * from './two.js';\n",
  'lib/plain.js': 'module.exports = { a: 1 };\n',
  'lib/compiled.js':
    "Object.defineProperty(exports, '__esModule', { value: true });\nexports.a = 1;\n",
  'lib/data.json': '{ "a": 1 }',
  'lib/note.txt': 'made',
  'names.js': 'module.exports = (text) => `export const ${text} = 1;`;',
};

const using = (names, file) =>
  `import { ${names} } from '../lib/${file}';\nconsole.log(${names});\n`;
const IMPORTERS = {
  'own.js': using('a, b, d', 'y.js'),
  'commented.js': using('x', 'y.js'),
  'quoted.js': using('z', 'y.js'),
  'key.js': using('c', 'y.js'),
  'stars.js': using('a, renamed', 'all.js'),
  'past-stars.js': using('x', 'all.js'),
  'default-past-stars.js': "import it from '../lib/all.js';\nconsole.log(it);\n",
  'not-in-the-text.js': using('second', 'far.js'),
  'namespace.js': "import * as y from '../lib/y.js';\nconsole.log(y.x);\n",
  'passed-on.js': "export { x } from '../lib/y.js';\n",
  'unused.js': "import { x } from '../lib/y.js';\n",
  'of-commonjs.js': using('x', 'plain.js'),
  'strict-of-commonjs.mjs': using('a', 'plain.js'),
  'of-compiled.js': using('x', 'compiled.js'),
  'of-json.mjs': using('a', 'data.json'),
  'by-a-loader.js': using('made', 'note.txt'),
  'not-by-a-loader.js': using('x', 'note.txt'),
};

/** A project with many imports of names. `moduleFields` go into the config's `module`. */
export const importingNames = (tool, moduleFields) => ({
  ...EXPORTERS,
  ...Object.fromEntries(Object.entries(IMPORTERS).map(([name, text]) => [`src/${name}`, text])),
  'src/index.js': Object.keys(IMPORTERS)
    .map((it) => `import './${it}';\n`)
    .join(''),
  'package.json': manifest({ build: `${tool} build` }),
  [`${tool}.config.js`]: `module.exports = { mode: 'none', module: { ${moduleFields}
    rules: [{ test: /\\.txt$/, loader: './names.js' }] } };`,
});

/** An inspection fails on just the files that the project's build has an error in. */
export async function expectSameNameErrors(app) {
  const { output } = await ownBuild(app);
  const { inspect } = session(app);
  const failing = {};
  for (const name of Object.keys(IMPORTERS)) {
    const { error } = await inspect(app.path(`src/${name}`));
    if (error) failing[name] = error;
  }
  const inBuild = Object.keys(IMPORTERS).filter((it) => output.includes(`ERROR in ./src/${it}`));
  expect(inBuild, output).not.toEqual([]);
  expect(Object.keys(failing)).toEqual(inBuild);
  for (const [name, { code, message, location }] of Object.entries(failing)) {
    expect([code, location.file]).toEqual(['missing-export', app.path(`src/${name}`)]);
    expect(output).toContain(message.replace(/^.*?: /, '').split('\n')[0]);
  }
}
