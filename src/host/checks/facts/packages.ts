import { isBuiltin } from 'node:module';
import satisfies from 'semver/functions/satisfies';
import type { LoaderPackage } from '../../../model/evidence';
import { installedPackageOf } from '../../../model/format';
import { asRecord, asString } from '../../../model/guards';
import type { EngineInfo } from '../../../model/trace';
import { findInstalled, readManifest } from '../../../source/manifest';

const BUNDLERS = { webpack: 'webpack', rspack: '@rspack/core' };

/** The package that a request leads into. Nothing for a path, a URL or a module of Node's. */
export function packageNameOf(request: string): string | undefined {
  return isBuiltin(request) ? undefined : /^(@[\w.-]+\/)?\w[\w.-]*(?=\/|$)/.exec(request)?.[0];
}

/** A loader's package, with the state of its peers. Nothing for a loader of the project's own. */
export function packageOf(loader: string, engine: EngineInfo): LoaderPackage | undefined {
  const { name, folder } = installedPackageOf(loader) ?? {};
  const fields = folder === undefined ? undefined : readManifest(folder)?.fields;
  const version = asString(fields?.version);
  if (name === undefined || folder === undefined || version === undefined) return undefined;

  const peers = Object.entries(asRecord(fields?.peerDependencies)).flatMap(([peer, written]) => {
    const isBundler = Object.values(BUNDLERS).includes(peer);
    if (isBundler && peer !== asRecord(BUNDLERS)[engine.name]) return [];
    const installed = isBundler
      ? engine.version
      : asString(findInstalled(peer, folder)?.fields.version);
    const isOptional = asRecord(asRecord(fields?.peerDependenciesMeta)[peer]).optional === true;
    const range = String(written);
    const isAdmitted =
      installed !== undefined && satisfies(installed, range, { includePrerelease: true });
    return installed === undefined && isOptional && !isCompilerOf(peer, name)
      ? []
      : { name: peer, range, installed, isAdmitted };
  });
  return { name: asString(fields?.name) ?? name, version, peers };
}

/**
 * True for a peer such as sass for sass-loader, which is optional only so that another compiler may
 * replace it.
 */
function isCompilerOf(peer: string, loader: string): boolean {
  return loader === `${peer}-loader`;
}
