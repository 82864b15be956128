import path from 'node:path';
import { textOf } from '../../model/content';
import type { Evidence } from '../../model/evidence';
import { escapeRegExp, isInstalled } from '../../model/format';
import { SETTINGS_TOOLS, settingsToolOf } from '../../model/settings';
import type { Trace } from '../../model/trace';
import { ancestorsOf, isFile, namesIn, readText } from '../../source/files';
import { readManifest } from '../../source/manifest';
import { isInside } from '../../source/paths';

const MOST_FOLDERS = 200;

/** A settings file that a loader went without, although the project has one. */
export function findUnreadSettings(trace: Trace, root: string): Evidence['unreadSettings'] {
  for (const [stepIndex, { settings, loaderIndex }] of trace.steps.entries()) {
    const loader = trace.loaders[loaderIndex];
    const tool = SETTINGS_TOOLS.find(({ namedBy }) => namedBy && namedBy.loader === loader?.name);
    if (!tool || !settings || (isInstalled(trace.resourcePath) && !trace.error)) continue;
    const isTools = (file: string) =>
      settingsToolOf(file) === tool || hasKey(file, tool.manifestKey);
    if (
      settings.found.some(isTools) ||
      tool.namedBy?.unless.test(JSON.stringify(loader?.options ?? {}))
    )
      continue;

    const filesIn = (folder: string) =>
      namesIn(folder)
        .map((it) => path.join(folder, it))
        .filter((it) => settingsToolOf(it) === tool);
    const stopsAt = trace.evidence?.packageJson?.path;
    const above =
      stopsAt &&
      ancestorsOf(path.dirname(stopsAt))
        .slice(1)
        .filter((it) => isInside(root, it))
        .flatMap(filesIn)[0];
    if (above) return { stepIndex, tool: tool.name, file: above, stopsAt };
    const file = settingsFolders(root, path.extname(trace.resourcePath))
      .flatMap(filesIn)
      .find((it) => !settings.missing.includes(it));
    if (file !== undefined) return { stepIndex, tool: tool.name, file };
  }
  return undefined;
}

function hasKey(file: string, key = ''): boolean {
  return (
    path.basename(file) === 'package.json' &&
    key in (readManifest(path.dirname(file))?.fields ?? {})
  );
}

/** Settings that stand beside sources, or in a package of their own, are meant for those alone. */
function settingsFolders(root: string, extension: string): string[] {
  const below = (folder: string) =>
    namesIn(folder)
      .filter(
        (it) => !/^(node_modules|\.git|dist|examples?|_*tests?_*|fixtures|\.storybook)$/.test(it),
      )
      .map((it) => path.join(folder, it))
      .slice(0, MOST_FOLDERS)
      .filter((it) => !isFile(it) && !isFile(path.join(it, 'package.json')));
  const isSource = (name: string) => name.endsWith(extension) && !/conf|webpack|rc\./.test(name);
  const first = below(root).filter(
    (it) => !namesIn(it).some(isSource) || /conf/.test(path.basename(it)),
  );
  return [
    ...first,
    ...first.filter((it) => /conf|build|tool|webpack/.test(path.basename(it))).flatMap(below),
  ];
}

/** Errors that do not name the setting behind them. */
const UNSPOKEN = [
  { error: /emitted no output/, words: ['noEmit', 'emitDeclarationOnly'], value: /true/ },
];

/** The line of a settings file that has what a failed loader complains of. */
export function findBlamedSetting(trace: Trace): Evidence['blamedSetting'] {
  const stepIndex = trace.steps.findIndex(({ errors }) => errors.length > 0);
  const { errors = [], settings } = trace.steps[stepIndex] ?? {};
  const { location } = trace.error ?? {};
  if (!settings || (location?.line !== undefined && location.file === trace.resourcePath))
    return undefined;

  const complaint = (errors[0] ?? '').split('\n').slice(0, 4).join('\n');
  const source = textOf(trace.source);
  const quoted = [
    ...complaint.matchAll(/['"`]([^'"`\n]{3,80})['"`]|Unknown option: \S*\.(\w{3,})\b/g),
  ]
    // Babel and TypeScript restate a name with a prefix of their own.
    .map(([, word, option = '']) => (word ?? option).replace(/^(babel-(preset|plugin)-|--)/, ''))
    .filter((word) => !source.includes(word) && !path.isAbsolute(word))
    .map((word) => ({ word, value: /(?:)/ }));
  const unspoken = UNSPOKEN.filter(({ error }) => error.test(complaint)).flatMap(
    ({ words, value }) => words.map((word) => ({ word, value })),
  );
  for (const { word, value } of [...unspoken, ...quoted]) {
    const asWritten = new RegExp(`(?<=^|['"\`{,\\s-])${escapeRegExp(word)}(?=$|['"\`:,])`);
    for (const file of settings.found) {
      const lines = readText(file)?.split(/\r\n?|\n/) ?? [];
      // In a package.json, a dependency's name is no setting.
      const isSetting = (it: string) =>
        !/^\s*(\/[/*]|#)/.test(it) && !(file.endsWith('package.json') && /": "[\^~\d]/.test(it));
      const index = lines.findIndex(
        (it) =>
          isSetting(it) &&
          asWritten.test(it) &&
          value.test(it.slice(it.search(asWritten)).split(',')[0] ?? ''),
      );
      const line = lines[index];
      if (line === undefined) continue;
      return {
        stepIndex,
        word,
        line: line.trim().slice(0, 200),
        location: { file, line: index + 1, column: line.search(asWritten) + 1 },
      };
    }
  }
  return undefined;
}
