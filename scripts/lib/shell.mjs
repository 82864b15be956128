import { spawnSync } from 'node:child_process';
import fs from 'node:fs';
import os from 'node:os';
import path from 'node:path';
import { fileURLToPath } from 'node:url';

export const repository = fileURLToPath(new URL('../..', import.meta.url));

/** Large installs live outside the checkout, where they survive `npm ci` and a fresh clone. */
export const cache = path.join(
  process.env.XDG_CACHE_HOME || path.join(os.homedir(), '.cache'),
  'loader-chain',
);

/** `npm run` exports its own project's settings, which would misdirect an install elsewhere. */
export const cleanEnv = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package_|lifecycle_|config_(local_)?prefix)|NODE_ENV$)/.test(name),
  ),
);

export function run(command, args, { env, ...options } = {}) {
  // On Windows, npm and code are batch files, and their shell splits whatever is not in quotes.
  const shell = process.platform === 'win32' && !path.isAbsolute(command);
  const words = shell ? [[command, ...args.map((it) => `"${it}"`)].join(' '), []] : [command, args];
  const { status, error } = spawnSync(...words, {
    cwd: repository,
    stdio: 'inherit',
    env: { ...cleanEnv, ...env },
    shell,
    ...options,
  });
  if (status !== 0) {
    throw new Error(
      `${[command, ...args].join(' ')} failed: ${error?.message ?? `exit ${status}`}`,
    );
  }
}

export function findOnPath(name) {
  const endings = process.platform === 'win32' ? ['.cmd', '.exe'] : [''];
  return (process.env.PATH ?? '')
    .split(path.delimiter)
    .flatMap((folder) => endings.map((ending) => path.join(folder, name + ending)))
    .find((file) => fs.existsSync(file));
}

/** Fills a cache folder once. One that was left half-filled is started again. */
export function cached(name, fill) {
  const folder = path.join(cache, name);
  const marker = path.join(folder, '.complete');
  if (!fs.existsSync(marker)) {
    console.log(`Installing ${name} into ${cache}`);
    fs.rmSync(folder, { recursive: true, force: true });
    fs.mkdirSync(folder, { recursive: true });
    fill(folder);
    fs.writeFileSync(marker, '');
  }
  return folder;
}

export function installDependencies() {
  const installedAt = fs.statSync(path.join(repository, 'node_modules/.package-lock.json'), {
    throwIfNoEntry: false,
  })?.mtimeMs;
  const lockedAt = fs.statSync(path.join(repository, 'package-lock.json')).mtimeMs;
  if (!(installedAt >= lockedAt)) run('npm', ['ci']);
}

/** For a framework's own build. */
export const noTelemetry = {
  DO_NOT_TRACK: '1',
  NEXT_TELEMETRY_DISABLED: '1',
  NG_CLI_ANALYTICS: 'false',
  STORYBOOK_DISABLE_TELEMETRY: '1',
  TURBO_TELEMETRY_DISABLED: '1',
  NO_UPDATE_NOTIFIER: '1',
  npm_config_update_notifier: 'false',
};

/** Tells whether it could: that takes Debian's apt, and root. */
export function installSystemPackages(...names) {
  if (!findOnPath('apt-get') || process.getuid?.() !== 0) return false;
  run('apt-get', ['update', '-qq']);
  run('apt-get', ['install', '-y', '-qq', '--no-install-recommends', ...names], {
    env: { DEBIAN_FRONTEND: 'noninteractive' },
  });
  return true;
}
