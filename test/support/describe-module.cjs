/** What both oracles record of a module that webpack has built. */
module.exports = (built) => ({
  request: built.request,
  moduleType: built.type,
  loaders: built.loaders.map(({ loader }) => loader),
  result: built.error ? undefined : Buffer.from(built.originalSource().source()).toString('base64'),
});
