import type { SourceLocation } from './failure';

/** One way in which a build reaches a file. */
export interface FileUse {
  kind: 'entry' | 'import' | 'plugin' | 'read-by-loader';
  /** As `--build` takes it. */
  build: string;
  /** Of the module that is shown. For a file that a loader reads, that is the module which it reads it for. */
  request: string;
  /** The importing file, or the one for which a loader reads it. */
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
  /** What `--use` takes. */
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
   * `quick` takes a plain import at its word where no loader is likely to change it. `exact` runs the
   * loaders of every importer on the way. `dry` runs no loader at all.
   */
  depth: 'quick' | 'exact' | 'dry';
}

export interface FoundUse extends Omit<FileUse, 'build' | 'number' | 'failed'> {
  /** Names it to the worker that found it, and to any other for the same config. */
  key: string;
  /** The folder that its request resolves from. */
  context: string;
  /** The imports of some module on the way were read from its text, and its loaders did not run. */
  isPresumed: boolean;
  /** The entry whose own files hold the module, where that is certain. */
  entryName?: string;
}

export interface SearchResult {
  uses: FoundUse[];
  /** An import from a file that the build was not found to reach. */
  unreachedImport?: FoundUse;
  /** It has passed its budget, or there may be a use with another chain. */
  isUnsure: boolean;
  /** The graph would tell no more: no entry resolves, or the uses came from a whole build. */
  isSettled?: boolean;
}

/** What a worker asks of the project's text, which the parent holds. */
export interface MentionQuery {
  file: string;
  /** Other requests that lead to the file. */
  aliases: string[];
  /** Names that a plugin turns into an import of it. */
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
