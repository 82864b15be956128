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
const DIFF_PATIENCE_MS = 100;
const MOST_LINES = 200_000;

function textOf(stage: Stage): string {
  return ((stage.content && legible(stage.content)?.text) ?? '').replace(/^\ufeff/, '');
}

const linesOf = (stage: Stage) => textOf(stage).split(/\r\n?|\n/);

/** For each line of `after`: the line of `before` that it is, or that it most likely replaced. */
function alignLines(
  before: string[],
  after: string[],
): { line: number; kept: boolean }[] | undefined {
  if (before.length + after.length > MOST_LINES) return undefined;
  const changes = diffArrays(before, after, { timeout: DIFF_PATIENCE_MS });
  if (!changes) return undefined;
  let position = 0;
  let removed = 0;
  return changes.flatMap(({ added, removed: isRemoval, count }) => {
    const [start, replaced] = [position, removed];
    removed = isRemoval ? count : 0;
    if (!added) position += count;
    if (isRemoval) return [];
    return Array.from({ length: count }, (_, offset) =>
      added
        ? { line: Math.max(0, start - replaced + Math.min(offset, replaced - 1)), kept: false }
        : { line: start + offset, kept: true },
    );
  });
}

/** As `lineageOf`, with the plugins of an opened step in its place. */
function authorsOf(stage: Stage): Stage[] {
  if (stage.lastPlugin) return authorsOf(stage.lastPlugin);
  return stage.input ? [...authorsOf(stage.input), stage] : [stage];
}

/**
 * Which stage last changed each line of this one. Indenting is no change, and a blank line is nobody's.
 * Nothing if the texts are too far apart to tell.
 */
export function blameLines(stage: Stage): StageContent['blame'] {
  const lineage = authorsOf(stage);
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
  let next = 0;
  return {
    authors: lineage.map(({ name, role }) =>
      role === 'file' || role === 'bundle' ? 'the bundler' : name,
    ),
    lines: linesOf(stage).map((it) => (it.trim() === '' ? -1 : (authors[next++] ?? -1))),
  };
}

/** Lines and columns count from 0. */
export interface Origin {
  /** A source that a map names; absent for the inspected file. */
  source?: string;
  line: number;
  column: number;
  /** The stages that gave no map for the position, and were crossed by their diff. */
  estimatedAt: string[];
}

/** Walks a position back to the source. Nothing if a pitch wrote it, with no source to go by. */
export function findOrigin(
  stage: Stage,
  line: number,
  column: number,
  isInspected: (source: string) => boolean,
): Origin | undefined {
  const origin: Origin = { line, column, estimatedAt: [] };
  let at = stage;
  while (at.input) {
    const mapped = lookUp(at, origin);
    if (mapped) {
      Object.assign(origin, { line: mapped.line, column: mapped.column });
      // A map's text tells which stage it points into. Most loaders extend the map they were given.
      const target = lineageOf(at.input).find(
        (it) => textOf(it) === mapped.text?.replace(/^\ufeff/, ''),
      );
      if (!target && !isInspected(mapped.source)) return { ...origin, source: mapped.source };
      at = target ?? lineageOf(at.input).findLast((it) => !it.call?.step.sourceMap) ?? at.input;
      continue;
    }
    const aligned = alignLines(linesOf(at.input), linesOf(at))?.[origin.line];
    if (textOf(at) !== textOf(at.input)) origin.estimatedAt.push(at.name);
    Object.assign(origin, { line: aligned?.line ?? 0, column: aligned?.kept ? origin.column : 0 });
    at = at.input;
  }
  return at.call ? undefined : origin;
}

function lookUp({ call }: Stage, { line, column }: Origin) {
  const given = call?.step.sourceMap;
  if (!given) return undefined;
  try {
    const map = new TraceMap({ names: [], ...given, version: 3 } satisfies EncodedSourceMap);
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
      text: given.sourcesContent?.[index],
    };
  } catch {
    // A loader's malformed map is as good as none.
    return undefined;
  }
}
