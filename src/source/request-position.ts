import type { SourceLocation } from '../model/failure';
import { escapeRegExp } from '../model/format';
import { readText } from './files';

/** Where a file has this request in quotes, or as a part of an inline request. */
export function locateRequest(file: string, request: string): SourceLocation | undefined {
  const text = readText(file) ?? '';
  const escaped = escapeRegExp(request);
  const offset = text.search(new RegExp(`(?<=['"\`!(])${escaped}(?=['"\`!?#)])`));
  if (offset < 0) return undefined;
  const lines = text.slice(0, offset).split('\n');
  return { file, line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}
