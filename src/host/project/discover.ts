import path from 'node:path';
import { FailureError } from '../../model/failure';
import { asString } from '../../model/guards';
import type { Build, Choices, Discovery } from '../../model/project';
import { parseModuleBind } from '../../model/use';
import { ancestorsOf, isFile, readText } from '../../source/files';
import { dependsOn, nearestManifest, readManifest } from '../../source/manifest';
import { isInside, outsideInstalls } from '../../source/paths';
import { choose } from './choose';
import { scriptsOf } from './npm';
import { otherBundlerIn, RUNS_NO_LOADERS } from './other-bundlers';
import { plainRecipe, type Recipe } from './recipe';
import { recipesIn, type Group } from './recipes';
import { membersOf } from './workspaces';

export interface Place {
  /** The folder of the file that is looked at. */
  folder: string;
  /** The working folder, or the folders of the workspace. */
  roots: string[];
  /** For a folder outside every root: look in the roots before looking above it. */
  rootsFirst?: boolean;
}

/** Finds the commands and configs that build the files of a folder. It reads files, and runs none. */
export function discover(place: Place, choices: Choices): Discovery {
  const { engine = 'auto', moduleBind = [], nodePath } = choices;
  moduleBind.forEach(parseModuleBind);
  const home = place.roots.find((root) => isInside(root, place.folder));
  const start = outsideInstalls(place.folder);
  const workingFolder = home ?? place.roots[0] ?? start;
  const config = choices.config === undefined ? undefined : existing(workingFolder, choices.config);

  const folders = searchesFor(start, home, place).flatMap(ancestorsOf);
  const groups = findGroups(folders, start, { ...choices, config });
  const unlisted = plainRecipe(config ? workingFolder : nearestRoot(start, home), config);
  const { chosen, alternatives, listed, unfollowed, ...picked } = choose(groups, unlisted, {
    ...choices,
    config,
  });

  // Node does not start below it, and no script can be read from it.
  const manifest = nearestManifest(chosen[0].project.root);
  if (manifest?.flaw) {
    const isUtf16 = readText(manifest.path)?.slice(0, 8).includes('\0');
    throw new FailureError({
      kind: 'config',
      message: isUtf16
        ? `${manifest.path} is UTF-16 text, which neither npm nor Node can read.`
        : `${manifest.path} is not valid JSON: ${manifest.flaw}`,
      hint: isUtf16 ? 'Save it as UTF-8.' : 'Correct it, then run again.',
      location: { file: manifest.path },
    });
  }

  const { configName, env, nodeEnv, entries } = choices;
  const complete = ({ project, consentId, ...rest }: Recipe): Build => ({
    ...rest,
    consentId: choices.consents?.includes(consentId ?? '') ? undefined : consentId,
    project: {
      ...project,
      // The built-in engine needs no webpack-cli, so it does not wait for one.
      launch: engine === 'builtin' && project.fallback ? undefined : project.launch,
      overrides: { configName, env, nodeEnv, entries, ...project.overrides },
      engine,
      moduleBind,
      nodePath,
    },
  });
  const completeAll = ([first, ...rest]: Group): [Build, ...Build[]] => [
    complete(first),
    ...rest.map(complete),
  ];
  return {
    chosen: completeAll(chosen),
    alternatives: alternatives.map(completeAll),
    listed: listed.map(complete),
    unfollowed: unfollowed && complete(unfollowed),
    mode: choices.mode,
    ...picked,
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

/** Those of the first folder that offers what was asked for. */
function findGroups(folders: string[], start: string, choices: Choices): Group[] {
  const { script, config, engine } = choices;
  let mayBeOther = engine !== 'builtin' && config === undefined;
  let unknownOnly: Group[] = [];
  for (const folder of folders) {
    const manifest = readManifest(folder);
    if (script !== undefined && !(script in scriptsOf(manifest))) continue;
    const { groups, steps } = recipesIn(folder, script);
    const usable = groups.flat().filter((it) => it.consentId === undefined || it.script === script);
    const isScripted = usable.some((it) => it.command !== undefined);
    const other = mayBeOther && !isScripted && otherBundlerIn(folder, steps, usable.length > 0);
    // A package with a webpack of its own is not built by whatever is around it.
    if (dependsOn(manifest, 'webpack')) mayBeOther = false;
    if (other) {
      throw new FailureError({
        kind: 'unsupported',
        message: `${folder} is built with ${other}, which ${RUNS_NO_LOADERS.test(other) ? 'runs no webpack loaders, so there is no chain to show' : "Loader Chain does not drive, so it cannot show this project's real chains"}.`,
        hint: 'To try loaders on these files all the same, choose the built-in engine or name a webpack config.',
      });
    }
    if (script !== undefined) return groups;
    if (config !== undefined && !usable.some(({ project }) => project.config === config)) continue;
    const isAgreed = groups.some(([{ consentId = '' }]) => choices.consents?.includes(consentId));
    const found = usable.length > 0 || isAgreed ? groups : groupsOfDependents(folder, start);
    if (found.length > 0) return [...unknownOnly, ...found];
    if (unknownOnly.length === 0) unknownOnly = groups;
  }
  if (script === undefined) return unknownOnly;
  const names = Object.keys(scriptsOf(nearestManifest(start)));
  throw new FailureError({
    kind: 'usage',
    message: `No package.json here has a script "${script}".`,
    hint: `The scripts are: ${names.join(', ') || 'none'}.`,
  });
}

/** In a monorepo, a package without a config is built by the packages that depend on it. */
function groupsOfDependents(folder: string, start: string): Group[] {
  const members = membersOf(folder);
  const name = members.length > 0 ? asString(nearestManifest(start)?.fields.name) : undefined;
  return members
    .filter((it) => name !== undefined && dependsOn(it, name))
    .flatMap((it) => recipesIn(path.dirname(it.path)).groups);
}

function nearestRoot(start: string, home: string | undefined): string {
  const manifest = nearestManifest(start);
  const nearest = manifest && path.dirname(manifest.path);
  return home && !(nearest && isInside(home, nearest)) ? home : (nearest ?? start);
}

function existing(workingFolder: string, config: string): string {
  const file = path.resolve(workingFolder, config);
  if (isFile(file)) return file;
  throw new FailureError({
    kind: 'config',
    message: `There is no config file ${file}.`,
    hint: 'Check the path, which starts from the working folder.',
  });
}
