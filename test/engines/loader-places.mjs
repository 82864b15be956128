// Loaders of the project's own that fail, and the place that each engine must give.
import path from 'node:path';

const THROWS = "module.exports = function () {\n  throw new Error('no');\n};\n";

/** Each has the loader `name`, and fails at `place`. */
export const FAILING = [
  { name: 'throws.js', place: 'throws.js:2', files: { 'throws.js': THROWS } },
  {
    name: 'calls.js',
    place: 'lib/fails.js:2',
    files: {
      'calls.js': "const fail = require('./lib/fails');\nmodule.exports = async () => fail();\n",
      'lib/fails.js': THROWS,
    },
  },
  {
    name: 'typo.js',
    place: 'typo.js:3',
    files: { 'typo.js': 'module.exports = (text) => {\n\n  return text +;\n};\n' },
  },
  {
    name: 'requires-typo.js',
    place: 'lib/typo.js:2',
    files: {
      'requires-typo.js': "module.exports = require('./lib/typo');\n",
      'lib/typo.js': '\nmodule.exports = ) ;\n',
    },
  },
  {
    name: 'throws-early.js',
    place: 'throws-early.js:2',
    files: { 'throws-early.js': '\nmissing();\nmodule.exports = (text) => text;\n' },
  },
  {
    name: 'typo.mjs',
    place: 'typo.mjs:3',
    files: { 'typo.mjs': 'export default (text) => {\n\n  return text +;\n};\n' },
  },
];

/** A loader whose text does not tell all that it requires. */
export const REQUIRING = {
  'requires.js': `const name = 'computed';
    const add = require('./lib/' + name);
    module.exports = (text) => 'export default ' + JSON.stringify(add(text) + require('./lib/' + 'late.json'));`,
  'lib/computed.js': "module.exports = (text) => text + require('./' + 'deep');",
  'lib/deep.js': "module.exports = 'deep';",
  'lib/late.json': '"late"',
};
export const REQUIRED = ['lib/computed.js', 'lib/deep.js', 'lib/late.json'];

export const ALL_FILES = Object.assign({ ...REQUIRING }, ...FAILING.map(({ files }) => files));

export const inProject = (app, file) => path.relative(app.root, file).replaceAll(path.sep, '/');

export const placeOf = (app, { error }) =>
  `${inProject(app, error.location.file)}:${error.location.line}`;
