import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { build } from 'esbuild';
import { repository } from './lib/shell.mjs';

const shared = {
  absWorkingDir: repository,
  bundle: true,
  metafile: true,
  logLevel: 'warning',
  // Inline, so that a later build leaves no map behind to be packaged.
  sourcemap: process.argv.includes('--sourcemap') && 'inline',
};
const forNode = (entry, name, options) => ({
  ...shared,
  entryPoints: [entry],
  outfile: `dist/${name}.js`,
  platform: 'node',
  // The worker runs on the project's Node, which may be older than ours.
  target: 'node18',
  mainFields: ['module', 'main'],
  // acorn-jsx would bring in a second copy, as CommonJS.
  alias: { acorn: './node_modules/acorn/dist/acorn.mjs' },
  // Every inspection starts by parsing these. Names are kept, for stack traces.
  minifyWhitespace: true,
  lineLimit: 200,
  ...options,
});
const forWebview = (view) => ({
  ...shared,
  entryPoints: [`src/webview/${view}/main.ts`],
  outfile: `media/build/${view}.js`,
  target: 'chrome120',
  loader: { '.ttf': 'file' },
  minify: true,
});

const results = await Promise.all(
  [
    forNode('src/cli/main.ts', 'cli.bundle'),
    forNode('src/extension/main.ts', 'extension', { external: ['vscode'] }),
    forNode('src/worker/main.ts', 'worker.bundle'),
    forNode('src/worker/launch/transpiler.ts', 'transpiler', { minify: true }),
    forNode('src/engines/builtin/validator.ts', 'validator', { minify: true }),
    forNode('src/engines/core/own-browserslist.ts', 'browserslist', { minify: true }),
    forNode('src/engines/core/excerpt-loader.ts', 'excerpt-loader'),
    forWebview('panel'),
    forWebview('bundle'),
  ].map((options) => build(options)),
);

for (const name of ['cli', 'worker']) {
  const bundle = fs.readFileSync(path.join(repository, `dist/${name}.bundle.js`));
  const define = { BUNDLE_HASH: JSON.stringify(createHash('sha1').update(bundle).digest('hex')) };
  await build(forNode(`src/${name}/launcher.ts`, name, { define }));
}

// The bundles carry other people's code, so they must carry its licences too.
const inputs = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
const folders = new Set(
  inputs.flatMap((file) => /.*node_modules\/(@[^/]+\/)?[^/]+/.exec(file)?.[0] ?? []),
);
const notices = [...folders].sort().map((relative) => {
  const folder = path.join(repository, relative);
  const read = (name) => fs.readFileSync(path.join(folder, name), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json'));
  const texts = fs.readdirSync(folder).filter((file) => /^licen[cs]e/i.test(file));
  return [`${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
});
fs.writeFileSync(
  path.join(repository, 'dist/THIRD_PARTY_NOTICES.txt'),
  notices.join(`\n${'-'.repeat(80)}\n`),
);
