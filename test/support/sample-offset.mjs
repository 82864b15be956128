import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';

/** How many samples there are. Every step divides it, so together they hold every case. */
export const OFFSETS = 6;

/** Set by `npm run test:all`, and while recordings are written. */
export const wantsEveryCase = (env) =>
  Boolean(env.LOADER_CHAIN_EVERY_CASE || env.LOADER_CHAIN_RECORD);

/** Which sample a run takes: the one that is asked for, or else the checkout's own. */
export function offsetFor(checkout, env) {
  const asked = env.LOADER_CHAIN_SAMPLE;
  if (!asked) {
    const hash = commitOf(checkout, env) ?? digestOf(path.join(checkout, 'src'));
    return Number.parseInt(hash.slice(0, 8), 16) % OFFSETS;
  }
  if (!/^\d+$/.test(asked) || Number(asked) >= OFFSETS) {
    throw new Error(`LOADER_CHAIN_SAMPLE is "${asked}", and must be from 0 to ${OFFSETS - 1}.`);
  }
  return Number(asked);
}

export function isInSample(index, step, offset) {
  if (OFFSETS % step !== 0) throw new Error(`A sample's step must divide ${OFFSETS}: ${step}`);
  return index % step === offset % step;
}

/** Its hash, since a shallow clone cannot count its commits. */
function commitOf(cwd, env) {
  const args = ['rev-parse', '--verify', 'HEAD'];
  const { status, stdout } = spawnSync('git', args, { cwd, env, encoding: 'utf8' });
  return status === 0 ? stdout : undefined;
}

function digestOf(folder) {
  const hash = createHash('sha256');
  for (const name of fs.readdirSync(folder, { recursive: true }).sort()) {
    const file = path.join(folder, name);
    if (fs.statSync(file).isFile()) hash.update(fs.readFileSync(file));
  }
  return hash.digest('hex');
}
