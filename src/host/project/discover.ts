import path from 'node:path';
import { FailureError } from '../../model/failure';
import type { Build, Choices, Discovery } from '../../model/project';
import { parseModuleBind } from '../../model/use-entry';
import { ancestorsOf, isFile, readText } from '../../source/files';
import { nearestManifest, type Manifest } from '../../source/manifest';
import { isInside, outsideInstalls } from '../../source/paths';
import { choose } from './choose';
import { findGroups } from './find-groups';
import { joinGaps } from './gaps';
import { scriptsOf } from './npm';
import { definitionOfConfig, type BuildDefinition } from './build-definition';
import { gapsOfMainScript, type Group } from './folder-builds';
import { webpackVariantsOf } from './webpack-variants';
import { packagesLeftOut } from './workspace-builds';
import { membersOf } from './workspaces';

export interface DiscoveryStart {
  /** The folder of the file that is inspected. */
  folder: string;
  /** The working folder, or the folders of the workspace. */
  roots: string[];
  /** For a folder outside every root: look in the roots before looking above it. */
  rootsFirst?: boolean;
}

/** Finds the commands and configs that build the files of a folder. It reads files, and runs none. */
export function discover(from: DiscoveryStart, choices: Choices): Discovery {
  const { engine = 'auto', moduleBind = [], nodePath } = choices;
  moduleBind.forEach(parseModuleBind);
  const home = from.roots.find((root) => isInside(root, from.folder));
  const start = outsideInstalls(from.folder);
  const workingFolder = home ?? from.roots[0] ?? start;
  const config = choices.config === undefined ? undefined : existing(workingFolder, choices.config);

  const folders = searchesFor(start, home, from).flatMap(ancestorsOf);
  const { groups, consumers, folder } = findGroups(folders, start, home, { ...choices, config });
  const unlisted = definitionOfConfig(config ? workingFolder : nearestRoot(start, home), config);
  const { chosen, alternatives, listed, unfollowed, ...picked } = choose(
    [...groups, ...webpackVariantsOf(groups)],
    unlisted,
    {
      ...choices,
      config,
    },
  );

  const manifest = nearestManifest(chosen[0].project.root);
  assertReadable(manifest);

  const { configName, env, nodeEnv, entries } = choices;
  const members = membersOf(folder);
  const apps = new Set(chosen.map(({ project }) => project.root));
  const isOfApps = apps.size > 1 || (members.length > 0 && !apps.has(folder));
  const isNamed = (choices.script ?? choices.build ?? config) !== undefined;
  const mainScriptGaps = ancestorsOf(start)
    .filter((it) => !isNamed && isInside(home ?? folder, it))
    .flatMap(gapsOfMainScript);
  const complete = ({ project, consentId, ...rest }: BuildDefinition): Build => ({
    ...rest,
    consentId: choices.consents?.includes(consentId ?? '') ? undefined : consentId,
    project: {
      ...project,
      ...(mainScriptGaps.length > 0 && { gaps: joinGaps(project.gaps ?? [], mainScriptGaps) }),
      // The built-in engine needs no webpack-cli, so it does not wait for one.
      launch: engine === 'builtin' && project.fallback ? undefined : project.launch,
      overrides: { configName, env, nodeEnv, entries, ...project.overrides },
      engine: rest.isWebpackVariant ? 'webpack' : engine,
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
    alternatives: alternatives.filter(([it]) => !it.isWebpackVariant).map(completeAll),
    listed: listed.map(complete),
    unfollowed: unfollowed && complete(unfollowed),
    consumers: picked.isExclusive ? [] : consumers.map(complete),
    packagesLeftOut: picked.isExclusive || start !== folder ? [] : packagesLeftOut(members, chosen),
    workspaceRoot: isOfApps ? folder : undefined,
    scripts: Object.keys(scriptsOf(manifest)),
    isUsersChoice: isNamed || picked.preferred !== undefined,
    mode: choices.mode,
    ...picked,
  };
}

/**
 * The folders from which to search upward. A file outside every root may belong to a package that
 * is linked into a project in one of the roots.
 */
function searchesFor(
  start: string,
  home: string | undefined,
  { roots, rootsFirst }: DiscoveryStart,
): string[] {
  if (home !== undefined) return [start];
  return rootsFirst ? [...roots, start] : [start, ...roots];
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

/**
 * Throws for a broken package.json: Node does not start below one, and no script can be read from
 * it.
 */
function assertReadable(manifest: Manifest | undefined): void {
  if (!manifest?.flaw) return;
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
