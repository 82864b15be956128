import path from 'node:path';
import type { Evidence } from '../../../model/evidence';
import { isInstalled } from '../../../model/format';
import { findLoader, hasRole, knownLoader } from '../../../model/loaders';
import { SETTINGS_TOOLS, settingsToolOf } from '../../../model/settings';
import { allTraces, type Trace } from '../../../model/trace';
import { ancestorsOf, isFile, namesIn } from '../../../source/files';
import { findInstalled, readManifest } from '../../../source/manifest';
import { isInside } from '../../../source/paths';

const MAX_FOLDERS = 200;

/** A settings file that a loader went without, although the project has one. */
export function findUnreadSettings(trace: Trace, root: string): Evidence['unreadSettings'] {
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
    // A file that the options name, and that is not where they say, may be elsewhere.
    const named =
      errors.length > 0
        ? settings.missing.map((it) => path.basename(it)).find((it) => options.includes(`${it}"`))
        : undefined;
    if (named === undefined && settingsFile.notNeededWith.test(options)) continue;

    const filesIn = (folder: string) =>
      namesIn(folder)
        .map((it) => path.join(folder, it))
        .filter(
          (it) => settingsToolOf(it) === tool && (named ?? path.basename(it)) === path.basename(it),
        );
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
    const file = settingsFolders(root, path.extname(trace.resourcePath))
      .flatMap(filesIn)
      .find((it) => !settings.missing.includes(it));
    if (file !== undefined) return { stepIndex, tool: tool.name, file };
  }
  return undefined;
}

/** The project has settings for a compiler of CSS and has its loader, and no rule names that loader. */
export function findUnusedSettings(trace: Trace, root: string): Evidence['unusedSettings'] {
  const loader = findLoader((it) => it.takes === 'CSS' && it.settingsFile) ?? '';
  const traces = allTraces(trace);
  const isSheet = traces.some(({ loaders }) =>
    loaders.some((it) => hasRole(it, 'makes-css-module')),
  );
  const isNamed = traces.some(({ rules, loaders }) =>
    [...rules.flatMap((it) => it.loaders), ...loaders.map(({ name }) => name)].includes(loader),
  );
  // Where plain CSS has a rule of its own, that is the one that lacks it.
  const hasOtherRule = trace.rules.some(
    ({ matched, loaders }) =>
      !matched && loaders.some((name) => hasRole({ name }, 'makes-css-module')),
  );
  const isPlain = trace.resourcePath.endsWith('.css');
  if (!isSheet || isNamed || (hasOtherRule && !isPlain) || isInstalled(trace.resourcePath)) {
    return undefined;
  }
  const { compiler = '' } = knownLoader(loader);
  const name = namesIn(root).find((it) => settingsToolOf(it)?.name === compiler);
  const manifest = readManifest(root);
  // Another program may be the one that reads them.
  const isRunAlone = /postcss|tailwind|vite|parcel|rollup|gulp/.test(
    JSON.stringify(manifest?.fields.scripts ?? {}),
  );
  if (name === undefined || isRunAlone || !findInstalled(loader, root)) return undefined;
  return { loader, file: path.join(root, name) };
}

function isManifestWith(file: string, key = ''): boolean {
  return (
    path.basename(file) === 'package.json' &&
    key in (readManifest(path.dirname(file))?.fields ?? {})
  );
}

/**
 * The folders where a misplaced settings file may be. One that stands beside sources, or in a package
 * of its own, is meant for those alone.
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
