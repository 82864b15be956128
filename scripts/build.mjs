import { existsSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';

const root = fileURLToPath(new URL('..', import.meta.url));
const shared = { absWorkingDir: root, bundle: true, logLevel: 'warning' };
const node = { ...shared, platform: 'node', target: 'node20', mainFields: ['module', 'main'] };

const bundles = [
  { ...node, entryPoints: ['src/cli/main.ts'], outfile: 'dist/cli.js' },
  // The worker runs on the project's Node, which may be as old as its webpack.
  { ...node, entryPoints: ['src/worker/main.ts'], outfile: 'dist/worker.js', target: 'node16' },
  {
    ...node,
    entryPoints: ['src/worker/config/transpiler.ts'],
    outfile: 'dist/transpiler.js',
    minify: true,
  },
  {
    ...node,
    entryPoints: ['src/engines/builtin/validator.ts'],
    outfile: 'dist/validator.js',
    minify: true,
  },
  {
    ...node,
    entryPoints: ['src/extension/main.ts'],
    outfile: 'dist/extension.js',
    external: ['vscode'],
  },
  ...['panel', 'bundle'].map((view) => ({
    ...shared,
    entryPoints: [`src/webview/${view}/main.ts`],
    outfile: `media/build/${view}.js`,
    target: 'chrome120',
    loader: { '.ttf': 'file' },
    minify: true,
  })),
];

await Promise.all(
  bundles.filter((b) => existsSync(root + b.entryPoints[0])).map((options) => build(options)),
);
