import path from 'node:path';
import { asList, asRecord } from '../../model/guards';
import { ancestorsOf, namesIn, readText } from '../../source/files';
import { readManifest, type Manifest } from '../../source/manifest';

/** The packages of the monorepo whose root is this folder. */
export function membersOf(folder: string): Manifest[] {
  const { workspaces } = readManifest(folder)?.fields ?? {};
  const forPnpm = readText(path.join(folder, 'pnpm-workspace.yaml'))?.match(
    /[\w@./-]+\/\*|(?<=- ['"]?)[\w@./-]+/g,
  );
  const patterns = [...asList(asRecord(workspaces).packages ?? workspaces), ...(forPnpm ?? [])];
  const folders = patterns.map(String).flatMap((pattern) => {
    const parent = path.join(folder, pattern.replace(/\/\*+$/, ''));
    return pattern.endsWith('*')
      ? namesIn(parent).map((child) => path.join(parent, child))
      : [parent];
  });
  return [...new Set(folders)].flatMap((it) => readManifest(it) ?? []);
}

export function workspaceAround(folder: string): Manifest[] {
  return ancestorsOf(folder).flatMap(membersOf);
}
