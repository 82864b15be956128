// Finds which folder's builds apply to a file.
import path from 'node:path';
import { FailureError } from '../../model/failure';
import type { Choices } from '../../model/project';
import { ancestorsOf } from '../../source/files';
import { dependsOn, nearestManifest, readManifest } from '../../source/manifest';
import { isInside } from '../../source/paths';
import { scriptsOf } from './npm';
import { otherBundlerIn } from './other-bundlers';
import type { BuildDefinition } from './build-definition';
import { definitionsIn, type Group } from './folder-builds';
import {
  consumersOf,
  groupsOfMembers,
  throughOuterScript,
  withPackageNames,
} from './workspace-builds';
import { folderOf, membersOf } from './workspaces';

/**
 * The builds for the files in `start`, and those of the packages that depend on its package.
 * `folders` are searched in order. `home` is the working folder, if it contains `start`.
 */
export function findGroups(
  folders: string[],
  start: string,
  home: string | undefined,
  choices: Choices,
): { groups: Group[]; consumers: BuildDefinition[]; folder: string } {
  const { script, config, build } = choices;
  const { groups, folder, isOfMembers } = nearestGroups(folders, start, choices);
  const above = ancestorsOf(folder)
    .slice(isOfMembers ? 0 : 1)
    .filter((it) => home !== undefined && isInside(home, it));
  const own = throughOuterScript(groups, above, script);
  const mayHaveConsumers = (script ?? config) === undefined && !isOfMembers;
  const ofConsumers = mayHaveConsumers ? groupsOfMembers(consumersOf(start)) : [];
  const named = withPackageNames([...own, ...throughOuterScript(ofConsumers, above).slice(0, 1)]);
  return {
    // The build of a dependent package can be asked for by name, but is never chosen automatically.
    groups: build === undefined ? named.slice(0, own.length) : named,
    consumers: named[own.length] ?? [],
    folder,
  };
}

interface Found {
  groups: Group[];
  /** The folder in which the builds were found. */
  folder: string;
  /** The builds belong to the packages of that folder's workspace. */
  isOfMembers?: boolean;
}

/** The builds of the first folder that has what the user asked for. */
function nearestGroups(folders: string[], start: string, choices: Choices): Found {
  const { script, config, engine } = choices;
  let mayBeOther = engine !== 'builtin' && config === undefined;
  let unknownOnly: Group[] = [];
  for (const folder of folders) {
    const manifest = readManifest(folder);
    if (script !== undefined && !(script in scriptsOf(manifest))) continue;
    const { groups, steps } = definitionsIn(folder, script);
    const usable = groups.flat().filter((it) => it.consentId === undefined || it.script === script);
    const isScripted = usable.some((it) => it.command !== undefined);
    const ofMembers =
      (script ?? config) === undefined ? memberGroups(folder, start, groups, choices) : [];
    if (ofMembers.length > 0) {
      return { groups: [...unknownOnly, ...ofMembers], folder, isOfMembers: true };
    }
    const other = mayBeOther && !isScripted && otherBundlerIn(folder, steps, usable.length > 0);
    // A package that depends on webpack is not built by another bundler in a folder above it.
    if (dependsOn(manifest, 'webpack')) mayBeOther = false;
    // A library that Vite builds may also be built from its source by the apps that use it.
    if (other && groupsOfMembers(consumersOf(start)).length > 0) continue;
    if (other) {
      throw new FailureError({
        kind: 'unsupported',
        message: `${folder} is built with ${other.name}, which ${other.runsNoLoaders ? 'runs no webpack loaders, so there is no chain to show' : "Loader Chain does not support, so it cannot show this project's real chains"}.`,
        hint: 'To try loaders on these files anyway, choose the built-in engine or name a webpack config.',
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
 * The builds to use at a workspace's root. A package without a build is built by the packages that
 * depend on it, or by the root's own config. If the root has no build at all, every package's build
 * is used.
 */
function memberGroups(
  root: string,
  start: string,
  rootGroups: Group[],
  { build, candidate }: Choices,
): Group[] {
  const members = membersOf(root);
  if (members.length === 0) return [];
  const usable = rootGroups.filter(([{ consentId }]) => consentId === undefined);
  const buildsItself = usable[0]?.some(({ project }) => project.root === root);
  const consuming = buildsItself ? [] : groupsOfMembers(consumersOf(start));
  // The root's scripts lead to the same builds, so they are added only if the user may have asked
  // for one.
  if (consuming.length > 0) {
    return [...consuming, ...((build ?? candidate) === undefined ? [] : rootGroups)];
  }
  // An example or a fixture with a package.json of its own is no part of the workspace.
  const own = path.dirname(nearestManifest(start)?.path ?? root);
  const isOutsider =
    own !== root && isInside(root, own) && !members.some((it) => isInside(folderOf(it), own));
  const ofAll = usable.length > 0 || isOutsider ? [] : groupsOfMembers(members);
  return ofAll.length > 0 ? [...rootGroups, ...ofAll] : [];
}
