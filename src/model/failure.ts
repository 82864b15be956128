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
  /** A fault in Loader Chain's own code. */
  | 'internal';

/** Narrows a kind, for the failures that code must tell apart. */
export type FailureCode =
  /** The project's command ended well, and never started the bundler. */
  | 'bundler-not-called'
  /** A plugin failed after it had read a setting that we have changed. */
  | 'changed-setting'
  /** The bundler is older than the oldest that we drive. */
  | 'bundler-too-old'
  /** The chain works in-process, and fails in the thread where the build runs it. */
  | 'fails-in-thread'
  /** Native code looked on the disk for a file that the inspection had held back. */
  | 'held-back-file'
  /** The bundler lacks some of the private API that an inspection needs. */
  | 'missing-api'
  /** The module imports a name that is not exported, and the bundler takes that for an error. */
  | 'missing-export'
  /** Only a script that the user names can tell how the project is built. */
  | 'needs-script'
  /** The Node that runs us, or that the user has named, is older than we need. */
  | 'node-too-old'
  /** There is no git, no repository or no such revision. */
  | 'no-revision'
  /** No folder could be made among the system's temporary files. */
  | 'no-temporary-folder'
  /** A check has no error, but more warnings than `--max-warnings` allows. */
  | 'too-many-warnings'
  /** The bundler was started in a way that cannot be watched, and was stopped. */
  | 'unwatched-build';

export interface Failure {
  kind: FailureKind;
  code?: FailureCode;
  message: string;
  /** The words of the error that `message` reports, without ours. */
  cause?: string;
  /** What to do next. */
  hint?: string;
  location?: SourceLocation;
  /** For a config that the bundler does not accept: each setting at fault. */
  refused?: RefusedSetting[];
  /** Only on its way from a worker: the rules of that config, by which their lines are found. */
  writtenRules?: { path: string; written: Record<string, unknown> }[];
  /** Only on its way from a worker: the file of that config, which a program need not have named. */
  configFile?: string;
  /** For a build that hung or crashed: the files whose loaders may have done it, the likeliest first. */
  suspects?: string[];
}

export type SimpleValue = string | number | boolean | string[];

/** A key or a value that a bundler or a loader does not accept. */
export interface RefusedSetting {
  /** From the top of the config, or of a loader's options. An index is written in digits. */
  path: string[];
  /** What is wrong with it, as the rest of a sentence: "is not a key of a rule". */
  complaint: string;
  /** What may be meant, the likeliest first. */
  guesses: Guess[];
  location?: SourceLocation;
  /** The config computes it, so `location` is only that of an object around it. */
  isComputed?: true;
}

/** With none of the first four, the setting is to be removed. */
export interface Guess {
  /** Another key of the same object. */
  key?: string;
  value?: SimpleValue;
  /** Its path is to be made absolute. */
  relativePath?: string;
  /** The setting belongs at this path of the config, with `value` or else its own. */
  movedTo?: string[];
  /** It follows from the bundler's upgrade guide, or from a slip of a letter. */
  isCertain?: true;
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
