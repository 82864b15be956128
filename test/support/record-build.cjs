// Preloaded into a project's own `npm run build`: notes each module that its compilers build or fail on.
const fs = require('node:fs');
const Module = require('node:module');
const describe = require('./describe-module.cjs');

const write = (line) => fs.appendFileSync(process.env.BUILD_RECORD, `${JSON.stringify(line)}\n`);
const fileOf = ({ resource }) => resource.replace(/\?.*/s, '');

function note(compilation, module) {
  if (!module.resource) return;
  write({ file: fileOf(module), ...describe(module), compiler: compilation.compiler.name });
}

function noteFailures({ errors }) {
  for (const { module } of errors) if (module?.resource) write({ failedFile: fileOf(module) });
}

const { load } = Module.prototype;
Module.prototype.load = function (file) {
  load.call(this, file);
  if (/webpack.lib.Compiler\.js$/.test(file)) watch(this.exports);
  if (/next.dist.compiled.webpack.bundle5\.js$/.test(file)) watch(this.exports().webpack.Compiler);
  if (/next-rspack.rspack-core\.js$/.test(file)) {
    require('./record-rspack.cjs').record(this.exports.rspack);
  }
};

function watch({ prototype }) {
  const { newCompilation } = prototype;
  prototype.newCompilation = function (params) {
    const compilation = newCompilation.call(this, params);
    compilation.hooks.succeedModule.tap('record', (module) => note(compilation, module));
    compilation.hooks.afterSeal.tap('record', () => noteFailures(compilation));
    return compilation;
  };
}
