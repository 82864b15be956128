import { manifest } from './fixture.mjs';

/** A healthy project with one plugin, `Probe`, whose `apply(compiler)` has this body. */
export const withPlugin = (body, { build = 'webpack', fields = '' } = {}) => ({
  'package.json': manifest({ build }),
  'src/index.js': "import './a.js';\n",
  'src/a.js': 'console.log(1);\n',
  [`${build.split(' ')[0]}.config.js`]: `class Probe { apply(compiler) { ${body} } }
    module.exports = { mode: 'production', plugins: [new Probe()], ${fields} };`,
});
