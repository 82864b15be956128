// Follows a text through the steps of one module: which first has it, and whether the last still does.
import path from 'node:path';
import { textOf } from '../../model/content';
import { BY_BUNDLER, BY_SOURCE, type FoundPlace } from '../../model/find-report';
import { isSettingsFile } from '../../model/settings';
import type { Trace } from '../../model/trace';
import { findOrigin } from '../present/line-origins';
import { lineageOf, stagesOf, type Stage } from '../present/stages';
import type { Match, TextPattern } from './text-pattern';

const EXCERPT_MARGIN = 60;

/** One way of a text through a chain. */
export interface Passage {
  trace: Trace;
  first: Stage;
  last: Stage;
  match: Match;
  /** Absent where the last loader hands the text to the bundler. */
  droppedBy?: string;
}

/** What is needed of the project to name a source. */
export interface Sources {
  textAt(file: string): string;
  /** The file that a source map means by this name. */
  fileNamed(source: string, beside: string): string | undefined;
}

/**
 * The way that ends at the last step with the text, and the way from the first. They differ where a
 * later step brings a lost text back, as css-loader does with the source in its map.
 */
export function followText(
  trace: Trace,
  pattern: TextPattern,
): { latest: Passage; earliest: Passage } | undefined {
  const stages = stagesOf(trace).filter(
    ({ role, content, call }) =>
      role === 'source' || (role === 'step' && content && call?.step.phase === 'normal'),
  );
  const matches = new Map(stages.map((it) => [it, pattern.bestIn(textOf(it.content))]));
  const nextAfter = (stage: Stage) => stages.filter(({ input }) => input === stage);
  const ends = stages.filter(
    (it) => matches.get(it) && !nextAfter(it).some((next) => matches.get(next)),
  );
  const passages = ends.flatMap((last): Passage[] => {
    const lineage = lineageOf(last);
    const first = lineage[lineage.findLastIndex((it) => !matches.get(it)) + 1] ?? last;
    const match = matches.get(first);
    return match ? [{ trace, first, last, match, droppedBy: nextAfter(last)[0]?.name }] : [];
  });
  const [earliest] = passages;
  const latest = passages.findLast(({ droppedBy }) => droppedBy === undefined) ?? passages.at(-1);
  return earliest && latest && { earliest, latest };
}

export function placeOf(
  passage: Passage,
  pattern: TextPattern,
  sources: Sources,
): Omit<FoundPlace, 'assets'> {
  const { trace, first, match } = passage;
  const content = textOf(first.content);
  const isOfSource = first.role === 'source';
  return {
    ...(isOfSource
      ? { file: trace.resourcePath, line: positionAt(content, match.offset).line + 1 }
      : originOf(passage, pattern, sources)),
    step: isOfSource ? BY_SOURCE : first.name,
    module: trace.resourcePath,
    selection: { stage: first.id, text: match.text, offset: match.offset },
    excerpt: excerptAround(content, match),
  };
}

/** The bundler is to blame where the loaders have passed the text on. */
export const dropperOf = ({ droppedBy = BY_BUNDLER }: Passage) => droppedBy;

type Origin = Pick<FoundPlace, 'file' | 'line' | 'isLineEstimate'>;

function originOf(
  { trace, first, match }: Passage,
  pattern: TextPattern,
  sources: Sources,
): Origin {
  const { resourcePath } = trace;
  const { line, column } = positionAt(textOf(first.content), match.offset);
  const fileOf = (source: string) => sources.fileNamed(source, resourcePath) ?? resourcePath;
  const origin = findOrigin(first, line, column, (it) => fileOf(it) === resourcePath);
  const file = origin?.source === undefined ? resourcePath : fileOf(origin.source);
  if (origin?.estimatedAt.length === 0) return { file, line: origin.line + 1 };

  // Without a map, a file that the step has read may have the text as it stands.
  const [part] = (first.call?.step.dependencies ?? [])
    .filter((it) => it !== resourcePath && path.isAbsolute(it) && !isSettingsFile(it))
    .flatMap((each) => {
      const text = sources.textAt(each);
      const own = pattern.bestIn(text);
      return own ? { file: each, line: positionAt(text, own.offset).line + 1, fit: own.fit } : [];
    })
    .filter(({ fit }) => fit >= match.fit - 3)
    .sort((a, b) => b.fit - a.fit);
  if (part) return { file: part.file, line: part.line };
  const estimate = lineWithWordsOf(match.text, sources.textAt(file)) ?? origin?.line;
  return estimate === undefined ? { file } : { file, line: estimate + 1, isLineEstimate: true };
}

/** A generated text often keeps words of its source, as a prefixed property does. Lines count from 0. */
function lineWithWordsOf(text: string, source: string): number | undefined {
  const words = text.match(/\p{L}{3,}/gu) ?? [];
  const counts = source
    .split(/\r\n?|\n/)
    .map((line) => words.filter((it) => line.includes(it)).length);
  const most = counts.reduce((a, b) => Math.max(a, b));
  return most > 0 && most >= words.length / 2 ? counts.indexOf(most) : undefined;
}

/** Both count from 0. */
export function positionAt(text: string, offset: number): { line: number; column: number } {
  const lines = text.slice(0, offset).split(/\r\n?|\n/);
  return { line: lines.length - 1, column: lines.at(-1)?.length ?? 0 };
}

export function excerptAround(content: string, { offset, text }: Match): string {
  const end = offset + text.length;
  const before = /.*$/.exec(content.slice(Math.max(0, offset - EXCERPT_MARGIN), offset))?.[0] ?? '';
  const after = /.*/.exec(content.slice(end, end + EXCERPT_MARGIN))?.[0] ?? '';
  const cut = (part: string) => (part.length === EXCERPT_MARGIN ? '…' : '');
  return `${cut(before)}${before}${text}${after}${cut(after)}`.replace(/\s+/g, ' ').trim();
}
