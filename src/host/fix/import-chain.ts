// Follows the imports from one of the user's own files to a module. For each it finds who made the
// request, and which setting chose the file.
import path from 'node:path';
import type { BuiltModule } from '../../model/build-report';
import { textOf } from '../../model/content';
import type { ImportLink } from '../../model/finding';
import { installedPackageOf, isInstalled } from '../../model/format';
import { asList, asRecord, asString, isRecord } from '../../model/guards';
import { groupBy } from '../../model/lists';
import { readManifest } from '../../source/manifest';
import { locateRequest } from '../../source/request-position';
import { packageNameOf } from '../checks/facts/packages';
import type { RecordedBuild } from './snapshot';

type Settings = Record<string, unknown>;
type Import = Pick<ImportLink, 'issuer' | 'request' | 'file'>;

/**
 * The shortest import chain to `file`. `unresolved` is a request in that file which does not
 * resolve, and is added as the last link.
 */
export function importChainTo(
  file: string,
  unresolved: string | undefined,
  build: RecordedBuild,
  settings: Settings,
): ImportLink[] {
  const last = unresolved === undefined ? [] : [{ issuer: file, request: unresolved }];
  return [...importsLeadingTo(file, build.report.modules), ...last].map((link) => {
    const location = locateRequest(link.issuer, link.request);
    const addedBy = location ? undefined : whoAdded(link, build, settings);
    return { ...link, location, addedBy, chosenBy: whatChose(link, settings) };
  });
}

function importsLeadingTo(file: string, modules: BuiltModule[]): Import[] {
  const byFile = new Map(groupBy(modules, ({ resourcePath }) => resourcePath));
  const ways = new Map<string, Import[]>([[file, []]]);
  for (const [reached, way] of ways) {
    const importers = (byFile.get(reached) ?? []).flatMap((it) => it.importers);
    const isEntry = importers.some(({ issuer }) => issuer === undefined);
    if (!isInstalled(reached) || isEntry) return way;
    for (const { issuer = '', request } of importers) {
      if (!ways.has(issuer)) ways.set(issuer, [{ issuer, request, file: reached }, ...way]);
    }
  }
  return [];
}

function whoAdded(
  { issuer, request }: Import,
  { record }: RecordedBuild,
  settings: Settings,
): string | undefined {
  const quoted = [JSON.stringify(request), `'${request}'`];
  for (const module of record.modules.values()) {
    if (module.file !== issuer) continue;
    const { steps, loaders } = record.stepsOf(module);
    const step = steps.find(({ output }) => quoted.some((it) => textOf(output).includes(it)));
    if (step) return loaders[step.loaderIndex]?.name;
  }
  const plugin = asList(settings.plugins).find((it) =>
    JSON.stringify(it).includes(JSON.stringify(request)),
  );
  return asString(asRecord(plugin).plugin);
}

function whatChose({ request, file }: Import, settings: Settings): string | undefined {
  if (file === undefined) return undefined;
  const { alias, fallback } = asRecord(settings.resolve);
  const takes = (name: string) =>
    request === name.replace(/\$$/, '') || request.startsWith(`${name}/`);
  const aliased = Object.keys(asRecord(alias)).find(takes);
  if (aliased !== undefined) return `the alias '${aliased}'`;
  const { folder, name } = installedPackageOf(file) ?? {};
  if (folder === undefined || request.startsWith('.')) return undefined;
  if (Object.keys(asRecord(fallback)).some(takes) && packageNameOf(request) !== name) {
    return 'resolve.fallback';
  }

  const fields = readManifest(folder)?.fields ?? {};
  const isFile = (target: unknown) =>
    typeof target === 'string' && matches(path.join(folder, target), file);
  const field = request.startsWith('#') ? 'imports' : 'exports';
  const conditions = conditionsTo(fields[field], isFile);
  if (conditions?.length) {
    return `the ${field} condition ${conditions.map((it) => `"${it}"`).join(' › ')}`;
  }
  const main = conditions
    ? undefined
    : Object.keys(fields).find((it) => it !== 'main' && isFile(fields[it]));
  return main && `the package's "${main}" field`;
}

/** A target of `exports` may have a `*` in it. */
function matches(target: string, file: string): boolean {
  const [start = '', end] = target.split('*');
  return end === undefined ? target === file : file.startsWith(start) && file.endsWith(end);
}

function conditionsTo(target: unknown, isFile: (target: unknown) => boolean): string[] | undefined {
  if (isFile(target)) return [];
  const entries = isRecord(target) ? Object.entries(target) : [];
  for (const [key, inner] of Array.isArray(target)
    ? target.map((it: unknown) => ['.', it] as const)
    : entries) {
    const below = conditionsTo(inner, isFile);
    if (below) return /^[.#]/.test(key) ? below : [key, ...below];
  }
  return undefined;
}
