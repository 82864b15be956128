import type { FileUse, UseQuery } from './search';

/**
 * File contents that a worker sees instead of those on disk: unsaved text, or an edit on trial.
 * Each key is a path, and each value is the base64 of the bytes.
 */
export type Overlays = Record<string, string>;

/**
 * A value in `Overlays` that hides the file. It is not valid base64, so it cannot be mistaken for
 * content.
 */
export const ABSENT = '-';

/**
 * Merges two sets of overlays. Those `above` are listed last, so they also win when a symlink gives
 * one file two paths.
 */
export function joinOverlays(below: Overlays = {}, above: Overlays = {}): Overlays {
  const uncovered = Object.entries(below).filter(([file]) => !(file in above));
  return { ...Object.fromEntries(uncovered), ...above };
}

/** One request to inspect. */
export interface InspectJob {
  /** Which config of an array of configs to use: its name, or else its index. */
  part?: string;
  request: string;
  /** The importing file. */
  issuer?: string;
  /** The folder that the request resolves from. */
  context: string;
  /** How it is imported, as a rule's `dependency` sees it: `esm` (default), `commonjs`, `url`. */
  dependency?: string;
  /** The issuer's layer. */
  layer?: string;
  /** Its import attributes, as in `with { type: 'text' }`. */
  attributes?: Record<string, string>;
  /** The name of the child compiler that makes the request. */
  compiler?: string;
  /**
   * The real import to run, found by an earlier search. `query` lets a new worker find it again.
   */
  use?: { kind: FileUse['kind']; key?: string; query?: UseQuery };
  /** The entry that the module is loaded with, which names its CSS file. */
  entryName?: string;
  /**
   * Also generate the module's code as it would be in the bundle. `if-it-emits` does so only if the
   * module emits a file, which costs little, and `if-it-has-urls` only if that file has a URL to
   * check. With `if-it-can`, it is no error if a plugin fails on a bundle of one module.
   */
  bundle?: boolean | 'if-it-can' | 'if-it-emits' | 'if-it-has-urls';
  /** Also split Babel and PostCSS steps into one step for each plugin. */
  inside?: boolean;
  overlays?: Overlays;
  experiments?: Experiment[];
  /** Pause at the start of this call, in a worker of its own with no timeout. */
  debug?: DebugTarget;
}

/** A different chain for one request, for one run. */
export interface Experiment {
  rawRequest: string;
  /**
   * The loader paths of the unaltered chain. If the chain has changed since, the experiment is not
   * applied.
   */
  baseline?: string[];
  /** In request order. A loader that is left out is off; `options` replaces its own. */
  loaders: { baseIndex: number; options?: unknown }[];
}

export interface DebugTarget {
  rawRequest: string;
  loaderIndex: number;
  phase: 'pitch' | 'normal';
}

/**
 * What the parent asks a worker to do. `open` only loads the config, and `evaluate` also sends it
 * to the parent. `graph` is a `check` that needs only the modules and the files that were read for
 * them.
 */
export type Job = InspectJob &
  (
    | { command: 'open' | 'evaluate' }
    /** With `keepsAssets`, the record gets the content of each output file, and the config is sent too. */
    | { command: 'check' | 'graph'; keepsAssets?: boolean }
    | { command: 'inspect' | 'resolve' }
    | { command: 'find'; query: UseQuery }
    /** `tried` is a path to try on the rules, with its query. */
    | { command: 'rules'; tried?: string }
  );
