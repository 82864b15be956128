import { execFile } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../..', import.meta.url));
export const cliPath = path.join(repository, 'dist/cli.js');
/** `npm run test:newest` names an install of its own. */
const installed = process.env.LOADER_CHAIN_NEWEST ?? path.join(repository, 'node_modules');

/** A value is text, a Buffer, `{ hex }` or `{ link }`. */
export function writeFiles(root, files) {
  for (const [name, content] of Object.entries(files)) {
    const file = path.join(root, name);
    fs.mkdirSync(path.dirname(file), { recursive: true });
    if (typeof content.link === 'string') fs.symlinkSync(content.link, file, 'junction');
    else fs.writeFileSync(file, content.hex ? Buffer.from(content.hex, 'hex') : content);
  }
}

/**
 * Writes a project outside the repository's tree; the caller removes it. It sees all our installed
 * packages, or only those listed: `packages: []` makes a project without webpack.
 */
export function createProject(
  files,
  { packages = 'all', folder = 'app', node = process.execPath, env } = {},
) {
  const parent = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), 'loader-chain-test-')));
  const root = path.join(parent, folder);
  fs.mkdirSync(root, { recursive: true });
  const links = packages === 'all' ? [''] : packages;
  for (const name of links) {
    writeFiles(parent, { [path.join('node_modules', name)]: { link: path.join(installed, name) } });
  }
  writeFiles(root, files);

  const run = (...args) => runCli(args, { cwd: root, node, env });
  const json = async (...args) => {
    const { code, stdout } = await run(...args, '--json');
    return { code, ...JSON.parse(stdout) };
  };
  return {
    root,
    node,
    path: (name) => path.join(root, name),
    read: (name) => fs.readFileSync(path.join(root, name), 'utf8'),
    write: (more) => writeFiles(root, more),
    remove: () => fs.rmSync(parent, { recursive: true, force: true }),
    run,
    // Each of these gives the command's JSON, with its exit code as `code`.
    inspect: (...args) => json('inspect', ...args),
    resolve: (...args) => json('resolve', ...args),
    build: (...args) => json('build', ...args),
    check: (...args) => json('check', ...args),
    diff: (...args) => json('diff', ...args),
    find: (...args) => json('find', ...args),
    rules: (...args) => json('rules', ...args),
  };
}

/** The files of one of the examples, to make a project from. */
export function exampleFiles(name) {
  const folder = path.join(repository, 'examples', name);
  const isOwn = (file) => !file.startsWith('dist') && !file.startsWith('node_modules');
  const files = fs
    .readdirSync(folder, { recursive: true })
    .filter(isOwn)
    .filter((file) => fs.statSync(path.join(folder, file)).isFile());
  return Object.fromEntries(files.map((file) => [file, fs.readFileSync(path.join(folder, file))]));
}

export const runCli = (args, options) => runNode([cliPath, ...args], options);

export function runNode(args, { env, node = process.execPath, ...options } = {}) {
  // The test runner sets NODE_ENV, which a user's shell does not.
  const settings = { maxBuffer: 2 ** 30, env: { ...process.env, NODE_ENV: undefined, ...env } };
  return new Promise((resolve) => {
    execFile(node, args, { ...settings, ...options }, (error, stdout, stderr) =>
      resolve({ code: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
  });
}
