import fs from 'node:fs';
import type { BuildReport, FileRead } from '../../model/build-report';
import type { Project } from '../../model/project';
import type { Inputs } from './inputs';

/** The modules of one config's whole build. */
export interface BuildGraph extends Pick<BuildReport, 'modules' | 'chunks' | 'errors'> {
  /** Absent for a real build, in which we do not watch the disk. */
  reads?: FileRead[];
}

interface Kept {
  graph: BuildGraph;
  /** The files and folders whose change could alter the graph. */
  inputs: Set<string>;
  startedAt: number;
}

const MOST_KEPT = 8;

/** Keeps the graph of each build and check, for as long as nothing that it was made from changes. */
export class GraphCache {
  private readonly kept = new Map<string, Kept>();

  keep(
    project: Project,
    part: string | undefined,
    graph: BuildGraph,
    { config, sources }: Inputs,
    startedAt: number,
  ): void {
    const inputs = new Set([...config, ...sources]);
    const key = JSON.stringify([project, part]);
    this.kept.delete(key);
    this.kept.set(key, { graph, inputs, startedAt });
    for (const old of [...this.kept.keys()].slice(0, -MOST_KEPT)) this.kept.delete(old);
  }

  /**
   * The cached graph, if it still tells how this file is reached. An edit of the file itself cannot
   * change that.
   */
  freshFor(project: Project, part: string | undefined, file: string): BuildGraph | undefined {
    const kept = this.kept.get(JSON.stringify([project, part]));
    if (!kept) return undefined;
    const { graph, inputs, startedAt } = kept;
    const statsOf = (it: string) => fs.statSync(it, { throwIfNoEntry: false });
    const isNew = (statsOf(file)?.birthtimeMs ?? 0) > startedAt;
    const hasChanged = (it: string) => {
      // A missing file does not count as changed: a tool may have written it only to the worker's
      // view of the disk. A real deletion changes the time of its folder.
      const changedAt = statsOf(it)?.ctimeMs ?? 0;
      return it !== file && changedAt > startedAt;
    };
    return isNew || [...inputs].some(hasChanged) ? undefined : graph;
  }
}
