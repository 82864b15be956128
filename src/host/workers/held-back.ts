// What the user is told of the writes that an inspection kept from the disk.
import path from 'node:path';
import type { Detail } from '../../model/detail';
import type { Failure } from '../../model/failure';
import { plural, withoutRoot } from '../../model/format';
import type { HeldBack } from '../../model/protocol';

const MOST_PATHS_NAMED = 6;

/** How programs say that they could not find a file. */
const NOT_FOUND =
  /ENOENT|no such file|not found|does(n't| not) exist|(could not|couldn't|cannot|can't|unable to|failed to) (find|resolve|open|read|load|access|stat)/i;

export function describeHeldBack({ written, deleted }: HeldBack, root: string): Detail[] {
  const name = (verb: string, paths: string[]) => {
    const named = paths.slice(0, MOST_PATHS_NAMED).map((it) => withoutRoot(it, root));
    const rest = paths.length - named.length;
    const others = rest > 0 ? ` and ${plural(rest, 'other')}` : '';
    return paths.length === 0 ? [] : [`${verb} ${named.join(', ')}${others}`];
  };
  const changes = [...name('writing', written), ...name('deleting', deleted)];
  if (changes.length === 0) return [];
  return [
    {
      kind: 'held-back',
      summary: 'File changes that were kept off the disk',
      text: `Held back from the disk: ${changes.join('; ')}.`,
    },
  ];
}

/**
 * Code that runs on Node sees the files that an inspection kept from the disk. So an error that
 * calls one of them missing comes from native code, and the real build would not have that error.
 * `folders` are those that a path in the error may be relative to.
 */
export function blameOnHeldBack(
  message: string,
  { missingOnDisk = [] }: HeldBack,
  folders: [root: string, ...others: string[]],
): Failure | undefined {
  const notFoundLines = message.split('\n').filter((line) => NOT_FOUND.test(line));
  const mentioned = notFoundLines
    .flatMap((line) => pathsIn(line))
    .flatMap((name) => folders.map((folder) => path.resolve(folder, name)));
  // A request may leave out the file's extension.
  const isMentioned = (file: string) =>
    mentioned.includes(file) || mentioned.includes(file.replace(/\.\w+$/, ''));
  const file = missingOnDisk.findLast(isMentioned);
  if (file === undefined) return undefined;
  return {
    kind: 'unsupported',
    code: 'held-back-file',
    message:
      `This failure is caused by Loader Chain, not by the project. The build writes ${withoutRoot(file, folders[0])}, which an inspection has held back from the disk, ` +
      `so native code or a program that is not Node could not find it: ${notFoundLines[0]?.trim() ?? ''}`,
    cause: message,
    hint: "Run the project's build once, so that the file is on the disk. Build Bundle does that.",
  };
}

/** The quoted strings of a line, and its words that have a slash or a dot. */
function pathsIn(line: string): string[] {
  // In "Can't resolve './a' in '/folder'", the folder is where the search began.
  const subject = line.replace(/ (in|from) ['"`].*/, '');
  const quoted = [...subject.matchAll(/(?<!\w)(['"`])(.+?)\1/g)].map(([, , text = '']) => text);
  const words = subject.split(/\s+/).map((word) => word.replace(/^\(|[):,.]+$/g, ''));
  return [...quoted, ...words.filter((word) => /[\\/.]/.test(word))];
}
