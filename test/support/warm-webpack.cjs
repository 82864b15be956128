// Builds each project that it is sent, with plain webpack and that project's own config.
const fs = require('node:fs');
const path = require('node:path');
const { pathToFileURL } = require('node:url');
const { promisify } = require('node:util');
const webpack = require('webpack');

async function build(root) {
  process.chdir(root);
  const { default: config } = await import(pathToFileURL(path.resolve('webpack.config.js')));
  const stats = await promisify(webpack)(config);
  const { errors, warnings } = stats.toJson({ all: false, errors: true, warnings: true });
  const names = fs.existsSync('dist') ? fs.readdirSync('dist', { recursive: true }) : [];
  const written = names.filter((it) => it === 'main.js' || it.endsWith('.css'));
  return {
    errors: errors.map(({ message }) => message),
    warnings: warnings.map(({ message }) => message),
    bundle: written.map((it) => fs.readFileSync(path.join('dist', it), 'utf8')).join('\n'),
  };
}

process.on('message', async (root) => {
  const result = await build(root).catch((error) => ({ errors: [String(error)], warnings: [] }));
  // Windows cannot remove a folder that a process stands in.
  process.chdir(__dirname);
  process.send(result);
});
