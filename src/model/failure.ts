/** Lines and columns count from 1. */
export interface SourceLocation {
  file: string;
  line?: number;
  column?: number;
}

export type FailureKind =
  | 'usage'
  | 'config'
  /** The project is built by a bundler that we do not drive. */
  | 'unsupported'
  | 'resource-not-found'
  | 'loader-not-found'
  | 'loader'
  | 'parse'
  /** One of the module's own imports does not resolve. */
  | 'import'
  | 'plugin'
  /** A request that the loaders made failed; its own trace has the details. */
  | 'nested'
  | 'build'
  | 'timeout'
  | 'crash'
  | 'cancelled'
  | 'limit'
  | 'internal';

export interface Failure {
  kind: FailureKind;
  message: string;
  /** What to do next. */
  hint?: string;
  location?: SourceLocation;
}

export const CANCELLED: Failure = { kind: 'cancelled', message: 'Cancelled.' };

/** An error that has been put into words for the user. */
export class FailureError extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** Project code can throw anything, including values that refuse to become a string. */
export function messageOf(thrown: unknown): string {
  try {
    if (typeof thrown !== 'object' || thrown === null) return String(thrown);
    if ('message' in thrown && typeof thrown.message === 'string') return thrown.message;
    return JSON.stringify(thrown);
  } catch {
    return Object.prototype.toString.call(thrown);
  }
}

export function toFailure(thrown: unknown, kind: FailureKind = 'internal'): Failure {
  return thrown instanceof FailureError ? thrown.failure : { kind, message: messageOf(thrown) };
}

export const FAILS_IN_THREAD = "It fails in thread-loader's thread, though not in-process: ";
