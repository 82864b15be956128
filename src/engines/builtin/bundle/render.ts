import path from 'node:path';
import { asString } from '../../../model/guards';
import { nearestManifest } from '../../../source/manifest';
import type { Module } from '../module';
import type { Dependency, Linker, SplitPoint } from '../parse/parsed';
import type { Entry, Settings } from '../settings';
import type { Chunk, ChunkPlan } from './chunks';
import { chunkFileName } from './file-names';
import { renderChunkFile, renderEntryFile } from './runtime';

/** Answers a module's questions about ids, chunks and other modules while its code is rendered. */
export function createLinker(
  ids: Map<Module, number>,
  chunkOf: Map<SplitPoint, Chunk>,
  settings: Settings,
): Linker {
  const targets = new Map<Dependency, Module>();
  for (const module of ids.keys()) {
    for (const [dependency, target] of module.targets) targets.set(dependency, target);
  }
  return {
    idOf(dependency) {
      const target = targets.get(dependency);
      return target
        ? String(ids.get(target))
        : `__webpack_require__.missing(${JSON.stringify(dependency.request)})`;
    },
    parsedOf: (dependency) => targets.get(dependency)?.parsed,
    maySkip: (dependency) =>
      settings.skipsUnusedModules && targets.get(dependency)?.isFreeOfSideEffects === true,
    chunkOf(split) {
      const chunk = chunkOf.get(split);
      return chunk?.modules.length ? String(chunk.id) : 'null';
    },
  };
}

/** The text and the name of each chunk's file. */
export function renderChunks(
  plan: ChunkPlan,
  ids: Map<Module, number>,
  entries: Entry[],
  settings: Settings,
) {
  const { context, output } = settings;
  const linker = createLinker(ids, plan.chunkOf, settings);
  const renderModules = (chunk: Chunk) => {
    const members = chunk.modules.map((module) => {
      const id = ids.get(module) ?? 0;
      const label = path.relative(context, module.file).replaceAll(path.sep, '/');
      return `/* ${id} */ // ${JSON.stringify(label).replace(/[\u2028\u2029]/g, ' ')}\n${id}: ${module.parsed?.render(linker) ?? ''},\n`;
    });
    return `{\n${members.join('\n')}}`;
  };

  const uniqueName = asString(output.uniqueName ?? nearestManifest(context)?.fields.name);
  const registry = `chunks of ${uniqueName ?? 'the bundle'}`;
  const onDemand = plan.chunks
    .filter(({ isEntry }) => !isEntry)
    .map((chunk) => {
      const text = renderChunkFile(registry, chunk.id, renderModules(chunk));
      return { chunk, text, name: chunkFileName(chunk, settings, undefined, () => text) };
    });
  const chunkFiles = Object.fromEntries(onDemand.map(({ chunk, name }) => [chunk.id, name]));

  const initial = plan.chunks
    .filter(({ isEntry }) => isEntry)
    .map((chunk) => {
      const modules = renderModules(chunk);
      const name = chunkFileName(
        chunk,
        settings,
        entries[chunk.id]?.filename,
        () => modules + JSON.stringify(chunkFiles),
      );
      const entryIds = [...chunk.roots].map((root) => ids.get(root) ?? 0);
      const text = renderEntryFile(modules, entryIds, {
        registry,
        chunkFiles,
        publicPath: output.publicPath === 'auto' ? undefined : asString(output.publicPath),
        toOutput: '../'.repeat(path.posix.normalize(name).split('/').length - 1) || './',
      });
      return { chunk, text, name };
    });
  return [...initial, ...onDemand];
}
