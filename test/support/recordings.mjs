// Reads the traces that `npm run record` has taken from the real tools.
import { createHash } from 'node:crypto';
import fs from 'node:fs';
import path from 'node:path';
import { diagnose } from '../../src/host/checks/index.ts';
import { repository } from './project.mjs';

export const recordings = path.join(repository, 'test/recordings');
export const recordingFile = (name) => path.join(recordings, `${name}.json`);

/** Where every recorded project seems to be. Its packages are in `/home/node_modules`. */
export const ROOT = '/home/app';

/** Ties a recording to the files that it was taken from. */
export const digestOf = (files) =>
  createHash('sha256').update(JSON.stringify(files)).digest('hex').slice(0, 12);

export function readRecording(name) {
  const file = recordingFile(name);
  if (!fs.existsSync(file)) throw new Error(`${name} has no recording. Run: npm run record`);
  return JSON.parse(fs.readFileSync(file, 'utf8'));
}

/** A recorded trace, with the findings that today's code gives it. */
export const recorded = (name) => diagnose(readRecording(name).trace);

export const recordingNames = () =>
  fs
    .readdirSync(recordings, { recursive: true })
    .filter((file) => file.endsWith('.json'))
    .map((file) => file.slice(0, -'.json'.length).replaceAll(path.sep, '/'))
    .sort();
