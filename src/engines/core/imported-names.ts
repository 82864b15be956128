// A build may fail on an import of a name that is not exported. Only the bundler can tell, by building
// the imported module too. That is slow, so it is asked only where the text leaves a doubt.
import path from 'node:path';
import { installedPackageOf } from '../../model/format';
import { asRecord } from '../../model/guards';
import { knownLoader } from '../../model/loaders';
import { splitResource } from '../../model/request';
import { isCommonJs, readCommonJsExports, readExports } from '../../source/export-text';
import { readText } from '../../source/files';
import { findInstalled } from '../../source/manifest';
import { locateRequest } from '../../source/request-position';
import type { ChainRecord } from '../recorder/chain-record';
import { untracked } from '../recorder/untracked';
import type { Factory } from './api';

/** For one inspection: files that are read to follow `export *`, and modules that are built. */
export const MOST_EXPORTERS = 300;

const SCRIPT = /\.[cm]?[jt]sx?$/;
const SHEET = /\.(p?css|s[ac]ss|less|styl(us)?)$/;
const AS_IMPORT = { dependencyType: 'esm' };

export interface Imported {
  resource: string;
  names: string[];
  loaders: { loader: string; options?: unknown }[];
  /** webpack 4 gives a strict ES module only the default of a CommonJS one. */
  needsEsModule?: boolean;
}

/** True if the imported file can be seen to export each of the names. */
export async function plainlyExports(
  { resource, names, loaders, needsEsModule }: Imported,
  factory: Pick<Factory, 'getResolver'>,
): Promise<boolean> {
  const { path: first, query } = splitResource(resource);
  if (!SCRIPT.test(first) || query !== '') {
    const hasDefault = !SHEET.test(first) || query !== '' || sheetHasDefault(first, loaders);
    return names.every((it) => it === 'default' && hasDefault);
  }
  const missing = new Set(names);
  const files = new Set([first]);
  for (const file of files) {
    const text = untracked(() => readText(file)) ?? '';
    const isOfCommonJs = isCommonJs(text);
    if (isOfCommonJs && needsEsModule) return names.every((it) => it === 'default');
    const { names: own, stars } = isOfCommonJs
      ? readCommonJsExports(text, [...missing])
      : readExports(text);
    for (const name of own) if (name !== 'default' || file === first) missing.delete(name);
    if (missing.size === 0) return true;
    for (const request of files.size < MOST_EXPORTERS ? stars : []) {
      const found = await resolve(factory, file, request);
      if (found !== undefined) files.add(found);
    }
  }
  return false;
}

/** A CSS module has its class names as the default, unless they are named exports, as from version 7 on. */
function sheetHasDefault(file: string, loaders: Imported['loaders']): boolean {
  const use = loaders.find(
    ({ loader }) =>
      knownLoader(installedPackageOf(loader)?.name ?? loader).role === 'makes-css-module',
  );
  const { modules } = asRecord(use?.options);
  const { auto = !modules, namedExport } = asRecord(modules);
  if (!use || modules === false || (auto && !/\.module\.\w+$/.test(file))) return false;
  if (namedExport !== undefined) return namedExport === false;
  const name = installedPackageOf(use.loader)?.name ?? use.loader;
  const from = path.dirname(path.isAbsolute(use.loader) ? use.loader : file);
  return parseInt(String(untracked(() => findInstalled(name, from))?.fields.version)) < 7;
}

function resolve(factory: Pick<Factory, 'getResolver'>, issuer: string, request: string) {
  return new Promise<string | undefined>((done) => {
    factory
      .getResolver('normal', AS_IMPORT)
      .resolve({}, path.dirname(issuer), request, {}, (_error, found) =>
        done(found ? splitResource(found).path : undefined),
      );
  });
}

/** `messages` are the bundler's errors, and `request` is that of the first. */
export function failOnNames(record: ChainRecord, messages: string[], request?: string): void {
  const file = record.trace.resourcePath;
  const place = request === undefined ? undefined : untracked(() => locateRequest(file, request));
  record.fail({
    kind: 'import',
    code: 'missing-export',
    message: `The bundler rejects what it imports: ${[...new Set(messages)].join('\n')}`,
    location: place ?? { file },
  });
}

export function noteUncheckedNames(record: ChainRecord): void {
  record.notice(
    `Some of the names that it imports were not checked, since they may come from any of more than ${MOST_EXPORTERS} modules.`,
  );
}
