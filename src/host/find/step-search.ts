// Follows a text through the steps of one module, to find which step wrote it and whether it is
// still there after the last.
import path from 'node:path';
import { textOf } from '../../model/content';
import { BY_BUNDLER, BY_SOURCE, type FoundPlace } from '../../model/find-report';
import { isSettingsFile } from '../../model/settings';
import type { Trace } from '../../model/trace';
import { findOrigin } from '../present/line-origins';
import { lineageOf, loaderStagesOf, type Stage } from '../present/stages';
import type { TextMatch, TextPattern } from './text-pattern';

const EXCERPT_MARGIN = 60;

/** A run of consecutive stages that all have the text. `match` is in the first of them. */
export interface TextRun {
  trace: Trace;
  first: Stage;
  last: Stage;
  match: TextMatch;
  /** The loader that removed the text. Absent if the text reaches the bundler. */
  droppedBy?: string;
}

/** What it takes to turn a position into a source file and a line. */
export interface Sources {
  textAt(file: string): string;
  /** Resolves a name in a source map's `sources`. `beside` is the file that the map belongs to. */
  fileNamed(source: string, beside: string): string | undefined;
}

/**
 * The first and the last run of stages that have the text. They differ if a later step brings back
 * a text that was removed, as css-loader does when it embeds the source in its map.
 */
export function followText(
  trace: Trace,
  pattern: TextPattern,
): { latest: TextRun; earliest: TextRun } | undefined {
  const stages = loaderStagesOf(trace).filter(
    ({ role, content, call }) =>
      role === 'source' || (role === 'step' && content && call?.step.phase === 'normal'),
  );
  const matches = new Map(stages.map((it) => [it, pattern.bestIn(textOf(it.content))]));
  const nextAfter = (stage: Stage) => stages.filter(({ input }) => input === stage);
  const ends = stages.filter(
    (it) => matches.get(it) && !nextAfter(it).some((next) => matches.get(next)),
  );
  const runs = ends.flatMap((last): TextRun[] => {
    const lineage = lineageOf(last);
    const first = lineage[lineage.findLastIndex((it) => !matches.get(it)) + 1] ?? last;
    const match = matches.get(first);
    return match ? [{ trace, first, last, match, droppedBy: nextAfter(last)[0]?.name }] : [];
  });
  const [earliest] = runs;
  const latest = runs.findLast(({ droppedBy }) => droppedBy === undefined) ?? runs.at(-1);
  return earliest && latest && { earliest, latest };
}

export function placeOf(
  run: TextRun,
  pattern: TextPattern,
  sources: Sources,
): Omit<FoundPlace, 'assets'> {
  const { trace, first, match } = run;
  const content = textOf(first.content);
  const isOfSource = first.role === 'source';
  return {
    ...(isOfSource
      ? { file: trace.resourcePath, line: positionAt(content, match.offset).line + 1 }
      : originOf(run, pattern, sources)),
    step: isOfSource ? BY_SOURCE : first.name,
    module: trace.resourcePath,
    selection: { stage: first.id, text: match.text, offset: match.offset },
    excerpt: excerptAround(content, match),
  };
}

/** For a text that does not ship: if no loader removed it, the bundler or a minifier did. */
export const dropperOf = ({ droppedBy = BY_BUNDLER }: TextRun) => droppedBy;

type Origin = Pick<FoundPlace, 'file' | 'line' | 'isLineEstimate'>;

function originOf(
  { trace, first, match }: TextRun,
  pattern: TextPattern,
  sources: Sources,
): Origin {
  const { resourcePath } = trace;
  const { line, column } = positionAt(textOf(first.content), match.offset);
  const fileOf = (source: string) => sources.fileNamed(source, resourcePath) ?? resourcePath;
  const origin = findOrigin(first, line, column, (it) => fileOf(it) === resourcePath);
  const file = origin?.source === undefined ? resourcePath : fileOf(origin.source);
  if (origin?.estimatedAt.length === 0) return { file, line: origin.line + 1 };

  // There is no source map, so look for the text in the other files that the step read, such as
  // Sass partials.
  const [part] = (first.call?.step.dependencies ?? [])
    .filter((it) => it !== resourcePath && path.isAbsolute(it) && !isSettingsFile(it))
    .flatMap((each) => {
      const text = sources.textAt(each);
      const own = pattern.bestIn(text);
      return own
        ? { file: each, line: positionAt(text, own.offset).line + 1, score: own.score }
        : [];
    })
    .filter(({ score }) => score >= match.score - 3)
    .sort((a, b) => b.score - a.score);
  if (part) return { file: part.file, line: part.line };
  const estimate = lineWithWordsOf(match.text, sources.textAt(file)) ?? origin?.line;
  return estimate === undefined ? { file } : { file, line: estimate + 1, isLineEstimate: true };
}

/**
 * The line, from 0, that shares the most words with a generated text. `-webkit-user-select` leads
 * to the line of `user-select`, for example.
 */
function lineWithWordsOf(text: string, source: string): number | undefined {
  const words = text.match(/\p{L}{3,}/gu) ?? [];
  const counts = source
    .split(/\r\n?|\n/)
    .map((line) => words.filter((it) => line.includes(it)).length);
  const most = counts.reduce((a, b) => Math.max(a, b));
  return most > 0 && most >= words.length / 2 ? counts.indexOf(most) : undefined;
}

/** The line and the column count from 0. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length - 1, column: lines.at(-1)?.length ?? 0 };
}

export function excerptAround(content: string, { offset, text }: TextMatch): string {
  const end = offset + text.length;
  const before = /.*$/.exec(content.slice(Math.max(0, offset - EXCERPT_MARGIN), offset))?.[0] ?? '';
  const after = /.*/.exec(content.slice(end, end + EXCERPT_MARGIN))?.[0] ?? '';
  const cut = (part: string) => (part.length === EXCERPT_MARGIN ? '…' : '');
  return `${cut(before)}${before}${text}${after}${cut(after)}`.replace(/\s+/g, ' ').trim();
}
