// Compares the records of two whole builds.
import path from 'node:path';
import type { BuildReport, Problem } from '../../model/build-report';
import { groupBy } from '../../model/lists';
import { areEquivalent, asText } from '../checks/facts/build-outputs';
import type { BuildRecord, StoredModule } from '../workers/build-record';

export interface RecordedBuild {
  report: BuildReport;
  record: BuildRecord;
}

export interface BuildDifference {
  /** A difference in layout or comments alone is none. */
  modules: { file: string; change: 'added' | 'removed' | 'output' | 'fails' | 'mended' }[];
  lostAssets: string[];
}

export function compareBuilds(before: RecordedBuild, after: RecordedBuild): BuildDifference {
  const [old, now] = [filesOf(before), filesOf(after)];
  const changeOf = (file: string) => {
    const [was, is] = [old.get(file), now.get(file)];
    if (!was || !is) return was ? 'removed' : 'added';
    if (was.fails !== is.fails) return is.fails ? 'fails' : 'mended';
    return is.fails || isSame(was.modules, before, is.modules, after) ? undefined : 'output';
  };
  const modules: BuildDifference['modules'] = [];
  for (const file of new Set([...old.keys(), ...now.keys()])) {
    const change = changeOf(file);
    if (change) modules.push({ file, change });
  }
  return { modules, lostAssets: lostAssets(before, after, modules) };
}

/** The file that an error is about. A request that is no file, such as `node:path`, is its importer's problem. */
export const fileOf = ({ module, location }: Problem): string | undefined =>
  [module, location?.file].find((it) => it !== undefined && path.isAbsolute(it));

function filesOf({ report, record }: RecordedBuild) {
  const unbuilt = report.errors.length > 0 ? report.filesWithoutModule.map(({ file }) => file) : [];
  const failing = new Set([...report.errors.map(fileOf), ...unbuilt]);
  const recorded = new Map(groupBy([...record.modules.values()], ({ file }) => file));
  const files = [...report.modules.map(({ resourcePath }) => resourcePath), ...unbuilt];
  return new Map(
    files
      .filter((it) => path.isAbsolute(it))
      .map((file) => [file, { fails: failing.has(file), modules: recorded.get(file) ?? [] }]),
  );
}

function isSame(
  old: StoredModule[],
  before: RecordedBuild,
  now: StoredModule[],
  after: RecordedBuild,
): boolean {
  const setOf = (values: (string | undefined)[]) => [...new Set(values)].sort().join();
  const areAlike = (key: 'moduleType' | 'result') =>
    setOf(old.map((it) => it[key])) === setOf(now.map((it) => it[key]));
  return (
    areAlike('moduleType') &&
    (areAlike('result') || areEquivalent(textsOf(old, before), textsOf(now, after)))
  );
}

/** A request names a loader's options by the number of their rule, which a new rule shifts. */
function textsOf(modules: StoredModule[], { record }: RecordedBuild): string[] {
  const texts = modules.map(({ result }) => asText(record.contentOf(result)));
  return [...new Set(texts.map((it) => it.replace(/\?\?[\w.[\]-]+(?=!)/g, '')))];
}

/** A hash or a chunk's number in a name follows from any other change. */
const withoutHashes = (name: string) =>
  name.replace(/\?.*/, '').replace(/(?<![a-z\d])(?=[a-z]*\d)[a-z\d]+|[a-f\d]{8,}/gi, '#');

/** Not the files of a module, which is judged by itself, nor those of a chunk that the bundler has named. */
function lostAssets(
  before: RecordedBuild,
  after: RecordedBuild,
  changed: { file: string }[],
): string[] {
  const ofUnnamedChunks = new Set(
    before.report.chunks.flatMap(({ name, files }) => (name ? [] : files)),
  );
  const emitted = [...before.record.modules.values()].flatMap(({ steps }) =>
    steps.flatMap((it) => it.emitted.map(({ name }) => name)),
  );
  // Where each sheet now goes another way to the page, the file that had them is not missed.
  const haveSheetsMoved = before.report.modules
    .filter(({ extracted, type }) => extracted ?? type.startsWith('css'))
    .every(({ resourcePath }) => changed.some(({ file }) => file === resourcePath));
  const sheets = before.report.chunks.flatMap(({ files }) =>
    files.filter((it) => /\.css(\?|$)/.test(it)),
  );
  const ofModules = new Set([...emitted, ...(haveSheetsMoved ? sheets : [])]);
  const isOfModule = ({ name, from }: { name: string; from?: string }) =>
    ofModules.has(name) || before.report.modules.some(({ resourcePath }) => resourcePath === from);
  const left = after.record.assets.map(({ name }) => withoutHashes(name));
  return before.record.assets
    .filter((asset) => {
      const index = left.indexOf(withoutHashes(asset.name));
      if (index >= 0) left.splice(index, 1);
      return index < 0 && !ofUnnamedChunks.has(asset.name) && !isOfModule(asset);
    })
    .map(({ name }) => name);
}
