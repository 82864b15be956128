import type { Module } from '../module';
import type { SplitPoint } from '../parse/parsed';

export interface Chunk {
  id: number;
  name?: string;
  isEntry: boolean;
  /** The entry's modules, or those that its split points request. */
  roots: Set<Module>;
  modules: Module[];
}

export interface ChunkPlan {
  chunks: Chunk[];
  chunkOf: Map<SplitPoint, Chunk>;
}

/** Makes a chunk for each entry and each split point, less the modules that are loaded before it. */
export function splitIntoChunks(
  entries: { name: string; roots: Module[] }[],
  ids: Map<Module, number>,
): ChunkPlan {
  const chunks: Chunk[] = [];
  const addChunk = (name: string | undefined, isEntry: boolean, roots: Module[]) => {
    const chunk = { id: chunks.length, name, isEntry, roots: new Set(roots), modules: [] };
    chunks.push(chunk);
    return chunk;
  };
  for (const { name, roots } of entries) addChunk(name, true, roots);

  // Split points with one name, or with the same modules, share a chunk.
  const chunksByKey = new Map<string, Chunk>();
  const chunkOf = new Map<SplitPoint, Chunk>();
  for (const module of ids.keys()) {
    for (const split of module.parsed?.splits ?? []) {
      const roots = targetsOf(module, split);
      const key = split.name ?? `#${roots.map((root) => ids.get(root)).join()}`;
      const chunk = chunksByKey.get(key) ?? addChunk(split.name, false, []);
      for (const root of roots) chunk.roots.add(root);
      chunksByKey.set(key, chunk);
      chunkOf.set(split, chunk);
    }
  }

  const neededByChunk = new Map(chunks.map((chunk) => [chunk, reachableFrom(chunk.roots)]));
  const available = availableModules(neededByChunk, chunkOf);
  for (const [chunk, needed] of neededByChunk) {
    chunk.modules = [...needed]
      .filter((module) => !available.get(chunk)?.has(module))
      .sort((a, b) => (ids.get(a) ?? 0) - (ids.get(b) ?? 0));
  }
  return { chunks: chunks.filter(({ modules }) => modules.length > 0), chunkOf };
}

function targetsOf(module: Module, split: SplitPoint | undefined): Module[] {
  return [...module.targets]
    .filter(([dependency]) => dependency.split === split)
    .map(([, target]) => target);
}

/** The modules that these lead to without crossing a split point. */
function reachableFrom(roots: Set<Module>): Set<Module> {
  const reached = new Set(roots);
  for (const module of reached) {
    for (const target of targetsOf(module, undefined)) reached.add(target);
  }
  return reached;
}

/** For each chunk, the modules that are sure to be loaded already, by whichever path it is reached. */
function availableModules(neededByChunk: Map<Chunk, Set<Module>>, chunkOf: Map<SplitPoint, Chunk>) {
  const children = new Map([...neededByChunk.keys()].map((chunk) => [chunk, new Set<Chunk>()]));
  for (const [holdingChunk, needed] of neededByChunk) {
    for (const split of [...needed].flatMap((module) => module.parsed?.splits ?? [])) {
      const child = chunkOf.get(split);
      // A split point in the callback of another is reached from that one's chunk.
      const parent = (split.parent && chunkOf.get(split.parent)) ?? holdingChunk;
      if (child) children.get(parent)?.add(child);
    }
  }

  const entries = [...neededByChunk.keys()].filter(({ isEntry }) => isEntry);
  const available = new Map(entries.map((chunk) => [chunk, new Set<Module>()]));
  // A work list. Each new path to a chunk can only shrink its set, so the loop ends.
  const changed = new Set(entries);
  for (const parent of changed) {
    changed.delete(parent);
    const loaded = new Set([
      ...(available.get(parent) ?? []),
      ...(neededByChunk.get(parent) ?? []),
    ]);
    for (const child of children.get(parent) ?? []) {
      const before = available.get(child);
      const common = before ? new Set([...before].filter((module) => loaded.has(module))) : loaded;
      if (common.size === before?.size) continue;
      available.set(child, common);
      changed.add(child);
    }
  }
  return available;
}
