import path from 'node:path';
import type { BuildResult, FileRead } from '../../model/build-report';
import type { Project } from '../../model/project';
import type { Opened } from '../../model/protocol';

/** The files that a result was made from. */
export interface Inputs {
  /** The files that decide the rules. */
  config: string[];
  /**
   * The modules, the files that were read for them, and the folders in which a new file could
   * change the build.
   */
  sources: string[];
}

/** The inputs of the configs that one worker has loaded, and perhaps built. */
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
      // A new file in such a folder may match a `require.context`, or change what a request
      // resolves to.
      ...files.map((it) => path.dirname(it)).filter((it) => it !== root),
      ...built.flatMap(({ reads = [] }) => reads.map(({ file }) => file)),
    ],
  };
}
