// npm start [-- EXAMPLE]: opens a file of an example, with its chain beside it.
import { randomBytes } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { startCodeServer } from './lib/code-server.mjs';
import { cache, findOnPath, installDependencies, repository, run } from './lib/shell.mjs';
import { buildBundles, packageExtension, packageTour, tour, vsix } from './lib/vsix.mjs';

const examples = path.join(repository, 'examples');
const example = path.join(examples, process.argv[2] ?? 'webpack-app');
if (!fs.existsSync(example)) {
  console.error(`There is no such example. Choose from: ${fs.readdirSync(examples).join(', ')}.`);
  process.exit(2);
}

installDependencies();
if (findOnPath('code')) {
  buildBundles();
  const extensions = [repository, tour].map((it) => `--extensionDevelopmentPath=${it}`);
  run('code', ['--new-window', ...extensions, example]);
} else {
  await packageExtension();
  const password = randomBytes(12).toString('hex');
  const profile = path.join(cache, 'start-profile');
  fs.rmSync(path.join(profile, 'extensions'), { recursive: true, force: true });
  const { url } = await startCodeServer({
    profile,
    extensions: [vsix, await packageTour(profile)],
    password,
  });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => process.exit(0));
  console.log(`
  Open      ${url}/?folder=${encodeURIComponent(example).replaceAll('%2F', '/')}
  Password  ${password}

The panel there follows whichever file you open. Ctrl+C stops the editor.`);
}
