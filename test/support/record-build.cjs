// Preloaded into a project's own `npm run build`: notes each module that any of its compilers builds.
const fs = require('node:fs');
const Module = require('node:module');
const describe = require('./describe-module.cjs');

function note(compilation, module) {
  if (!module.resource) return;
  const line = {
    file: module.resource.replace(/\?.*/s, ''),
    ...describe(module),
    compiler: compilation.compiler.name,
  };
  fs.appendFileSync(process.env.BUILD_RECORD, `${JSON.stringify(line)}\n`);
}

const { load } = Module.prototype;
Module.prototype.load = function (file) {
  load.call(this, file);
  if (/webpack.lib.Compiler\.js$/.test(file)) watch(this.exports);
  if (/next.dist.compiled.webpack.bundle5\.js$/.test(file)) watch(this.exports().webpack.Compiler);
};

function watch({ prototype }) {
  const { newCompilation } = prototype;
  prototype.newCompilation = function (params) {
    const compilation = newCompilation.call(this, params);
    compilation.hooks.succeedModule.tap('record', (module) => note(compilation, module));
    return compilation;
  };
}
