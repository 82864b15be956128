// Preloaded into a project's own `npm run build`: notes each module that Rspack builds.
const fs = require('node:fs');
const { createRequire } = require('node:module');

function note(module) {
  if (!module.resource) return;
  const source = module.originalSource()?.source();
  const line = {
    file: module.resource.replace(/\?.*/s, ''),
    request: module.request,
    moduleType: module.type,
    loaders: module.loaders.map(({ loader }) => loader.replace(/\?.*/s, '')),
    result: source === undefined ? undefined : Buffer.from(source).toString('base64'),
  };
  fs.appendFileSync(process.env.BUILD_RECORD, `${JSON.stringify(line)}\n`);
}

function record(rspack) {
  const { prototype } = rspack.node.NodeEnvironmentPlugin;
  const { apply } = prototype;
  prototype.apply = function (compiler) {
    apply.call(this, compiler);
    compiler.hooks.compilation.tap('record', ({ hooks }) => {
      hooks.succeedModule.tap('record', note);
    });
  };
}

if (/\brs(pack|build)(\.js)?$/.test(process.argv[1] ?? '')) {
  record(createRequire(fs.realpathSync(process.argv[1]))('@rspack/core').rspack);
}
module.exports = { record };
