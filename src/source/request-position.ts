import type { SourceLocation } from '../model/failure';
import { escapeRegExp } from '../model/format';
import { readText } from './files';

/** Where a file has this request in quotes, or as a part of an inline request. */
export function locateRequest(
  file: string,
  request: string,
  text = readText(file) ?? '',
): SourceLocation | undefined {
  const escaped = escapeRegExp(request);
  const offset = text.search(new RegExp(`(?<=['"\`!(])${escaped}(?=['"\`!?#)])`));
  return offset < 0 ? undefined : locationAt(file, text, offset);
}

/** Lines and columns count from 1. */
export function locationAt(file: string, text: string, offset: number): Required<SourceLocation> {
  let line = 1;
  let lineStart = 0;
  for (let end = text.indexOf('\n'); end >= 0 && end < offset; end = text.indexOf('\n', end + 1)) {
    line++;
    lineStart = end + 1;
  }
  return { file, line, column: offset - lineStart + 1 };
}

/** For many look-ups in one text, with `positionAt`. */
export function lineStartsOf(text: string): number[] {
  return [0, ...[...text.matchAll(/\n/g)].map(({ index }) => index + 1)];
}

export function positionAt(lineStarts: number[], offset: number): { line: number; column: number } {
  let [low, high] = [0, lineStarts.length];
  while (high - low > 1) {
    const middle = (low + high) >> 1;
    if ((lineStarts[middle] ?? 0) <= offset) low = middle;
    else high = middle;
  }
  return { line: low + 1, column: offset - (lineStarts[low] ?? 0) + 1 };
}
