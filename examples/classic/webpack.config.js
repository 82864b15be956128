module.exports = () => ({
  // The sources are in a folder below this one, and so are the loaders.
  entry: './example/main.js',
  output: { filename: 'bundle.js' },
  module: {
    // webpack 5 rejects this classic form, so the built-in engine runs the project.
    rules: [{ test: /\.js$/, loader: 'test-loader!test-loader2' }],
  },
  // The engine runs no plugins, and says so.
  plugins: [{ name: 'example' }],
});
