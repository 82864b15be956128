import path from 'node:path';
import type { Evidence } from '../../../model/evidence';
import { isInstalled } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import { SETTINGS_TOOLS, settingsToolOf } from '../../../model/settings';
import type { Trace } from '../../../model/trace';
import { ancestorsOf, isFile, namesIn } from '../../../source/files';
import { readManifest } from '../../../source/manifest';
import { isInside } from '../../../source/paths';
import type { ProjectDisk } from '../disk';

const MAX_FOLDERS = 200;

/** A settings file that the project has, but that a loader did not read. */
export function findUnreadSettings(trace: Trace, disk: ProjectDisk): Evidence['unreadSettings'] {
  const { root } = disk;
  for (const [stepIndex, { settings, loaderIndex, errors }] of trace.steps.entries()) {
    const loader = trace.loaders[loaderIndex];
    const { compiler, settingsFile } = knownLoader(loader?.name);
    const tool = SETTINGS_TOOLS.find(({ name }) => name === compiler);
    if (!tool || !settingsFile || !settings) continue;
    if (isInstalled(trace.resourcePath) && !trace.error) continue;
    const isForTool = (file: string) =>
      settingsToolOf(file) === tool || isManifestWith(file, tool.manifestKey);
    if (settings.found.some(isForTool)) continue;
    const options = JSON.stringify(loader?.options ?? {});
    // If the options name a file that is missing, look for that name in other folders.
    const named =
      errors.length > 0
        ? settings.missing.map((it) => path.basename(it)).find((it) => options.includes(`${it}"`))
        : undefined;
    if (named === undefined && settingsFile.notNeededWith.test(options)) continue;

    const filesIn = (folder: string) =>
      disk
        .once(`settings ${folder}`, () => namesIn(folder).filter(settingsToolOf))
        .filter((it) => settingsToolOf(it) === tool && (named ?? it) === it)
        .map((it) => path.join(folder, it));
    const stopsAt = trace.evidence?.packageJson?.path;
    const above =
      stopsAt &&
      ancestorsOf(path.dirname(stopsAt))
        .slice(1)
        .filter((it) => isInside(root, it))
        .flatMap(filesIn)[0];
    if (above && tool.name !== 'TypeScript') {
      return { stepIndex, tool: tool.name, file: above, stopsAt };
    }
    const extension = path.extname(trace.resourcePath);
    const file = disk
      .once(`settings folders ${extension}`, () => settingsFolders(root, extension))
      .flatMap(filesIn)
      .find((it) => !settings.missing.includes(it));
    if (file !== undefined) return { stepIndex, tool: tool.name, file };
  }
  return undefined;
}

function isManifestWith(file: string, key = ''): boolean {
  return (
    path.basename(file) === 'package.json' &&
    key in (readManifest(path.dirname(file))?.fields ?? {})
  );
}

/**
 * The folders where a misplaced settings file may be. A file beside sources, or in a package of its
 * own, is meant for those alone and is not misplaced.
 */
function settingsFolders(root: string, extension: string): string[] {
  const below = (folder: string) =>
    namesIn(folder)
      .filter(
        (it) => !/^(node_modules|\.git|dist|examples?|_*tests?_*|fixtures|\.storybook)$/.test(it),
      )
      .map((it) => path.join(folder, it))
      .slice(0, MAX_FOLDERS)
      .filter((it) => !isFile(it) && !isFile(path.join(it, 'package.json')));
  const isSource = (name: string) => name.endsWith(extension) && !/conf|webpack|rc\./.test(name);
  const topFolders = below(root).filter(
    (it) => !namesIn(it).some(isSource) || /conf/.test(path.basename(it)),
  );
  return [
    ...topFolders,
    ...topFolders.filter((it) => /conf|build|tool|webpack/.test(path.basename(it))).flatMap(below),
  ];
}
