import path from 'node:path';
import { FailureError } from '../../model/failure';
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
import {
  consumersOf,
  groupsOfMembers,
  packagesLeftOut,
  throughOuterScript,
  withPackageNames,
} from './workspace-builds';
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
  const found = findGroups(folders, start, { ...choices, config });
  const above = ancestorsOf(found.folder)
    .slice(found.isOfMembers ? 0 : 1)
    .filter((it) => home !== undefined && isInside(home, it));
  const own = throughOuterScript(found.groups, above, choices.script);
  const isFree = (choices.script ?? config) === undefined && !found.isOfMembers;
  const consuming = isFree ? groupsOfMembers(consumersOf(start)) : [];
  const named = withPackageNames([...own, ...throughOuterScript(consuming, above).slice(0, 1)]);
  const [consumers = []] = named.slice(own.length);
  // A consumer's build can be asked for by name, but is never chosen in the package's place.
  const groups = choices.build === undefined ? named.slice(0, own.length) : named;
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
  const members = start === found.folder ? membersOf(start) : [];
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
    consumers: picked.isExclusive ? [] : consumers.map(complete),
    packagesLeftOut: picked.isExclusive ? [] : packagesLeftOut(members, chosen),
    scripts: Object.keys(scriptsOf(manifest)),
    isUsersChoice: (choices.script ?? choices.build ?? config ?? picked.preferred) !== undefined,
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

interface Found {
  groups: Group[];
  /** The folder that offers them. */
  folder: string;
  /** They are those of its workspace's packages. */
  isOfMembers?: boolean;
}

/** Those of the first folder that offers what was asked for. */
function findGroups(folders: string[], start: string, choices: Choices): Found {
  const { script, config, engine } = choices;
  let mayBeOther = engine !== 'builtin' && config === undefined;
  let unknownOnly: Group[] = [];
  for (const folder of folders) {
    const manifest = readManifest(folder);
    if (script !== undefined && !(script in scriptsOf(manifest))) continue;
    const { groups, steps } = recipesIn(folder, script);
    const usable = groups.flat().filter((it) => it.consentId === undefined || it.script === script);
    const isScripted = usable.some((it) => it.command !== undefined);
    const ofMembers = (script ?? config) === undefined ? memberGroups(folder, start, groups) : [];
    if (ofMembers.length > 0) {
      return { groups: [...unknownOnly, ...ofMembers], folder, isOfMembers: true };
    }
    const other = mayBeOther && !isScripted && otherBundlerIn(folder, steps, usable.length > 0);
    // A package with a webpack of its own is not built by whatever is around it.
    if (dependsOn(manifest, 'webpack')) mayBeOther = false;
    // A library that Vite builds may also be built from its source by the apps that use it.
    if (other && groupsOfMembers(consumersOf(start)).length > 0) continue;
    if (other) {
      throw new FailureError({
        kind: 'unsupported',
        message: `${folder} is built with ${other}, which ${RUNS_NO_LOADERS.test(other) ? 'runs no webpack loaders, so there is no chain to show' : "Loader Chain does not drive, so it cannot show this project's real chains"}.`,
        hint: 'To try loaders on these files all the same, choose the built-in engine or name a webpack config.',
      });
    }
    if (script !== undefined) return { groups, folder };
    if (config !== undefined && !usable.some(({ project }) => project.config === config)) continue;
    const isAgreed = groups.some(([{ consentId = '' }]) => choices.consents?.includes(consentId));
    if (usable.length > 0 || isAgreed) return { groups: [...unknownOnly, ...groups], folder };
    if (unknownOnly.length === 0) unknownOnly = groups;
  }
  if (script === undefined) return { groups: unknownOnly, folder: start };
  const names = Object.keys(scriptsOf(nearestManifest(start)));
  throw new FailureError({
    kind: 'usage',
    message: `No package.json here has a script "${script}".`,
    hint: `The scripts are: ${names.join(', ') || 'none'}.`,
  });
}

/**
 * At a workspace's root. A package without a build is built by those that depend on it, and by the
 * root's own config. Where the root has no build at all, each package has a part.
 */
function memberGroups(root: string, start: string, rootGroups: Group[]): Group[] {
  const members = membersOf(root);
  if (members.length === 0) return [];
  const usable = rootGroups.filter(([{ consentId }]) => consentId === undefined);
  const buildsItself = usable[0]?.some(({ project }) => project.root === root);
  const consuming = buildsItself ? [] : groupsOfMembers(consumersOf(start));
  if (consuming.length > 0) return consuming;
  const ofAll = usable.length > 0 ? [] : groupsOfMembers(members);
  return ofAll.length > 0 ? [...rootGroups, ...ofAll] : [];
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
