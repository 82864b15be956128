import fs from 'node:fs';
import path from 'node:path';
import { messageOf } from '../model/failure';
import { asRecord, asString } from '../model/guards';
import { ancestorsOf, readText } from './files';

/** A `package.json`. */
export interface Manifest {
  path: string;
  fields: Record<string, unknown>;
  /** Why it could not be parsed. */
  flaw?: string;
}

/** A broken `package.json` counts as an empty one. */
export function readManifest(folder: string): Manifest | undefined {
  const file = path.join(folder, 'package.json');
  const text = readText(file);
  if (text === undefined) return undefined;
  try {
    return { path: file, fields: asRecord(JSON.parse(text)) };
  } catch (error) {
    return { path: file, fields: {}, flaw: messageOf(error) };
  }
}

export function nearestManifest(folder: string): Manifest | undefined {
  for (const each of ancestorsOf(folder)) {
    const manifest = readManifest(each);
    if (manifest) return manifest;
  }
  return undefined;
}

export function dependsOn(manifest: Manifest | undefined, name: string): boolean {
  return ['dependencies', 'devDependencies', 'peerDependencies'].some(
    (list) => name in asRecord(manifest?.fields[list]),
  );
}

const LOCKFILES = {
  pnpm: ['pnpm-lock.yaml', 'pnpm-workspace.yaml'],
  yarn: ['yarn.lock', '.pnp.cjs'],
  bun: ['bun.lock', 'bun.lockb'],
  npm: ['package-lock.json'],
};
type PackageManager = keyof typeof LOCKFILES;

export function packageManagerOf(folder: string): PackageManager {
  const managers = Object.keys(LOCKFILES) as PackageManager[];
  for (const each of ancestorsOf(folder)) {
    const declared = asString(readManifest(each)?.fields.packageManager);
    const found =
      managers.find((name) => declared?.startsWith(`${name}@`)) ??
      managers.find((name) => LOCKFILES[name].some((it) => fs.existsSync(path.join(each, it))));
    if (found) return found;
  }
  return 'npm';
}

/** An installed package's manifest. `within` lists the subfolders of each `node_modules` to look in. */
export function findInstalled(name: string, from: string, within = ['']): Manifest | undefined {
  for (const folder of ancestorsOf(from)) {
    for (const place of within) {
      const manifest = readManifest(path.join(folder, 'node_modules', place, name));
      if (manifest) return manifest;
    }
  }
  return undefined;
}
