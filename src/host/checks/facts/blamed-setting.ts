import path from 'node:path';
import { textOf } from '../../../model/content';
import type { Evidence } from '../../../model/evidence';
import { baseName, escapeRegExp } from '../../../model/format';
import { settingsToolOf } from '../../../model/settings';
import type { Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { findInstalled } from '../../../source/manifest';

/**
 * TypeScript settings that leave webpack with no JavaScript to parse. The error does not name them.
 */
const UNNAMED_SETTINGS = [
  { error: /emitted no output/, word: 'noEmit', value: /^\W*true/, instead: [false] },
  { error: /emitted no output/, word: 'emitDeclarationOnly', value: /^\W*true/, instead: [false] },
  {
    error: /^Module parse failed/,
    word: 'jsx',
    value: /^\W*(preserve|react-native)/,
    instead: ['react-jsx', 'react'],
  },
];

/** The line of a settings file that is behind a failure. */
export function findBlamedSetting(trace: Trace): Evidence['blamedSetting'] {
  const { error, steps, resourcePath } = trace;
  const stepIndex =
    error?.kind === 'parse' ? steps.length - 1 : steps.findIndex(({ errors }) => errors.length > 0);
  const { errors = [], settings, stack = '' } = steps[stepIndex] ?? {};
  if (
    !error ||
    !settings ||
    (error.location?.line !== undefined && error.location.file === resourcePath)
  ) {
    return undefined;
  }

  const complaint = (errors[0] ?? error.message).split('\n').slice(0, 4).join('\n');
  const unnamed = UNNAMED_SETTINGS.filter(
    (it) => it.error.test(complaint) && (it.word !== 'jsx' || resourcePath.endsWith('x')),
  );
  const source = textOf(trace.source);
  const isAboutPlugin = /^.* (plugin|preset)\b/.test(complaint);
  // The words that the error quotes may be settings, unless they are from the source file itself.
  const quoted = [
    ...(errors.length > 0 ? complaint : '').matchAll(
      /(?<!\w)['"`]([^'"`\n]{3,80})['"`]|Unknown (?:option: \S*\.|browser (?!query)|version \S+ of )(\w{2,})\b/g,
    ),
  ]
    // Babel and TypeScript add a prefix of their own when they quote a name.
    .map(([, word, option = '']) => (word ?? option).replace(/^(babel-(preset|plugin)-|--)/, ''))
    .flatMap((word) => [...new Set([word, word.replace(/^(@[\w-]+\/)(preset|plugin)-/, '$1')])])
    .filter((word) => (isAboutPlugin || !source.includes(word)) && !path.isAbsolute(word))
    .map((word) => ({ word, value: /(?:)/, instead: undefined }));

  const babelSettings = settings.found.findLast((it) => settingsToolOf(it)?.name === 'Babel');
  // Babel says where it stopped reading, but not in which file.
  const unparsedLine = /while parsing config - .* at (\d+):\d+$/m.exec(complaint)?.[1];
  // A settings file that is a program may have thrown the error itself.
  for (const file of settings.found) {
    const frame = new RegExp(`${escapeRegExp(baseName(file))}(?:\\?[^:\\s]*)?:(\\d+)`);
    const line = frame.exec(stack)?.[1] ?? (file === babelSettings ? unparsedLine : undefined);
    const text = readText(file)?.split(/\r\n?|\n/)[Number(line) - 1];
    if (text !== undefined) {
      return { stepIndex, line: text.trim().slice(0, 200), location: { file, line: Number(line) } };
    }
  }
  for (const { word, value, instead } of [...unnamed, ...quoted]) {
    const [place] = settings.found.flatMap((file) => findSetting(file, word, value) ?? []);
    if (!place) continue;
    const advised = /\binstall [`'"]?([@\w/-]+)/.exec(complaint)?.[1];
    const isSuccessor =
      advised !== undefined &&
      advised !== word &&
      findInstalled(advised, path.dirname(place.location.file));
    const successor = isSuccessor ? advised : undefined;
    return { stepIndex, word, instead, successor, ...place };
  }
  return undefined;
}

/** The first line that has this word as a setting, followed by a text that fits `value`. */
function findSetting(file: string, word: string, value: RegExp) {
  const asWritten = new RegExp(`(?<=^|['"\`{,\\s-])${escapeRegExp(word)}(?=$|['"\`:,]| [\\d<>])`);
  for (const [index, line] of (readText(file)?.split(/\r\n?|\n/) ?? []).entries()) {
    const column = line.search(asWritten);
    // In a package.json, a dependency's name is no setting.
    const isOther =
      /^\s*(\/[/*]|#)/.test(line) ||
      (file.endsWith('package.json') && /^\W*[^"]*": "[\^~\d]|"type"/.test(line));
    if (column < 0 || isOther || !value.test(line.slice(column + word.length))) continue;
    return {
      line: line.trim().slice(0, 200),
      location: { file, line: index + 1, column: column + 1 },
    };
  }
  return undefined;
}
