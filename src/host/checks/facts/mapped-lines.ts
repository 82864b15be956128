// Tests a step's source map on landmarks: words that occur exactly once in the source, and once in
// the step's output.
import { traceSegment, TraceMap } from '@jridgewell/trace-mapping';
import { legible, type Content } from '../../../model/content';
import type { SourceMap } from '../../../model/trace';

/** Enough to tell a wrong map, and few enough to test every module of a build. */
const MOST_LANDMARKS = 200;

/** Both count from 0. */
interface Position {
  line: number;
  column: number;
}

/** The words that occur exactly once in a text. */
export type UniqueWords = Map<string, Position>;

export interface Landmark {
  word: string;
  /** These lines count from 0. */
  sourceLine: number;
  outputLine: number;
  /**
   * The source line that a debugger would show. Absent if the map has no position for the word in
   * this file.
   */
  mappedLine?: number;
}

export const isRight = ({ sourceLine, mappedLine }: Landmark) => sourceLine === mappedLine;

/**
 * Empty for binary content, and for content that was cut short, since a word may occur again in the
 * missing part.
 */
export function uniqueWordsIn(content: Content | undefined): UniqueWords {
  const text = content && content.fullSize === undefined ? legible(content)?.text : undefined;
  const words: UniqueWords = new Map();
  const repeated = new Set<string>();
  for (const [line, each] of (text ?? '').split(/\r\n?|\n/).entries()) {
    for (const { 0: word, index: column } of each.matchAll(/[\p{L}_$][\p{L}\d_$]{2,}/gu)) {
      if (words.has(word)) repeated.add(word);
      else words.set(word, { line, column });
    }
  }
  for (const word of repeated) words.delete(word);
  return words;
}

/** An even sample, from the start of the text to its end. */
export function sampleOf(words: UniqueWords): UniqueWords {
  const stride = Math.ceil(words.size / MOST_LANDMARKS);
  return new Map([...words].filter((_, index) => index % stride === 0));
}

/**
 * Without a map, the bundler treats the output as the source, so each word is mapped to its line in
 * the output. Undefined if the map is for another file, or cannot be read.
 */
export function landmarksIn(
  source: UniqueWords,
  output: UniqueWords,
  map: SourceMap | undefined,
  file: string,
): Landmark[] | undefined {
  const lookUp = map ? lookUpIn(map, file) : ({ line }: Position) => line;
  if (!lookUp) return undefined;
  return [...source].flatMap(([word, { line: sourceLine }]) => {
    const at = output.get(word);
    return at ? { word, sourceLine, outputLine: at.line, mappedLine: lookUp(at) } : [];
  });
}

function lookUpIn(
  { sources, mappings }: SourceMap,
  file: string,
): ((at: Position) => number | undefined) | undefined {
  const isOfFile = sources.map((it) => namesFile(it ?? '', file));
  if (!isOfFile.includes(true)) return undefined;
  const map = new TraceMap({ version: 3, names: [], sources: [], mappings });
  return ({ line, column }) => {
    const [, source = -1, sourceLine] = traceSegment(map, line, column) ?? [];
    return isOfFile[source] ? sourceLine : undefined;
  };
}

/** Maps name a file by its path, by a URL, or by the end of its path. */
function namesFile(source: string, file: string): boolean {
  const plain = (name: string) => name.replaceAll('\\', '/').replaceAll('%20', ' ').toLowerCase();
  const ending = plain(source).replace(/^(\w+:\/\/)?(\.{0,2}\/)*|\?.*/g, '');
  return `/${plain(file)}`.endsWith(`/${ending}`);
}
