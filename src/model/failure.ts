/** Lines and columns count from 1. */
export interface SourceLocation {
  file: string;
  line?: number;
  column?: number;
}

export type FailureKind =
  | 'usage'
  | 'config'
  /** The project is built by a bundler that we do not support. */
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
  /** The project's command exited successfully without starting the bundler. */
  | 'bundler-not-called'
  /** A plugin failed after it had read a setting that we have changed. */
  | 'changed-setting'
  /** The bundler is older than the oldest version that we support. */
  | 'bundler-too-old'
  /** The chain works in-process, and fails in the thread where the build runs it. */
  | 'fails-in-thread'
  /**
   * Native code looked on the real disk for a file that the inspection had written only to its view
   * of the disk.
   */
  | 'held-back-file'
  /** The bundler lacks some of the private API that an inspection needs. */
  | 'missing-api'
  /** The module imports a name that is not exported, and the bundler treats that as an error. */
  | 'missing-export'
  /** We cannot tell how the project is built unless the user names a script. */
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
  /** The original error's text, without the words that we added in `message`. */
  cause?: string;
  /** What to do next. */
  hint?: string;
  location?: SourceLocation;
  /** For a config that the bundler does not accept: each setting at fault. */
  refused?: RefusedSetting[];
  /**
   * Set only between the worker and the parent: the rules of the refused config, so that the parent
   * can find their lines.
   */
  writtenRules?: { path: string; written: Record<string, unknown> }[];
  /**
   * Set only between the worker and the parent: the file of the refused config, which the command
   * may not have named.
   */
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
  /** What the user may have meant, the likeliest first. */
  guesses: Guess[];
  location?: SourceLocation;
  /** The config computes the setting, so `location` points only to an object around it. */
  isComputed?: true;
}

/**
 * A possible correction of a refused setting. If none of the first four fields is set, the
 * correction is to remove the setting.
 */
export interface Guess {
  /** The key to use instead, in the same object. */
  key?: string;
  value?: SimpleValue;
  /** The value is this relative path, which should be made absolute. */
  relativePath?: string;
  /** The setting belongs at this path of the config, with `value` or else its own. */
  movedTo?: string[];
  /** The correction follows from the bundler's upgrade guide, or corrects a typo. */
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
