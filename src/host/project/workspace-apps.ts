// The apps that a check of all the editor's folders covers.
import path from 'node:path';
import { toFailure, type Failure } from '../../model/failure';
import type { Build, Discovery } from '../../model/project';
import { ancestorsOf } from '../../source/files';
import { isInside } from '../../source/paths';
import { packagesLeftOut } from './workspace-builds';
import { folderOf, membersOf, packagesBelow } from './workspaces';

export interface WorkspaceApps {
  /** The folder that contains all the apps. */
  root: string;
  /** Each app is in only one discovery. */
  discoveries: Discovery[];
  /** The folders in which the search for builds failed. */
  unreadable: { folder: string; error: Failure }[];
}

/**
 * True for a build with a command or a config. Any other is only a guess that webpack's defaults
 * might work.
 */
const isDeclared = ({ command, project }: Build) => (command ?? project.config) !== undefined;

/**
 * The builds of each root, of its workspace's packages, and of the folder that the user is in. If a
 * root has no build, the packages below it are used instead. If it has one, they may be examples or
 * fixtures, so they are only listed as left out.
 */
export function findWorkspaceApps(
  roots: [string, ...string[]],
  active: string | undefined,
  discover: (folder: string) => Discovery,
): WorkspaceApps {
  const [first] = roots;
  const root = ancestorsOf(first).find((it) => roots.every((each) => isInside(it, each))) ?? first;
  const discoveries: Discovery[] = [];
  const unreadable: WorkspaceApps['unreadable'] = [];
  const otherBundlers: string[] = [];
  const builds = () => discoveries.flatMap(({ chosen }) => chosen);

  const add = (folder: string, isWanted: (build: Build) => boolean = isDeclared) => {
    try {
      const found = discover(folder);
      const known = new Set(builds().map(({ project }) => project.root));
      const [one, ...more] = found.chosen.filter(
        (it) => isWanted(it) && !known.has(it.project.root),
      );
      if (one) discoveries.push({ ...found, chosen: [one, ...more], packagesLeftOut: [] });
    } catch (thrown) {
      const error = toFailure(thrown);
      const isKnown = unreadable.some((it) => it.error.message === error.message);
      if (error.kind === 'unsupported') otherBundlers.push(folder);
      else if (!isKnown) unreadable.push({ folder, error });
    }
  };
  const packages = roots.flatMap((each) => {
    add(each);
    const members = membersOf(each);
    const below = members.length > 0 ? members : packagesBelow(each);
    const hasBuild = builds().some(({ project }) => isInside(each, project.root));
    for (const folder of members.length > 0 || !hasBuild ? below.map(folderOf) : []) {
      add(folder, (it) => it.command !== undefined && isInside(folder, it.project.root));
    }
    return below;
  });
  if (active !== undefined) add(active, (it) => isDeclared(it) || !roots.includes(it.project.root));
  // With no build anywhere, the defaults are tried, or the reason is thrown.
  if (discoveries.length === 0 && unreadable.length === 0) {
    return { root, discoveries: [discover(active ?? first)], unreadable };
  }

  const leftOut = [
    ...otherBundlers
      .filter((it) => roots.includes(it))
      .map((it) => `${path.basename(it)} (built with another bundler)`),
    ...packagesLeftOut(packages, builds()),
  ];
  const isBelow = builds().every(
    ({ project }) => project.root !== root && isInside(root, project.root),
  );
  const needsNoName = discoveries.length === 1 && unreadable.length === 0 && !isBelow;
  return {
    root,
    discoveries: discoveries.map((it, index) => ({
      ...it,
      workspaceRoot: needsNoName ? it.workspaceRoot : root,
      packagesLeftOut: index === 0 ? leftOut : [],
    })),
    unreadable,
  };
}

/**
 * The apps in a folder that the user has picked, or else the apps that build its files. Their names
 * are relative to `root`.
 */
export function findAppsOfPart(
  folder: string,
  root: string,
  discover: (folder: string) => Discovery,
): WorkspaceApps {
  const below = new Set(packagesBelow(folder).map(folderOf));
  const apps = findWorkspaceApps([folder], undefined, (it) => {
    const found = discover(it);
    // For a folder such as `apps`, discovery returns the builds of the whole workspace, so keep
    // only those below it.
    const [one, ...more] = found.chosen.filter(({ project }) => below.has(project.root));
    return one && found.workspaceRoot !== it ? { ...found, chosen: [one, ...more] } : found;
  });
  const isBelow = ({ project }: Build) => project.root !== root && isInside(root, project.root);
  if (!apps.discoveries.every(({ chosen }) => chosen.every(isBelow))) return apps;
  return {
    ...apps,
    root,
    discoveries: apps.discoveries.map((it) => ({ ...it, workspaceRoot: root })),
  };
}
