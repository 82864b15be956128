// Asks webpack for its errors on the names that one module imports.
import { asList, asRecord, isFunction } from '../../model/guards';
import type { Compilation, Dependency, Module } from '../core/api';
import {
  failOnNames,
  MOST_EXPORTERS,
  noteUncheckedNames,
  plainlyExports,
} from '../core/imported-names';
import { callTap } from '../core/plugin-taps';
import { cleanMessage } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { factoryFor, groupDependencies } from './requests';
import type { Version } from './version';

/** The dependencies on one request, and the module that it resolves to, which has not been built. */
export interface ResolvedImport {
  group: Dependency[];
  target: Module;
}

interface Importer {
  compilation: Compilation;
  version: Version;
  module: Module;
  record: ChainRecord;
  /** Builds the module behind some dependencies, and none of its own. */
  follow: (origin: Module, dependencies: Dependency[]) => Promise<void>;
}

/** webpack's number for the level at which a missing export is an error. */
const ERROR_LEVEL = 3;
/** Of a module with more re-exports, only those are built that can give a wanted name. */
const MOST_REEXPORTS = 50;

export async function checkNames(importer: Importer, imports: ResolvedImport[]): Promise<void> {
  const { compilation, record } = importer;
  if (record.trace.error) return;
  const doubtful = await inDoubt(importer, imports);
  if (doubtful.length === 0) return;
  const exporters = await buildExporters(importer, doubtful);
  if (!exporters) return noteUncheckedNames(record);
  const { taps } = compilation.hooks.finishModules;
  const findsExports = taps.find(({ name }) => name === 'FlagDependencyExportsPlugin');
  if (findsExports) await callTap(findsExports, [...exporters]);

  const failed = doubtful.flat().flatMap((dependency) => {
    const { getErrors } = asRecord(dependency);
    const errors = isFunction(getErrors) && getErrors.call(dependency, graphOf(compilation));
    return (errors ? asList(errors) : []).map((error) => ({ dependency, error }));
  });
  const messages = failed.map(({ error }) => cleanMessage(error));
  if (failed[0]) failOnNames(record, messages, failed[0].dependency.request);
}

async function inDoubt(importer: Importer, imports: ResolvedImport[]): Promise<Dependency[][]> {
  const { compilation, version, module } = importer;
  const needsEsModule = version.major === 4 && isStrict(module);
  const doubtful: Dependency[][] = [];
  for (const { group, target } of imports) {
    const names = group.filter((it) => mayFail(it, importer)).flatMap(namesOf);
    if (names.length === 0) continue;
    const { resource = '', loaders = [] } = target;
    const factory = factoryFor(compilation, group);
    const imported = { resource, loaders, names, needsEsModule };
    if (factory && !(await plainlyExports(imported, factory))) doubtful.push(group);
  }
  return doubtful;
}

/** The imported modules and those that they re-export. Undefined if there are too many. */
async function buildExporters(
  { compilation, version, module, follow }: Importer,
  groups: Dependency[][],
): Promise<Set<Module> | undefined> {
  const reached = new Set<Module>();
  const wanted = new Set<unknown>(groups.flat().flatMap((it) => idsOf(it).flat()));
  const reach = async (origin: Module, group: Dependency[]) => {
    await follow(origin, group);
    const target = group[0] && version.moduleOf(compilation, group[0]);
    if (target) reached.add(target);
  };
  for (const group of groups) await reach(module, group);
  for (const exporter of reached) {
    const all = groupDependencies(exporter).filter((group) => group.some(isReexport));
    // `export *` has no name.
    const gives = (it: Dependency) =>
      isReexport(it) && (!asRecord(it).name || wanted.has(asRecord(it).name));
    for (const group of all.length > MOST_REEXPORTS ? all.filter((it) => it.some(gives)) : all) {
      if (reached.size >= MOST_EXPORTERS) return undefined;
      await reach(exporter, group);
    }
  }
  return reached;
}

const graphOf = (compilation: Compilation) => asRecord(compilation).moduleGraph;
const isReexport = ({ type = '' }: Dependency) => /export (require|imported)/.test(type);
const isStrict = (module: Module) =>
  Boolean(asRecord(asRecord(module).buildMeta).strictHarmonyModule);
const namesOf = (it: Dependency) =>
  idsOf(it).flatMap(([name]) => (typeof name === 'string' ? name : []));

/** Each is a path of names, such as `a.b`. A specifier that is never used has no dependency of its own. */
function idsOf(dependency: Dependency): unknown[][] {
  const { ids, unusedSpecifiers } = asRecord(dependency);
  const unused = asList(asRecord(unusedSpecifiers).specifiers).map((it) => asList(asList(it)[0]));
  // Version 4 has one `id`, whose getter throws in version 5.
  return [asList(ids ?? Object.getOwnPropertyDescriptor(dependency, 'id')?.value), ...unused];
}

/** Otherwise a missing export is a warning at most. */
function mayFail(dependency: Dependency, { compilation, module }: Importer): boolean {
  if (!dependency.type?.startsWith('harmony')) return false;
  const { _getEffectiveExportPresenceLevel: levelIn, strictExportPresence } = asRecord(dependency);
  return isFunction(levelIn)
    ? levelIn.call(dependency, graphOf(compilation)) === ERROR_LEVEL
    : Boolean(strictExportPresence) || isStrict(module);
}
