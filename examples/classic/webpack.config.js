module.exports = {
  entry: './index.js',
  output: { filename: 'bundle.js' },
  module: {
    // webpack 5 rejects this classic form, so the built-in engine runs the project.
    rules: [{ test: /\.js$/, loader: 'test-loader!test-loader2' }],
  },
};
