// The record of one config's build, arranged for searches.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import type { BuiltModule, Importer } from '../../model/build-report';
import { textOf } from '../../model/content';
import { groupBy } from '../../model/lists';
import type { Trace } from '../../model/trace';
import { isFile } from '../../source/files';
import type { ProjectDisk } from '../checks/disk';
import type { BuiltConfig } from '../commands/record-project';
import { isInPipeline } from '../present/stages';
import type { StoredModule } from '../workers/build-record';
import { RecordTrees, type RequestedModule } from '../workers/record-trees';
import { mapOf, type MapLookup } from './source-maps';
import type { Sources } from './step-search';

/** A file with its steps, as the panel would show it. */
export interface Chain {
  trace: Trace;
  importer?: Importer;
}

/** An output file, with its text. */
export interface Asset {
  name: string;
  from?: string;
  text: string;
}

export class ConfigIndex implements Sources {
  private readonly trees: RecordTrees;
  /** Maps each recorded module to the imported module in whose chain it is shown. */
  private readonly roots = new Map<StoredModule, RequestedModule>();
  private readonly modulesByFile: Map<string, BuiltModule[]>;
  private readonly filesByChunk: Map<string, string[]>;
  private readonly maps = new Map<string, MapLookup | undefined>();

  constructor(
    readonly config: BuiltConfig,
    private readonly disk: ProjectDisk,
  ) {
    const { record, report } = config;
    this.trees = new RecordTrees(record, report);
    for (const root of this.trees.imported) {
      for (const module of root.stored ? this.trees.modulesBelow(root.stored) : []) {
        if (module === root.stored || !this.roots.has(module)) this.roots.set(module, root);
      }
    }
    this.modulesByFile = new Map(groupBy(report.modules, (it) => it.resourcePath));
    this.filesByChunk = new Map(report.chunks.map(({ id, files }) => [id, files]));
  }

  /**
   * The imported modules that have this word in their source or in a step's output, and the assets
   * that have it.
   */
  having(word: string): { roots: RequestedModule[]; assets: Asset[] } {
    const { record } = this.config;
    const hashes = record.search(word);
    const has = (hash: string | undefined) => hash !== undefined && hashes.has(hash);
    const roots = new Set<RequestedModule>();
    for (const [{ source, steps }, root] of this.roots) {
      if (has(source) || steps.some(({ output }) => has(output))) roots.add(root);
    }
    const assets = record.assets
      .filter(({ name, content }) => has(content) && !/\.map(\?|$)/.test(name))
      .map(({ name, from, content }) => ({ name, from, text: textOf(record.contentOf(content)) }));
    return { roots: [...roots], assets };
  }

  /** The import's own chain, and that of each other file that its loaders have requested. */
  chainsOf({ stored, importers: [importer] }: RequestedModule): Chain[] {
    const below = (trace: Trace): Chain[] =>
      trace.children.flatMap((child) => [
        ...(isInPipeline(child, trace) ? [] : [{ trace: child }]),
        ...below(child),
      ]);
    const trace = stored && this.trees.traceOf(stored);
    return trace ? [{ trace, importer }, ...below(trace)] : [];
  }

  /** Which of these assets may contain a file's content. */
  assetsOf(file: string, assets: Asset[]): Asset[] {
    // A chunk has a script and a style sheet, and only CSS goes into the sheet.
    const filesOf = ({ chunks, extracted, type }: BuiltModule) =>
      chunks
        .flatMap((id) => this.filesByChunk.get(id) ?? [])
        .filter((it) => (extracted ?? type.startsWith('css')) || !/\.css(\?|$)/.test(it));
    const names = new Set(this.modulesByFile.get(file)?.flatMap(filesOf));
    // A plugin's child compiler writes files that belong to no chunk, such as an HTML page or a
    // worker.
    const isOfPlugin = this.modulesByFile
      .get(file)
      ?.some(({ importers }) => importers.some(({ compiler }) => compiler !== undefined));
    const isOfChunk = (name: string) =>
      [...this.filesByChunk.values()].some((files) => files.includes(name));
    return assets.filter(({ name, from }) =>
      from === undefined ? names.has(name) || (isOfPlugin && !isOfChunk(name)) : from === file,
    );
  }

  pathOfAsset(name: string): string {
    const { folder = this.disk.root } =
      this.config.record.assets.find((it) => it.name === name) ?? {};
    return path.join(folder, name.replace(/\?.*/, ''));
  }

  hasModule(file: string): boolean {
    return this.modulesByFile.has(file);
  }

  mapOf({ name, text }: Asset): MapLookup | undefined {
    const { record } = this.config;
    const file = name.replace(/\?.*/, '');
    const readBeside = (other: string) => {
      const wanted = path.posix.join(path.posix.dirname(file), other);
      const asset = record.assets.find((it) => it.name.replace(/\?.*/, '') === wanted);
      return asset && textOf(record.contentOf(asset.content));
    };
    if (!this.maps.has(name)) this.maps.set(name, mapOf(path.basename(file), text, readBeside));
    return this.maps.get(name);
  }

  textAt(file: string): string {
    return this.disk.textAt(file);
  }

  fileNamed(source: string, beside: string): string | undefined {
    const named = source.startsWith('file:') ? fileURLToPath(source) : source.replace(/\?.*/, '');
    // webpack writes `webpack://package/./src/a.js`, where the package's name may have a slash.
    const parts = named.replace(/^webpack:\/\/\/?/, '').split('/');
    const readings = named.startsWith('webpack:') ? [0, 1, 2] : [0];
    const folders = [this.context, this.disk.root, path.dirname(beside)];
    return readings
      .flatMap((skipped) => folders.map((it) => path.resolve(it, parts.slice(skipped).join('/'))))
      .find((it) => this.hasModule(it) || isFile(it));
  }

  /** The folder that an entry is resolved from. */
  private get context(): string {
    const entry = this.trees.imported.find(({ importers }) => importers[0].issuer === undefined);
    return entry?.importers[0].context ?? this.disk.root;
  }
}
