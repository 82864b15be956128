import path from 'node:path';
import { FailureError } from '../../model/failure';
import { asList, asRecord, asString } from '../../model/guards';
import type { Choices, Discovery } from '../../model/project';
import { parseModuleBind } from '../../model/use';
import { ancestorsOf, isFile, namesIn, readText } from '../../source/files';
import { dependsOn, nearestManifest, readManifest } from '../../source/manifest';
import { isInside, outsideInstalls } from '../../source/paths';
import { recipesIn, type Recipe } from './candidates';
import { otherBundlerIn } from './other-bundlers';

export interface Place {
  /** The folder of the file that is looked at. */
  folder: string;
  /** The working folder, or the folders of the workspace. */
  roots: string[];
  /** For a folder outside every root: look in the roots before looking above it. */
  rootsFirst?: boolean;
}

/** Finds the config that builds the files of a folder. It reads files, and runs none. */
export function discover(place: Place, choices: Choices): Discovery {
  const { engine = 'auto', moduleBind = [], nodePath } = choices;
  moduleBind.forEach(parseModuleBind);
  const home = place.roots.find((root) => isInside(root, place.folder));
  const start = outsideInstalls(place.folder);

  const recipes =
    choices.config === undefined
      ? findRecipes(searchesFor(start, home, place), start, choices)
      : [];
  const chosen = choose(recipes, choices);
  const base = chosen?.project ?? unlisted(start, home, place.roots, choices.config);
  return {
    project: {
      ...base,
      // They would contradict the user's choice.
      args: (choices.mode ?? choices.env ?? choices.configName) ? undefined : base.args,
      configName: choices.configName ?? base.configName,
      mode: choices.mode ?? base.mode,
      env: [...base.env, ...(choices.env ?? [])],
      nodeEnv: choices.nodeEnv ?? base.nodeEnv,
      engine,
      moduleBind,
      nodePath,
    },
    candidates: recipes.map(({ id, label, detail }) => ({ id, label, detail })),
    chosen: chosen?.id,
  };
}

/** A file outside every root may belong to a linked package of the project in one of them. */
function searchesFor(
  start: string,
  home: string | undefined,
  { roots, rootsFirst }: Place,
): string[] {
  if (home !== undefined) return [start];
  return rootsFirst ? [...roots, start] : [start, ...roots];
}

function findRecipes(searches: string[], start: string, choices: Choices): Recipe[] {
  let mayBeOther = choices.engine !== 'builtin';
  for (const folder of searches.flatMap(ancestorsOf)) {
    const recipes = recipesIn(folder);
    const other = mayBeOther && otherBundlerIn(folder, recipes.length > 0);
    // A package with a webpack of its own is not built by whatever is around it.
    if (dependsOn(readManifest(folder), 'webpack')) mayBeOther = false;
    if (other) {
      throw new FailureError({
        kind: 'unsupported',
        message: `${folder} is built with ${other}, which Loader Chain does not drive, so it cannot show this project's real chains.`,
        hint: 'To try loaders on these files all the same, choose the built-in engine or name a webpack config.',
      });
    }
    const found = recipes.length > 0 ? recipes : recipesOfDependents(folder, start);
    if (found.length > 0) return found;
  }
  return [];
}

/** In a monorepo, a package without a config is built by the packages that depend on it. */
function recipesOfDependents(folder: string, start: string): Recipe[] {
  const { workspaces } = readManifest(folder)?.fields ?? {};
  const forPnpm = readText(path.join(folder, 'pnpm-workspace.yaml'))?.match(
    /[\w@./-]+\/\*|(?<=- ['"]?)[\w@./-]+/g,
  );
  const patterns = [...asList(asRecord(workspaces).packages ?? workspaces), ...(forPnpm ?? [])];
  const name = patterns.length > 0 ? asString(nearestManifest(start)?.fields.name) : undefined;
  if (name === undefined) return [];
  const members = patterns.map(String).flatMap((pattern) => {
    const parent = path.join(folder, pattern.replace(/\/\*+$/, ''));
    return pattern.endsWith('*')
      ? namesIn(parent).map((child) => path.join(parent, child))
      : [parent];
  });
  return [...new Set(members)].filter((it) => dependsOn(readManifest(it), name)).flatMap(recipesIn);
}

function choose(recipes: Recipe[], { candidate, mode }: Choices): Recipe | undefined {
  const hint = mode === undefined || mode === 'none' ? undefined : mode.slice(0, 3);
  const suitsMode = ({ project, label }: Recipe) =>
    hint !== undefined && (project.mode ?? project.nodeEnv ?? path.basename(label)).includes(hint);
  return recipes.find(({ id }) => id === candidate) ?? recipes.find(suitsMode) ?? recipes[0];
}

/** The project for a config that the user named, or for no config at all. */
function unlisted(
  start: string,
  home: string | undefined,
  roots: string[],
  config: string | undefined,
): Recipe['project'] {
  const empty = { env: [], variables: {} };
  const workingFolder = home ?? roots[0] ?? start;
  if (config === undefined) {
    const manifest = nearestManifest(start);
    const nearest = manifest && path.dirname(manifest.path);
    const root = home && !(nearest && isInside(home, nearest)) ? home : (nearest ?? start);
    return { ...empty, root };
  }
  const file = path.resolve(workingFolder, config);
  if (!isFile(file)) {
    throw new FailureError({
      kind: 'config',
      message: `There is no config file ${file}.`,
      hint: 'Check the path, which starts from the working folder.',
    });
  }
  return { ...empty, root: workingFolder, config: { kind: 'file', path: file } };
}
