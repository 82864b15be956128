// The end of a build, for a config whose files another config needs. They reach only the view of the disk.
import fs from 'node:fs';
import path from 'node:path';
import { asRecord, isFunction } from '../../model/guards';
import type { Compilation, Hook } from './api';
import { assetsOf } from './output';
import { callTap, ownerOf } from './plugin-taps';

/** Writes the assets, and calls the hooks in which plugins write manifests. */
export async function emitFiles(compilation: Compilation): Promise<void> {
  const hooks = asRecord(compilation.compiler.hooks) as Record<string, Hook | undefined>;
  const call = async (name: string, argument: unknown) => {
    for (const tap of hooks[name]?.taps.filter(ownerOf) ?? []) {
      // One that publishes is refused its connection, which must not keep the others from writing.
      await callTap(tap, argument).catch(() => undefined);
    }
  };
  await call('emit', compilation);
  for (const { name, path: file } of assetsOf(compilation)) {
    fs.mkdirSync(path.dirname(file), { recursive: true });
    fs.writeFileSync(file, compilation.assets[name]?.source() ?? '');
  }
  await call('afterEmit', compilation);
  const { getStats } = asRecord(compilation);
  if (isFunction(getStats)) await call('done', getStats.call(compilation));
}
