import fs from 'node:fs';
import path from 'node:path';
import type { Evidence } from '../model/evidence';
import { asList } from '../model/guards';
import { parseRequest, schemeOf, splitResource } from '../model/request';
import { ancestorsOf, isFile } from '../source/files';
import { packageManagerOf } from '../source/manifest';
import { locateRequest } from '../source/request-position';
import type { LoaderOrigin } from './chain';
import { cleanMessage } from './recorder/capture';
import type { ChainRecord } from './recorder/chain-record';
import { blameOnPlugin } from './recorder/plugin-blame';
import { untracked } from './recorder/untracked';
import { explainRules, type Matching } from './rules/explain';

export interface Unresolved {
  /** The resolver's own words. */
  message: string;
  /** The folder that the request was resolved from. */
  context: string;
  /** Present if the resource resolved and the rules were tried. */
  matching?: Matching;
  loader?: LoaderOrigin & {
    name: string;
    from: string;
    /** In the classic dialect, the file's own folder, which was tried next. */
    thenFrom?: string;
    /** The config's `resolveLoader.modules`. */
    modules: unknown;
  };
}

/** Writes to its record why a request did not resolve. */
export function describeUnresolved(record: ChainRecord, unresolved: Unresolved): void {
  const { message, context, matching, loader } = unresolved;
  const evidence: Evidence = { literalFile: findLiteralFile(record.trace.rawRequest, context) };
  if (!loader) evidence.unresolved = { request: record.trace.rawRequest };
  else {
    const starts = [loader.from, loader.thenFrom].filter((it) => it !== undefined);
    const searched = starts.flatMap((from) => placesSearched(loader.name, from, loader.modules));
    evidence.missingLoader = {
      name: loader.name,
      origin: loader.origin,
      rule: loader.rule,
      searched: [...new Set(searched)],
      present: whatIsPresent(loader.name, loader.from, matching?.subject.realResource),
      packageManager: packageManagerOf(loader.from),
    };
  }
  record.update({ evidence });
  if (matching) {
    const { realResource = '', resourceQuery = '' } = matching.subject;
    const rules = explainRules(matching);
    record.update({ resource: realResource + resourceQuery, resourcePath: realResource, rules });
  }
  record.fail(
    loader
      ? {
          kind: 'loader-not-found',
          message: `Can't resolve the loader '${loader.name}' in '${loader.from}'.`,
          cause: message,
          // The name may be a slip, so only the finding, which has judged it, advises an install.
          hint: 'Check its name, and that package.json lists it.',
        }
      : {
          kind: 'resource-not-found',
          message,
          hint: message.startsWith("Can't resolve")
            ? 'Check that the file exists. A relative request starts from the importing file.'
            : undefined,
        },
  );
}

/** A package that only the resource would find counts too, since installing it again cannot help. */
function whatIsPresent(
  name: string,
  from: string,
  file: string | undefined,
): 'file' | 'package' | undefined {
  const packageName = /^(@[^/]+\/)?\w[^/]*/.exec(name)?.[0];
  if (packageName === undefined) return undefined;
  if (['', '.js', '/index.js'].some((ending) => isFile(path.resolve(from, name + ending)))) {
    return 'file';
  }
  const isInstalled = [from, file ? path.dirname(file) : from]
    .flatMap((it) => ancestorsOf(it))
    .some((it) => fs.existsSync(path.join(it, 'node_modules', packageName)));
  return isInstalled ? 'package' : undefined;
}

function placesSearched(name: string, from: string, modules: unknown): string[] {
  if (name.startsWith('.') || path.isAbsolute(name)) return [path.resolve(from, name)];
  return asList(modules ?? 'node_modules')
    .map(String)
    .flatMap((folder) =>
      path.isAbsolute(folder) ? [folder] : ancestorsOf(from).map((it) => path.join(it, folder)),
    );
}

/** Tries the request as a path from each `!` on, since real loaders may stand before the name. */
function findLiteralFile(request: string, context: string): string | undefined {
  return parseRequest(request)
    .loaders.slice(-8)
    .map(({ start }) => splitResource(request.slice(start)).path)
    .filter((name) => path.normalize(name).includes('!'))
    .flatMap((name) =>
      name.startsWith('.') || path.isAbsolute(name)
        ? [path.resolve(context, name)]
        : ancestorsOf(context).map((folder) => path.join(folder, 'node_modules', name)),
    )
    .flatMap((file) => ['', '.js', '.jsx', '.ts', '.tsx', '.json'].map((ending) => file + ending))
    .find((file) => fs.existsSync(file));
}

/** Fails a module for one of its own imports. */
export function failOnImport(
  record: ChainRecord,
  request: string | undefined,
  error: unknown,
): void {
  const file = record.trace.resourcePath;
  const place = request === undefined ? undefined : untracked(() => locateRequest(file, request));
  if (request !== undefined) {
    record.update({ evidence: { ...record.trace.evidence, unresolved: { request } } });
  }
  record.fail(
    blameOnPlugin(error) ?? {
      kind: 'import',
      message: `One of its imports does not resolve: ${cleanMessage(error)}`,
      cause: cleanMessage(error),
      location: place ?? { file },
    },
  );
}

/** Such as `node:path`, which resolves, and which the bundler may have no way to read. */
export function mayBeUnreadable(request: string): boolean {
  return /^(?!(data|file|https?)$)./.test(schemeOf(request) ?? '');
}
