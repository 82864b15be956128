// Reads the source map of a file that a build writes.
import { traceSegment, TraceMap } from '@jridgewell/trace-mapping';

export interface MappedPlace {
  /** The source's name in the map. */
  source: string;
  /** Counts from 1. */
  line: number;
  /** That source's text, where the map has it. */
  text?: string;
  /** How many characters before the place the mapping starts. */
  distance: number;
}

/** Lines and columns count from 0. */
export type MapLookup = (at: { line: number; column: number }) => MappedPlace | undefined;

/**
 * Finds a file's source map: inline, named in its comment, or beside it. `readBeside` reads a path
 * that is relative to the file's folder.
 */
export function mapOf(
  name: string,
  text: string,
  readBeside: (name: string) => string | undefined,
): MapLookup | undefined {
  const comment = text.slice(text.lastIndexOf('# sourceMappingURL='));
  // Only a comment at the very end counts. One inside an `eval` belongs to a single module.
  const [, url] = /^# sourceMappingURL=([^\s*]+)\s*(\*\/)?\s*$/.exec(comment) ?? [];
  const inline = url?.startsWith('data:') ? url.slice(url.indexOf(',') + 1) : undefined;
  const json =
    inline === undefined
      ? (readBeside(url?.replace(/\?.*/, '') ?? '') ?? readBeside(`${name}.map`))
      : Buffer.from(inline, 'base64').toString();
  try {
    const map = new TraceMap(json ?? '');
    return ({ line, column }) => {
      const [start = 0, index = -1, sourceLine = 0] = traceSegment(map, line, column) ?? [];
      const source = map.sources[index];
      if (!source) return undefined;
      const own = map.sourcesContent?.[index] ?? undefined;
      return { source, line: sourceLine + 1, text: own, distance: column - start };
    };
  } catch {
    // A missing or malformed map is as good as none.
    return undefined;
  }
}
