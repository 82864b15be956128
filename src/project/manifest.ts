import fs from 'node:fs';
import path from 'node:path';
import { asRecord, asString } from '../model/guards';

export interface Manifest {
  path: string;
  fields: Record<string, unknown>;
}

/** The folder itself, then each one above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

export function readText(file: string): string | undefined {
  try {
    return fs.readFileSync(file, 'utf8').replace(/^\ufeff/, '');
  } catch {
    return undefined;
  }
}

/** A broken `package.json` counts as an empty one here; the bundler reports it with its place. */
export function readManifest(folder: string): Manifest | undefined {
  const file = path.join(folder, 'package.json');
  const text = readText(file);
  if (text === undefined) return undefined;
  try {
    return { path: file, fields: asRecord(JSON.parse(text)) };
  } catch {
    return { path: file, fields: {} };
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

/** Follows relative imports by their text alone, so it runs nothing. The file comes first. */
export function withLocalImports(file: string, found = new Set<string>()): Set<string> {
  found.add(file);
  const imports = readText(file)?.matchAll(
    /\b(?:from|import|require)\s*\(?\s*['"](\.[^'"\n]*)['"]/g,
  );
  for (const [, specifier = ''] of imports ?? []) {
    const base = path.resolve(path.dirname(file), specifier);
    const target = ['', '.js', '.cjs', '.mjs', '.ts', '/index.js']
      .map((ending) => base + ending)
      .find(isFile);
    if (target !== undefined && !found.has(target)) withLocalImports(target, found);
  }
  return found;
}

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

export function isFile(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}
