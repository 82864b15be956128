import { asRecord, asString } from '../../model/guards';
import { dependsOn, findInstalled, nearestManifest, type Manifest } from '../../source/manifest';
import { pnpFlags } from './pnp';

function installedManifest(folder: string, name: string): Manifest | undefined {
  // pnpm keeps indirect dependencies in a folder of their own.
  return findInstalled(name, folder, ['', '.pnpm/node_modules']);
}

export function hasPackage(folder: string, name: string): boolean {
  return (
    installedManifest(folder, name) !== undefined ||
    (dependsOn(nearestManifest(folder), name) && pnpFlags(folder).length > 0)
  );
}

/** The versions of Node that an installed package says it needs. */
export function nodeRangeOf(folder: string, name: string): string | undefined {
  return asString(asRecord(installedManifest(folder, name)?.fields.engines).node);
}
