// Splits the difference between a file's old and present bytes into hunks that can be reverted one
// by one.
import { diffArrays } from 'diff';
import { distance } from 'fastest-levenshtein';
import { groupBy } from '../../../model/lists';
import { ABSENT, type Overlays } from '../../../model/job';

/** `old` or `now` is absent if the file did not exist, or no longer exists. */
export interface ChangedFile {
  file: string;
  old?: Buffer;
  now?: Buffer;
}

/**
 * The lines include their line endings. They are read as Latin-1, one character for each byte, so
 * that any encoding is preserved.
 */
export interface Hunk {
  of: ChangedFile;
  /** The index of the first added line in today's file, or of the line after a deletion. */
  start: number;
  added: string[];
  removed: string[];
}

const MOST_SINGLE_LINES = 6;

const linesOf = (bytes?: Buffer) => bytes?.toString('latin1').match(/[^\n]*\n|[^\n]+/g) ?? [];
/**
 * Lines are compared without line endings, which git may have changed, and without the byte order
 * mark.
 */
const bare = (line: string) => line.replace(/^\xef\xbb\xbf|\r?\n$/g, '');
const isCode = (line: string) => !/^\s*(\/\/|\/\*|\*|#|$)/.test(bare(line));
const readable = (line: string) => Buffer.from(bare(line), 'latin1').toString();

export function hunksOf(of: ChangedFile): Hunk[] {
  const [old, now] = [linesOf(of.old), linesOf(of.now)];
  if (!of.old !== !of.now) return [{ of, start: 0, added: now, removed: old }];
  const hunks: Hunk[] = [];
  let start = 0;
  for (const { added, removed, value } of diffArrays(old, now, {
    comparator: (a, b) => bare(a) === bare(b),
  })) {
    const last = hunks.at(-1);
    if (added && last?.start === start) last.added = value;
    else if (added || removed) {
      hunks.push({ of, start, added: added ? value : [], removed: removed ? value : [] });
    }
    if (!removed) start += value.length;
  }
  return hunks;
}

export const changesCode = ({ added, removed }: Hunk): boolean =>
  [...added, ...removed].some(isCode);

/** The files as they would be without these hunks. */
export function withoutHunks(hunks: Hunk[]): Overlays {
  const entries = groupBy(hunks, ({ of }) => of.file).map(([file, own]) => {
    const { old, now } = own[0].of;
    const lines = linesOf(now);
    const isWhole = own[0].added.length === lines.length;
    if (!old && isWhole) return [file, ABSENT] as const;
    const lineEnd = /\r?\n/.exec(lines[0] ?? '')?.[0] ?? '\n';
    for (const { start, added, removed } of own.toSorted((a, b) => b.start - a.start)) {
      // The file's last line may have had no line ending.
      if (lines[start - 1]?.endsWith('\n') === false) {
        lines[start - 1] = `${lines[start - 1] ?? ''}${lineEnd}`;
      }
      const restored = old?.includes(0)
        ? removed
        : removed.map((it) => it.replace(/\r?\n$/, lineEnd));
      lines.splice(start, added.length, ...restored);
    }
    return [file, Buffer.from(lines.join(''), 'latin1').toString('base64')] as const;
  });
  return Object.fromEntries(entries);
}

/**
 * Splits a hunk into one-line hunks that may each be the whole cause. Each added line is paired
 * with the removed line that is most like it.
 */
export function singleLinesOf({ of, start, added, removed }: Hunk): Hunk[] {
  if (added.filter(isCode).length < 2 && removed.filter(isCode).length < 2) return [];
  const left = removed.filter(isCode);
  const singles = added.flatMap((line, index): Hunk[] => {
    if (!isCode(line)) return [];
    const unlikeness = (it: string) =>
      distance(it.trim(), line.trim()) / Math.max(it.trim().length, line.trim().length);
    const [like] = left
      .filter((it) => unlikeness(it) < 0.6)
      .sort((a, b) => unlikeness(a) - unlikeness(b));
    if (like !== undefined) left.splice(left.indexOf(like), 1);
    const isOnlyMoved = like?.trim() === line.trim();
    return isOnlyMoved
      ? []
      : [{ of, start: start + index, added: [line], removed: like === undefined ? [] : [like] }];
  });
  const deleted = left.map((line) => ({
    of,
    start: start + added.length,
    added: [],
    removed: [line],
  }));
  return [...singles, ...deleted]
    .filter((it) => /\w/.test([...it.added, ...it.removed].join()))
    .sort((a, b) => b.removed.length - a.removed.length)
    .slice(0, MOST_SINGLE_LINES);
}

export function describeHunk({ of, start, added, removed }: Hunk) {
  const line = Math.min(
    start + 1 + Math.max(0, added.findIndex(isCode)),
    Math.max(1, linesOf(of.now).length),
  );
  const diff = [
    ...removed.map((it) => `-${readable(it)}`),
    ...added.map((it) => `+${readable(it)}`),
  ];
  return {
    file: of.file,
    line,
    diff,
    text: readable(added.find(isCode) ?? removed.find(isCode) ?? '').trim(),
  };
}
