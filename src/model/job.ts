import type { FileUse, UseQuery } from './search';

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
  /** The import to take all that from, and the search that finds it again in a new worker. */
  use?: { key: string; kind: FileUse['kind']; query: UseQuery };
  /** Also generate what ships. `if-it-emits` does so only where that is a file, which costs little. */
  bundle?: boolean | 'if-it-emits';
  /** Also open Babel and PostCSS steps into their plugins. */
  inside?: boolean;
  /** Unsaved files by path, as the base64 of the bytes that saving would write. */
  overlays?: Record<string, string>;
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

/** `open` only loads the config. */
export type Job = InspectJob &
  (
    | { command: 'open' | 'check' }
    | { command: 'inspect' | 'resolve' }
    | { command: 'find'; query: UseQuery }
  );
