import fs from 'node:fs';
import path from 'node:path';
import { ABSENT, type Overlays } from '../model/job';

let shown: Overlays = {};

/** During `work`, which must not be asynchronous, `readText` and `isFile` see these in place of the saved files. */
export function withFilesAs<T>(overlays: Overlays, work: () => T): T {
  const before = shown;
  shown = overlays;
  try {
    return work();
  } finally {
    shown = before;
  }
}

/** The folder itself, then each one above it. */
export function ancestorsOf(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestorsOf(parent)];
}

/** Without its BOM. Undefined if the file cannot be read. */
export function readText(file: string): string | undefined {
  const other = shown[file];
  if (other === ABSENT) return undefined;
  try {
    const bytes = other === undefined ? fs.readFileSync(file) : Buffer.from(other, 'base64');
    return bytes.toString().replace(/^\ufeff/, '');
  } catch {
    return undefined;
  }
}

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}

export function isFile(file: string): boolean {
  if (file in shown) return shown[file] !== ABSENT;
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

/** Undefined if the file cannot be read or parsed. */
export function readJson(file: string): unknown {
  try {
    return JSON.parse(readText(file) ?? '');
  } catch {
    return undefined;
  }
}

export function filesBelow(folder: string): string[] {
  if (!fs.existsSync(folder)) return [];
  return fs.readdirSync(folder, { withFileTypes: true }).flatMap((entry) => {
    const file = path.join(folder, entry.name);
    return entry.isDirectory() ? filesBelow(file) : [file];
  });
}

/** The path without links. Of a file that has gone, only the folders are followed. */
export function realPathOf(file: string): string {
  try {
    return fs.realpathSync(file);
  } catch {
    const folder = path.dirname(file);
    return folder === file ? file : path.join(realPathOf(folder), path.basename(file));
  }
}
