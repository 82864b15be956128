import type { SourceLocation } from './failure';

/** One way in which a build reaches a file. */
export interface FileUse {
  kind: 'entry' | 'import' | 'plugin' | 'read-by-loader';
  /** The build's name, as `--build` takes it. */
  build: string;
  /**
   * The request of the module that is shown. If a loader reads the file, as Sass reads a partial,
   * that is the module which the loader was building.
   */
  request: string;
  /** The importing file, or the file that a loader was building when it read this one. */
  issuer?: string;
  /** How it is imported, as a rule's `dependency` sees it. */
  dependency?: string;
  /** The layer of the module that is shown. */
  layer?: string;
  /** What a framework calls that compiler and layer: "server component". */
  role?: string;
  plugin?: string;
  /** Where the project's text names the file, and in which words. */
  location?: SourceLocation;
  written?: string;
  /** Loader names, in request order. */
  loaders: string[];
  /** The number that `--use` takes. */
  number: number;
  failed?: true;
}

export interface UseQuery {
  /** The file whose uses are wanted. */
  file?: string;
  /** Only this request counts, and only from this issuer if there is one. */
  request?: string;
  issuer?: string;
  /**
   * `quick` trusts a plain import in the source text if no loader is likely to change it. `exact`
   * runs the loaders of every importer on the way. `dry` runs no loader at all.
   */
  depth: 'quick' | 'exact' | 'dry';
}

export interface FoundUse extends Omit<FileUse, 'build' | 'number' | 'failed'> {
  /**
   * Identifies the use to the worker that found it, and to any other worker for the same config.
   */
  key: string;
  /** The folder that its request resolves from. */
  context: string;
  /** The imports of some module on the way were read from its text, and its loaders did not run. */
  isPresumed: boolean;
  /** The entry that loads the module without a dynamic import, if that is certain. */
  entryName?: string;
}

export interface SearchResult {
  uses: FoundUse[];
  /** An import from a file that the build was not found to reach. */
  unreachedImport?: FoundUse;
  /** The search reached a limit, or there may be a use with another loader chain. */
  isUnsure: boolean;
  /**
   * Building the whole module graph would tell no more: no entry resolves, or the uses came from a
   * whole build.
   */
  isSettled?: boolean;
}

/**
 * A worker's question to the parent, which holds the text of the project's files: who mentions this
 * file?
 */
export interface MentionQuery {
  file: string;
  /** Other requests that lead to the file. */
  aliases: string[];
  /** Names that a plugin, such as ProvidePlugin, turns into an import of the file. */
  identifiers: string[];
}

/** A place where a file's text may refer to another file. */
export interface Mention extends Required<SourceLocation> {
  specifier: string;
  /** `static` is a plain `import`; `include` is read by a style sheet's compiler; `pattern` names many files. */
  kind: 'static' | 'call' | 'include' | 'pattern' | 'other';
  /** JavaScript that makes the same request, where the text shows which. */
  statement?: string;
}
