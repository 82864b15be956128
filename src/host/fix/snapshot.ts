// Reduces the records of a project's builds to the form in which two builds are compared.
import path from 'node:path';
import type { BuildReport, Importer, Problem } from '../../model/build-report';
import { asRecord } from '../../model/guards';
import { groupBy } from '../../model/lists';
import type { EvaluatedConfig } from '../../model/protocol';
import { asText } from '../checks/facts/build-outputs';
import type { BuildRecord } from '../workers/build-record';

export interface RecordedBuild {
  report: BuildReport;
  record: BuildRecord;
  evaluated?: EvaluatedConfig[];
}

/** Contents are named by hashes, which `textOf` turns into text. */
export interface BuildSnapshot {
  files: Map<string, FileSnapshot>;
  assets: AssetSnapshot[];
  /** The rules as JSON, to tell whether two builds number their rules alike. */
  rules: string;
  /** The plugins as JSON, to tell whether two builds give them the same options. */
  plugins: string;
  textOf(hash: string | undefined): string;
}

export interface FileSnapshot {
  error?: string;
  importers: Importer[];
  /**
   * A file has several modules if a pitching loader, a Vue block or another config requests it
   * again.
   */
  modules: ModuleSnapshot[];
}

export interface ModuleSnapshot {
  type: string;
  source?: string;
  result?: string;
  /** In the order in which they ran. */
  steps: { name: string; options: string; output?: string }[];
}

export interface AssetSnapshot {
  name: string;
  folder: string;
  content?: string;
  /** The module or the copied file that it was made from. */
  from?: string;
  /** Set for a chunk's file. The bundler gives a number to a chunk that has no name. */
  chunk?: { name?: string; files: string[] };
}

/** The file that an error is about. A request that is no file, such as `node:path`, is its importer's problem. */
export const fileOf = ({ module, location }: Problem): string | undefined =>
  [module, location?.file].find((it) => it !== undefined && path.isAbsolute(it));

export function snapshotOf(builds: RecordedBuild[]): BuildSnapshot {
  const files = new Map<string, FileSnapshot>();
  for (const build of builds) addFiles(build, files);
  const settings = builds.flatMap(({ evaluated = [] }) => evaluated.map((it) => it.settings));
  return {
    files,
    assets: builds.flatMap(assetsOf),
    rules: JSON.stringify(settings.map(({ module }) => asRecord(module).rules)),
    plugins: JSON.stringify(settings.map(({ plugins }) => plugins)),
    textOf: (hash) => asText(builds.map(({ record }) => record.contentOf(hash)).find(Boolean)),
  };
}

function addFiles({ report, record }: RecordedBuild, files: Map<string, FileSnapshot>): void {
  const entryFor = (file: string) => {
    const entry = files.get(file) ?? { importers: [], modules: [] };
    if (path.isAbsolute(file)) files.set(file, entry);
    return entry;
  };
  for (const { resourcePath, importers } of report.modules) {
    entryFor(resourcePath).importers.push(...importers);
  }
  for (const stored of record.modules.values()) {
    const loaders = record.loadersOf(stored);
    const steps = stored.steps.flatMap(({ phase, loaderIndex, output }) => {
      const { name = '', options } = loaders[loaderIndex] ?? {};
      return phase === 'normal' || output
        ? { name, options: JSON.stringify(options ?? {}), output }
        : [];
    });
    const { moduleType: type, source, result } = stored;
    files.get(stored.file)?.modules.push({ type, source, result, steps });
  }
  for (const error of report.errors) {
    const failing = files.get(fileOf(error) ?? '');
    if (failing) failing.error ??= error.message;
  }
  // A file whose loader is missing has no module, and its importer has the error.
  for (const { file, issuer } of report.errors.length > 0 ? report.filesWithoutModule : []) {
    const entry = entryFor(file);
    entry.importers.push({ request: file, issuer, context: path.dirname(issuer ?? file) });
    entry.error ??= files.get(issuer ?? '')?.error ?? report.errors[0]?.message;
  }
}

function assetsOf({ report, record }: RecordedBuild): AssetSnapshot[] {
  const emitters = new Map(
    [...record.modules.values()].flatMap(({ steps, file }) =>
      steps.flatMap(({ emitted }) => emitted.map(({ name }) => [name, file] as const)),
    ),
  );
  const members = report.modules.flatMap((module) => module.chunks.map((id) => ({ id, module })));
  const byChunk = new Map(groupBy(members, ({ id }) => id));
  const chunks = new Map(
    report.chunks.flatMap((chunk) => chunk.files.map((file) => [file, chunk] as const)),
  );
  return record.assets.map(({ name, folder = '', content, from = emitters.get(name) }) => {
    const chunk = chunks.get(name);
    const isSheet = /\.css(\?|$)/.test(name);
    const files = (byChunk.get(chunk?.id ?? '') ?? [])
      .filter(
        ({ module: { extracted, type } }) => !isSheet || (extracted ?? type.startsWith('css')),
      )
      .map(({ module }) => module.resourcePath);
    return { name, folder, content, from, chunk: chunk && { name: chunk.name, files } };
  });
}
