import path from 'node:path';
import { fileURLToPath } from 'node:url';
import { inspect, stripVTControlCharacters } from 'node:util';
import type { Content } from '../../model/content';
import { messageOf, type SourceLocation } from '../../model/failure';
import { asRecord, asString } from '../../model/guards';
import { LIMITS } from '../../model/limits';
import type { SourceMap } from '../../model/trace';

export function isContent(value: unknown): value is string | Buffer {
  return typeof value === 'string' || Buffer.isBuffer(value);
}

/** Content as a trace holds it: text if it is valid UTF-8, else base64, and cut at the limit. */
export function toContent(value: string | Buffer): Content {
  const size = Buffer.byteLength(value);
  if (typeof value === 'string' && size <= LIMITS.content) return { text: value };

  const cut = size > LIMITS.content ? { fullSize: size } : undefined;
  const bytes = (typeof value === 'string' ? Buffer.from(value) : value).subarray(
    0,
    LIMITS.content,
  );
  try {
    // Decoding as a stream tolerates a last character that the cut has split in two.
    const decoder = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });
    return { text: decoder.decode(bytes, { stream: Boolean(cut) }), ...cut };
  } catch {
    return { base64: bytes.toString('base64'), ...cut };
  }
}

/** Loaders pass maps as objects, as generators and as JSON text. */
export function toSourceMap(value: unknown): SourceMap | undefined {
  if (!value) return undefined;
  try {
    const map = asRecord(JSON.parse(typeof value === 'string' ? value : JSON.stringify(value)));
    return typeof map.mappings === 'string' && Array.isArray(map.sources)
      ? (map as unknown as SourceMap)
      : undefined;
  } catch {
    return undefined;
  }
}

export function describeValue(value: unknown): string {
  return inspect(value, {
    depth: 1,
    maxStringLength: 80,
    maxArrayLength: 5,
    breakLength: Infinity,
  });
}

/** An error's message, cut at the limit and without the colours of its code frame. */
export function cleanMessage(thrown: unknown): string {
  const message = stripVTControlCharacters(messageOf(thrown).slice(0, LIMITS.log)).trim();
  return message || 'It failed without a message.';
}

export function stackOf(thrown: unknown): string | undefined {
  return asString(asRecord(thrown).stack)?.slice(-LIMITS.log);
}

/** The places in a stack trace, the innermost first, without Node's frames and our own. */
export function framesOf(stack: string | undefined): SourceLocation[] {
  const frames = (stack ?? '').matchAll(/^\s+at (?:async )?(?:[^(\n]*\()?(.+?):(\d+):(\d+)\)?$/gm);
  return [...frames]
    .filter(
      ([, file = '']) => /^(\/|file:|[a-z]:\\)/i.test(file) && path.dirname(file) !== __dirname,
    )
    .map(([, file = '', line, column]) => ({
      file: file.startsWith('file:') ? fileURLToPath(file) : file,
      line: Number(line),
      column: Number(column),
    }));
}

/** The position that Babel, acorn, PostCSS or Sass attached to an error about `file`. */
export function positionOf(thrown: unknown, file: string): SourceLocation {
  const error = asRecord(thrown);
  const readPosition = (place: unknown, firstLine: number, firstColumn: number, inFile = file) => {
    const { line, column } = asRecord(place);
    if (typeof line !== 'number' || typeof column !== 'number') return undefined;
    return { file: inFile, line: line + 1 - firstLine, column: column + 1 - firstColumn };
  };
  const span = asRecord(error.span);
  const spanFile = span.url instanceof URL && span.url.protocol === 'file:' ? span.url : undefined;
  const cause = error.error ?? error.cause;
  return (
    readPosition(asRecord(error.loc).start ?? error.loc, 1, 0) ??
    readPosition(span.start, 0, 0, spanFile && fileURLToPath(spanFile)) ??
    readPosition(error, 1, 1, asString(error.file)) ??
    (cause instanceof Error && cause !== thrown ? positionOf(cause, file) : { file })
  );
}

/** The current stack trace, long enough to reach past our patches and a loader's helpers. */
export function callers(): string {
  const { stackTraceLimit } = Error;
  Error.stackTraceLimit = 40;
  const { stack } = new Error();
  Error.stackTraceLimit = stackTraceLimit;
  return asString(stack) ?? '';
}
