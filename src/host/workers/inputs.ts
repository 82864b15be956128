import path from 'node:path';
import type { BuildResult, FileRead } from '../../model/build-report';
import type { Project } from '../../model/project';
import type { Opened } from '../../model/protocol';

/** The files that a result was made from. */
export interface Inputs {
  /** Those that decide the rules. */
  config: string[];
  /** Modules and what was read for them, and the folders in which a new file could be taken. */
  sources: string[];
}

/** Of the configs that one worker has opened, and perhaps built. */
export function inputsOf(
  { root, config, launch }: Project,
  built: { opened: Opened; result?: BuildResult; reads?: FileRead[] }[],
): Inputs {
  const files = built
    .flatMap(({ result }) => result?.modules ?? [])
    .map(({ resourcePath }) => resourcePath)
    .filter((it) => path.isAbsolute(it));
  return {
    config: [
      ...(config === undefined ? [] : [config]),
      ...built.flatMap(({ opened }) => opened.configFiles),
      ...(launch?.files ?? []),
      path.join(root, 'package.json'),
    ],
    sources: [
      ...files,
      // A new file can be taken by a context, or by a request that led elsewhere before.
      ...files.map((it) => path.dirname(it)).filter((it) => it !== root),
      ...built.flatMap(({ reads = [] }) => reads.map(({ file }) => file)),
    ],
  };
}
