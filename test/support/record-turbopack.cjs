// Preloaded into a real `next build`: notes each run of loaders in Turbopack's pools.
const fs = require('node:fs');
const Module = require('node:module');

const { load } = Module.prototype;
Module.prototype.load = function (file) {
  load.call(this, file);
  if (!file.endsWith('LoaderRunner.js')) return;
  const { runLoaders } = this.exports;
  this.exports.runLoaders = (options, done) =>
    runLoaders(options, (error, outcome) => {
      const run = {
        file: options.resource,
        loaders: options.loaders.map(({ loader }) => loader),
        result: String(outcome?.result?.[0]),
      };
      fs.appendFileSync(process.env.TURBOPACK_RECORD, `${JSON.stringify(run)}\n`);
      done(error, outcome);
    });
};
