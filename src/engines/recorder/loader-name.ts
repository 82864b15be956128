import path from 'node:path';
import { installedPackageOf } from '../../model/format';
import { asString } from '../../model/guards';
import { nearestManifest } from '../../source/manifest';

const ENTRY_FILE = /^(index|cjs|main|loader)\.[cm]?js$/;
const namesByFile = new Map<string, string>();

/**
 * `css-loader` for a package's main loader, `vue-loader/pitcher` for another of its files,
 * and the file's name for a loader of the project's own.
 */
export function loaderName(file: string): string {
  const name = namesByFile.get(file) ?? findName(file);
  namesByFile.set(file, name);
  return name;
}

function findName(file: string): string {
  const base = path.basename(file);
  const stem = base.replace(/\.[cm]?js$/, '');
  const installed = installedPackageOf(file);
  if (installed) {
    if (installed.folder === file) return stem;
    const isMain = ENTRY_FILE.test(base) || installed.name.endsWith(stem);
    // A framework keeps many loaders in one package, each in a file or a folder that bears its name.
    const parts = path
      .relative(installed.folder, file)
      .replace(/\.[cm]?js$/, '')
      .split(path.sep);
    const loaderPart = parts.findLast((part) => /^(?!webpack-loader$).+-loader$/.test(part));
    if (loaderPart && (loaderPart !== stem || !/loader|plugin/.test(installed.name))) {
      return loaderPart;
    }
    // A framework may also vendor a whole package, as Next.js does under `compiled/`.
    const vendoredPackage = /(?:^|\/)compiled\/((?:@[^/]+\/)?[^/]+)\//.exec(parts.join('/'))?.[1];
    if (vendoredPackage && isMain) return vendoredPackage;
    return isMain ? installed.name : `${installed.name}/${stem}`;
  }
  if (!ENTRY_FILE.test(base)) return base;
  // A linked package has no node_modules in its real path.
  const packageName = asString(nearestManifest(path.dirname(file))?.fields.name);
  if (packageName?.endsWith('loader')) return packageName;
  return stem === 'index' ? path.basename(path.dirname(file)) : base;
}
