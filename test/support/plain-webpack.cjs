// The oracle: a whole, ordinary build by the project's own webpack, with these requests as entries.
// Prints each entry's module, and every module of the build by its resolved request.
const { createRequire } = require('node:module');
const path = require('node:path');
const describe = require('./describe-module.cjs');

const load = createRequire(path.resolve('package.json'));
const { requests, config: configFile = 'webpack.config.js' } = JSON.parse(process.argv[2]);
const config = load(path.resolve(configFile));
const entry = Object.fromEntries(requests.map((request, index) => [`entry${index}`, request]));
const compiler = load('webpack')({
  ...config,
  entry,
  output: { ...config.output, filename: '[name].js' },
});

const modules = {};
const entries = [];
compiler.hooks.shouldEmit.tap('oracle', () => false);
compiler.hooks.compilation.tap('oracle', (compilation) => {
  compilation.hooks.succeedModule.tap('oracle', (module) => {
    if (module.resource) modules[module.request] = describe(module);
  });
  compilation.hooks.succeedEntry.tap('oracle', (dependency, options, module) => {
    const index = /^entry(\d+)$/.exec(options.name ?? options)?.[1];
    // Early versions of webpack 5 pass no module.
    if (index) entries[index] = describe(module ?? compilation.moduleGraph.getModule(dependency));
  });
});
compiler.run((error) => {
  if (error) throw error;
  process.stdout.write(`\n${JSON.stringify({ entries, modules })}`, () => process.exit());
});
