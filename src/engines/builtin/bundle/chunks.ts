import type { Module } from '../module';
import type { SplitPoint } from '../parse/parsed';

export interface Chunk {
  id: number;
  name?: string;
  isEntry: boolean;
  /** The modules that it is loaded for. */
  roots: Set<Module>;
  modules: Module[];
}

export interface ChunkPlan {
  chunks: Chunk[];
  chunkOf: Map<SplitPoint, Chunk>;
}

/** Step four: a chunk for each entry and each split point. */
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
  const shared = new Map<string, Chunk>();
  const chunkOf = new Map<SplitPoint, Chunk>();
  for (const module of ids.keys()) {
    for (const split of module.parsed?.splits ?? []) {
      const roots = targetsOf(module, split);
      const key = split.name ?? `#${roots.map((root) => ids.get(root)).join()}`;
      const chunk = shared.get(key) ?? addChunk(split.name, false, []);
      for (const root of roots) chunk.roots.add(root);
      shared.set(key, chunk);
      chunkOf.set(split, chunk);
    }
  }

  const needs = new Map(chunks.map((chunk) => [chunk, reachableFrom(chunk.roots)]));
  const available = availableModules(needs, chunkOf);
  for (const [chunk, needed] of needs) {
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

/** Without crossing a split point. */
function reachableFrom(roots: Set<Module>): Set<Module> {
  const reached = new Set(roots);
  for (const module of reached) {
    for (const target of targetsOf(module, undefined)) reached.add(target);
  }
  return reached;
}

/** For each chunk, the modules that are sure to be loaded already, by whichever path it is reached. */
function availableModules(needs: Map<Chunk, Set<Module>>, chunkOf: Map<SplitPoint, Chunk>) {
  const children = new Map([...needs.keys()].map((chunk) => [chunk, new Set<Chunk>()]));
  for (const [holder, needed] of needs) {
    for (const split of [...needed].flatMap((module) => module.parsed?.splits ?? [])) {
      const child = chunkOf.get(split);
      // A split point in the callback of another is reached from that one's chunk.
      const parent = (split.parent && chunkOf.get(split.parent)) ?? holder;
      if (child) children.get(parent)?.add(child);
    }
  }

  const entries = [...needs.keys()].filter(({ isEntry }) => isEntry);
  const available = new Map(entries.map((chunk) => [chunk, new Set<Module>()]));
  // Each path that is found can only shrink a set, so this ends.
  const changed = new Set(entries);
  for (const parent of changed) {
    changed.delete(parent);
    const loaded = new Set([...(available.get(parent) ?? []), ...(needs.get(parent) ?? [])]);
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
