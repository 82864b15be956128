import { isBuiltin } from 'node:module';
import path from 'node:path';
import { distance } from 'fastest-levenshtein';
import type { Evidence } from '../../../model/evidence';
import type { SourceLocation } from '../../../model/failure';
import { baseName } from '../../../model/format';
import { asRecord, asString } from '../../../model/guards';
import { parseRequest, splitResource } from '../../../model/request';
import { isFile, readText } from '../../../source/files';
import { findInstalled, type Manifest } from '../../../source/manifest';
import { locateRequest } from '../../../source/request-position';
import type { ProjectDisk } from '../disk';
import { findNearMiss } from './near-misses';
import { packageNameOf } from './packages';

/** The polyfills that webpack 4 used for Node's modules, and that webpack 5 advises. */
const POLYFILLS: Record<string, string> = {
  ...Object.fromEntries(
    ['assert', 'buffer', 'events', 'punycode', 'string_decoder', 'url', 'util'].map((it) => [
      it,
      `${it}/`,
    ]),
  ),
  ...Object.fromEntries(
    ['console', 'constants', 'crypto', 'https', 'path', 'stream', 'timers', 'tty', 'vm'].map(
      (it) => [it, `${it}-browserify`],
    ),
  ),
  domain: 'domain-browser',
  http: 'stream-http',
  os: 'os-browserify/browser',
  process: 'process/browser',
  querystring: 'querystring-es3',
  zlib: 'browserify-zlib',
};
const ENDINGS = ['.js', '.mjs', '.cjs', '.jsx', '.json', '/index.js', '/index.mjs'];

/**
 * Finds where a request that does not resolve was written, and what it may have meant. `requester` is
 * the module that made it, with the partials that its loaders read.
 */
export function explainUnresolved(
  request: string,
  requester: { file: string; partials: string[] },
  message: string,
  disk: ProjectDisk,
): Evidence['unresolved'] {
  const { path: named, fragment } = splitResource(parseRequest(request).resource.text);
  // At the start of a request, `#` begins an alias or a subpath import, and not a fragment.
  const wanted = named || fragment;
  const folder = path.dirname(requester.file);
  // css-loader puts a dot before a bare name, and Less rebases the paths of a partial.
  const spellingsIn = (file: string) => {
    const rebased = path
      .relative(path.dirname(file), path.resolve(folder, wanted))
      .replaceAll('\\', '/');
    return [
      wanted,
      wanted.replace(/^\.\//, ''),
      ...(file === requester.file ? [] : [rebased, `./${rebased}`]),
    ];
  };
  const places = [requester.file, ...requester.partials].flatMap((file) =>
    spellingsIn(file).flatMap((asWritten) => {
      const at = locateRequest(file, asWritten, disk.textAt(file));
      return at ? { at, asWritten } : [];
    }),
  );
  const targetFrom = ({ at }: { at: SourceLocation }) =>
    path.resolve(path.dirname(at.file), wanted);
  // If a path is built from variables, the text has only the file's name, or a part of it.
  const { name: stem } = path.parse(wanted);
  const fromVariables = requester.partials.flatMap((file) => {
    const index =
      readText(file)
        ?.split('\n')
        .findIndex((it) => it.includes(stem) && /url\(|\$|@/.test(it)) ?? -1;
    return index < 0 ? [] : { at: { file, line: index + 1 }, asWritten: undefined };
  });
  const inPartial = [...places, ...fromVariables].find(
    ({ at }) => path.dirname(at.file) !== folder && isFile(targetFrom({ at })),
  );
  const name = packageNameOf(wanted);
  const manifest = name === undefined ? undefined : findInstalled(name, folder);
  const hinted = /Did you mean '([^']+)'\?[^]*fully specified/.exec(message)?.[1];
  const ending =
    (wanted.startsWith('.')
      ? ENDINGS.find((it) => isFile(path.resolve(folder, wanted + it)))
      : undefined) ??
    (hinted &&
      ENDINGS.find(
        (it) => `/${hinted}`.endsWith(`/${baseName(wanted)}${it}`) || `/${hinted}` === it,
      )) ??
    packageEnding(wanted, manifest);
  const { at: writtenAt, asWritten } = inPartial ?? places[0] ?? {};
  const fileBeside = inPartial && targetFrom(inPartial);
  const nearMiss =
    writtenAt && !inPartial && !message.includes('fully specified')
      ? findNearMiss(wanted, { writtenIn: writtenAt.file, folder, disk })
      : undefined;
  const inPackage =
    name === undefined ? undefined : { name, version: asString(manifest?.fields.version) };
  const offered = /export/.test(message) ? requestsOffered(wanted, manifest) : undefined;
  const polyfill = polyfillFor(wanted, folder);
  return {
    request,
    writtenAt,
    asWritten,
    fileBeside,
    ending,
    nearMiss,
    package: inPackage,
    offered,
    isOfNode: isBuiltin(wanted) || undefined,
    polyfill,
  };
}

/**
 * The requests that a package's `exports` offer, the most similar first. Undefined if they offer
 * this request.
 */
function requestsOffered(request: string, manifest: Manifest | undefined): string[] | undefined {
  const name = packageNameOf(request) ?? '';
  if (manifest?.fields.exports === undefined) return undefined;
  const paths = Object.entries(asRecord(manifest.fields.exports))
    .filter(([key, target]) => key.startsWith('.') && target !== null)
    .map(([key]) => name + key.slice(1));
  const unlikeness = (it: string) =>
    distance(baseName(it), baseName(request)) +
    (path.extname(it) === path.extname(request) ? 0 : 100);
  const offered = paths.length > 0 ? paths.sort((a, b) => unlikeness(a) - unlikeness(b)) : [name];
  return offered.includes(request) ? undefined : offered;
}

function polyfillFor(
  request: string,
  folder: string,
): NonNullable<Evidence['unresolved']>['polyfill'] {
  const own = request.replace(/^node:/, '');
  const name = Object.hasOwn(POLYFILLS, own) ? POLYFILLS[own] : undefined;
  return name === undefined
    ? undefined
    : { name, isInstalled: findInstalled(name.split('/')[0] ?? '', folder) !== undefined };
}

/**
 * The extension that a request into a package lacks. Without `exports`, a package's files are
 * requested by their paths.
 */
function packageEnding(request: string, manifest: Manifest | undefined): string | undefined {
  const inner = request.split('/').slice(request.startsWith('@') ? 2 : 1);
  if (!manifest || inner.length === 0 || manifest.fields.exports !== undefined) return undefined;
  return ENDINGS.find((it) => isFile(path.join(manifest.path, '..', ...inner) + it));
}
