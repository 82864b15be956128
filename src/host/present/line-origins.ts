import {
  LEAST_UPPER_BOUND,
  originalPositionFor,
  TraceMap,
  type EncodedSourceMap,
} from '@jridgewell/trace-mapping';
import { diffArrays } from 'diff';
import { legible } from '../../model/content';
import type { StageContent } from '../../model/panel';
import { lineageOf, type Stage } from './stages';

/** The editor must stay responsive, so a diff that takes longer than this is given up. */
const DIFF_TIMEOUT_MS = 100;
const MAX_LINES = 200_000;

function stageText(stage: Stage): string {
  return ((stage.content && legible(stage.content)?.text) ?? '').replace(/^\ufeff/, '');
}

const linesOf = (stage: Stage) => stageText(stage).split(/\r\n?|\n/);

/**
 * For each line of `after`, the index of the same line in `before`, or of the line that it most
 * likely replaced.
 */
function alignLines(
  before: string[],
  after: string[],
): { line: number; kept: boolean }[] | undefined {
  if (before.length + after.length > MAX_LINES) return undefined;
  const changes = diffArrays(before, after, { timeout: DIFF_TIMEOUT_MS });
  if (!changes) return undefined;
  const aligned: { line: number; kept: boolean }[] = [];
  let position = 0;
  let justRemoved = 0;
  for (const { added, removed, count } of changes) {
    for (let offset = 0; offset < count && !removed; offset++) {
      const replaced = Math.max(0, position - justRemoved + Math.min(offset, justRemoved - 1));
      aligned.push({ line: added ? replaced : position + offset, kept: !added });
    }
    justRemoved = removed ? count : 0;
    if (!added) position += count;
  }
  return aligned;
}

/**
 * The stages that the content came through. A step that is split into its plugins is replaced by
 * them.
 */
function lineageWithPlugins(stage: Stage): Stage[] {
  if (stage.lastPlugin) return lineageWithPlugins(stage.lastPlugin);
  return stage.input ? [...lineageWithPlugins(stage.input), stage] : [stage];
}

/**
 * Which stage last changed each line of this one. Indenting is no change, and a blank line gets -1.
 * Undefined if the texts are too large or too different to diff.
 */
export function blameLines(stage: Stage): StageContent['blame'] {
  const lineage = lineageWithPlugins(stage);
  let before: string[] = [];
  let authors: number[] = [];
  for (const [index, each] of lineage.entries()) {
    const lines = linesOf(each)
      .map((it) => it.trim())
      .filter(Boolean);
    const aligned = index === 0 ? lines.map(() => undefined) : alignLines(before, lines);
    if (!aligned) return undefined;
    const earlier = authors;
    authors = aligned.map((it) => (it?.kept ? (earlier[it.line] ?? index) : index));
    before = lines;
  }
  const authorByLine: number[] = [];
  let nonBlankLines = 0;
  for (const line of linesOf(stage)) {
    const isBlank = line.trim() === '';
    authorByLine.push(isBlank ? -1 : (authors[nonBlankLines] ?? -1));
    if (!isBlank) nonBlankLines++;
  }
  return {
    authors: lineage.map(({ name, role }) =>
      role === 'file' || role === 'bundle' ? 'the bundler' : name,
    ),
    lines: authorByLine,
  };
}

/** Lines and columns count from 0. */
export interface SourcePosition {
  /** The source that a map names. Absent for the inspected file. */
  source?: string;
  line: number;
  column: number;
  /** The stages that had no source map for the position, where a diff was used instead. */
  estimatedAt: string[];
}

/** Follows a position in a stage's content back to the source. Undefined if a pitch wrote it. */
export function findOrigin(
  stage: Stage,
  line: number,
  column: number,
  isInspected: (source: string) => boolean,
): SourcePosition | undefined {
  const origin: SourcePosition = { line, column, estimatedAt: [] };
  let current = stage;
  while (current.input) {
    const mapped = lookUpInSourceMap(current, origin);
    if (mapped) {
      Object.assign(origin, { line: mapped.line, column: mapped.column });
      // Most loaders extend the map that they were given, so a map may point into any earlier
      // stage. `sourcesContent` tells which.
      const target = lineageOf(current.input).find(
        (it) => stageText(it) === mapped.text?.replace(/^\ufeff/, ''),
      );
      if (!target && !isInspected(mapped.source)) return { ...origin, source: mapped.source };
      current =
        target ??
        lineageOf(current.input).findLast((it) => !it.call?.step.sourceMap) ??
        current.input;
      continue;
    }
    const aligned = alignLines(linesOf(current.input), linesOf(current))?.[origin.line];
    if (stageText(current) !== stageText(current.input)) origin.estimatedAt.push(current.name);
    Object.assign(origin, { line: aligned?.line ?? 0, column: aligned?.kept ? origin.column : 0 });
    current = current.input;
  }
  return current.call ? undefined : origin;
}

function lookUpInSourceMap({ call }: Stage, { line, column }: SourcePosition) {
  const sourceMap = call?.step.sourceMap;
  if (!sourceMap) return undefined;
  try {
    const map = new TraceMap({ names: [], ...sourceMap, version: 3 } satisfies EncodedSourceMap);
    const needle = { line: line + 1, column };
    const before = originalPositionFor(map, needle);
    const found =
      before.source === null
        ? originalPositionFor(map, { ...needle, bias: LEAST_UPPER_BOUND })
        : before;
    if (found.source === null) return undefined;
    const index = map.resolvedSources.indexOf(found.source);
    return {
      source: found.source,
      line: found.line - 1,
      column: found.column,
      text: sourceMap.sourcesContent?.[index],
    };
  } catch {
    // A loader's malformed map is as good as none.
    return undefined;
  }
}
