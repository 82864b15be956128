// The least that any tool must do: load the project's webpack and config, and build one module.
const { createRequire } = require('node:module');
const path = require('node:path');

const load = createRequire(path.resolve('package.json'));
const webpack = load('webpack');
const compiler = webpack({ ...load('./webpack.config.js'), cache: false });
const params = compiler.newCompilationParams();
const compilation = compiler.newCompilation(params);
const dependencies = [webpack.EntryPlugin.createDependency(process.argv[2], {})];

params.normalModuleFactory.create(
  { context: process.cwd(), contextInfo: { issuer: '' }, dependencies },
  (_, { module }) => {
    compilation.addModule(module, () => {
      compilation.buildModule(module, () => process.exit(module.error ? 1 : 0));
    });
  },
);
