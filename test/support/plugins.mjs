import { manifest } from './fixture.mjs';

/** A healthy project with one plugin, `Probe`, whose `apply(compiler)` has this body. */
export const withPlugin = (body, { build = 'webpack', fields = '' } = {}) => ({
  'package.json': manifest({ build }),
  'src/index.js': "import './a.js';\n",
  'src/a.js': 'console.log(1);\n',
  [`${build.split(' ')[0]}.config.js`]: `class Probe { apply(compiler) { ${body} } }
    module.exports = { mode: 'production', plugins: [new Probe()], ${fields} };`,
});

const KEEPS_ALIVE = 'setInterval(() => {}, 100)';
const inCompilation = (code) => `compiler.hooks.thisCompilation.tap('P', ({ hooks }) => ${code})`;

/** Bodies of `apply` that hold a build up for ever, each with the hook that they do it in. */
export const HANGS = {
  make: `compiler.hooks.make.tapAsync('P', () => { ${KEEPS_ALIVE} })`,
  beforeRun: "compiler.hooks.beforeRun.tapPromise('P', () => new Promise(() => {}))",
  afterCompile: "compiler.hooks.afterCompile.tapAsync('P', () => {})",
  optimizeTree: inCompilation(
    `hooks.optimizeTree.tapPromise('P', () => new Promise(() => ${KEEPS_ALIVE}))`,
  ),
  beforeResolve: `compiler.hooks.normalModuleFactory.tap('P', ({ hooks }) =>
    hooks.beforeResolve.tapAsync('P', ({ request }, done) => request === './a.js' || done()))`,
};

/** The server's config waits for a manifest, which a plugin of the client's writes as that emits. */
export const waitingForSibling = (tool, order) => ({
  'package.json': manifest({ build: `${tool} build` }),
  'src/index.js': 'console.log(1);\n',
  [`${tool}.config.js`]: `const fs = require('fs');
    const has = (name) => fs.existsSync(__dirname + '/dist/' + name);
    const lists = ({ hooks }) => hooks.done.tap('Lists', () => fs.writeFileSync(__dirname + '/dist/list.json', '[]'));
    const waits = ({ hooks }) => hooks.make.tapAsync('Waits', function poll(_, done) {
      if (has('client.js') && has('list.json')) done();
      else setTimeout(poll, 50, _, done);
    });
    const client = { name: 'client', mode: 'none', output: { filename: 'client.js' }, plugins: [{ apply: lists }] };
    const server = { name: 'server', mode: 'none', output: { filename: 'server.js' }, plugins: [{ apply: waits }] };
    module.exports = [${order}];`,
});
