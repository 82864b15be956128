import type { FileUse, UseQuery } from './search';

/** Files to show in place of the saved ones: by path, the base64 of the bytes that saving would write. */
export type Overlays = Record<string, string>;

/** In the place of a file's bytes: there is to be no such file. It is no base64. */
export const ABSENT = '-';

/** Those `above` come last, so they also win where a link gives one file two paths. */
export function joinOverlays(below: Overlays = {}, above: Overlays = {}): Overlays {
  const uncovered = Object.entries(below).filter(([file]) => !(file in above));
  return { ...Object.fromEntries(uncovered), ...above };
}

/** One request to look at. */
export interface InspectJob {
  /** Of several configs: its name, or else its index. */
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
  /** The import to take all that from, and the search that finds it again in a new worker. */
  use?: { kind: FileUse['kind']; key?: string; query?: UseQuery };
  /** The entry that the module is loaded with, which names its CSS file. */
  entryName?: string;
  /**
   * Also generate what ships. `if-it-emits` does so only where that is a file, which costs little,
   * and `if-it-has-urls` only where there is a URL in that file to check. With `if-it-can`, a plugin
   * that fails on a bundle of one module is no error.
   */
  bundle?: boolean | 'if-it-can' | 'if-it-emits' | 'if-it-has-urls';
  /** Also open Babel and PostCSS steps into their plugins. */
  inside?: boolean;
  overlays?: Overlays;
  experiments?: Experiment[];
  /** Pause at the start of this call, in a worker of its own with no timeout. */
  debug?: DebugTarget;
}

/** A different chain for one request, for one run. */
export interface Experiment {
  rawRequest: string;
  /** The paths of the unaltered chain. If it has changed since, the experiment is void. */
  baseline?: string[];
  /** In request order. A loader that is left out is off; `options` replaces its own. */
  loaders: { baseIndex: number; options?: unknown }[];
}

export interface DebugTarget {
  rawRequest: string;
  loaderIndex: number;
  phase: 'pitch' | 'normal';
}

/** `open` only loads the config, and `evaluate` also sends it. `graph` is a check that wants only the modules and who reads what. */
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
