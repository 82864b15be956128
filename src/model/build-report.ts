import type { Coverage, OfApp } from './coverage';
import type { Detail } from './detail';
import type { Failure, SourceLocation } from './failure';
import type { InspectJob } from './job';
import { joinTimes, type BuildTimes, type LoaderTime } from './loader-times';
import type { ListedRule } from './rules-report';

/** What an engine says of a finished build. */
export interface BuildResult {
  /** The files on disk that the build produced. */
  assets: { name: string; path: string; size: number }[];
  errors: Problem[];
  warnings: Problem[];
  notices: string[];
  /**
   * In a check: the parts of the real build that the check did not cover, each as a noun phrase.
   */
  notLookedAt?: string[];
  chunks: BuiltChunk[];
  modules: BuiltModule[];
  /** Slowest first. Nested and overlapping time is counted once, so the sum fits in the build. */
  loaderTimes: LoaderTime[];
  /** Of several configs that one command builds, only the first has its rules listed. */
  rules: ListedRule[];
  /** The user's rules that matched no module. */
  unusedRules: { path: string; summary: string; location?: SourceLocation }[];
  /**
   * Files that were matched against the rules but became no module, as when a loader is missing.
   */
  filesWithoutModule: { file: string; issuer?: string }[];
}

/** `loader-chain build --json` prints exactly this. */
export interface BuildReport extends BuildResult, Coverage, Pick<BuildTimes, 'outsideLoadersMs'> {
  formatVersion: 1;
  ms: number;
  details?: Detail[];
  /** Set whenever the build failed, also when `errors` has the details. */
  error?: Failure;
}

export interface Problem extends OfApp {
  message: string;
  location?: SourceLocation;
  /** The file whose module has the problem. `location` may be in another file. */
  module?: string;
  /** Where `module` is imported. */
  importer?: SourceLocation;
  /** In a check: the request that does not resolve, or whose module lacks `exportName`. */
  request?: string;
  exportName?: string;
  /** The problem is that an entry does not resolve. */
  isEntry?: true;
  /** Only an inspection of `module` can confirm the problem and put it into words. */
  isUnconfirmed?: true;
}

export interface BuiltChunk extends OfApp {
  id: string;
  name?: string;
  files: string[];
  size: number;
  /** Loaded at the start, not on demand. */
  initial: boolean;
}

export interface BuiltModule extends OfApp {
  /** In a check: its number in the record. */
  id?: number;
  /** With its query. */
  resource: string;
  resourcePath: string;
  type: string;
  size: number;
  /** Chunk ids; none if the module only ran during the build. */
  chunks: string[];
  /** Loader names, in request order. */
  loaders: string[];
  /** Each has all that is needed to inspect this module again. An entry has no issuer. */
  importers: Importer[];
  /**
   * In a check: this module's imports that were not built. webpack may skip an import that it would
   * tree-shake.
   */
  unbuilt?: string[];
  /** The module matches `module.noParse`. */
  isUnparsed?: true;
  /**
   * Under Turbopack: the loaders that the file gets only from the `webpack()` function of
   * `next.config`.
   */
  onlyInWebpack?: string[];
  /** This module is the CSS that a plugin extracted from the module with the same resource. */
  extracted?: true;
}

/** One request for a module, with all that decides which rules apply to it. */
export type Importer = Pick<
  InspectJob,
  'request' | 'issuer' | 'context' | 'dependency' | 'layer' | 'attributes' | 'compiler'
> & {
  /** The request has no issuer, because `require.context` or a dynamic import made it. */
  isFromContext?: true;
  /** Another module of the same file made the request, as a pitching loader or a Vue block does. */
  isFromSameFile?: true;
};

/** A file that was read during a build, and not as a module's source. */
export interface FileRead {
  file: string;
  /** A loader, a package, or a file of the project. */
  reader: string;
  /** The file of the module whose loader has declared it as a dependency. */
  module?: string;
}

export interface Progress {
  /** What is being done, if it is not a build. */
  activity?: string;
  /** From 0 to 1, where the engine can tell. */
  fraction?: number;
  message: string;
}

export function emptyBuildResult(): BuildResult {
  return {
    assets: [],
    errors: [],
    warnings: [],
    notices: [],
    chunks: [],
    modules: [],
    loaderTimes: [],
    rules: [],
    unusedRules: [],
    filesWithoutModule: [],
  };
}

/**
 * Merges the results of several builds. Each build numbers its own chunks, so the chunk ids of
 * later builds get a prefix.
 */
export function joinResults(results: BuildResult[]): BuildResult {
  const all = <T>(listOf: (result: BuildResult, prefix: string) => T[]) =>
    results.flatMap((result, index) => {
      const earlier = results.slice(0, index).filter(({ chunks }) => chunks.length > 0).length;
      return listOf(result, earlier === 0 ? '' : `${earlier + 1}/`);
    });
  const unseen = [...new Set(all((it) => it.notLookedAt ?? []))];
  return {
    assets: [...new Map(all((it) => it.assets).map((it) => [it.path, it])).values()],
    errors: all((it) => it.errors),
    warnings: all((it) => it.warnings),
    notices: [...new Set(all((it) => it.notices))],
    notLookedAt: unseen.length > 0 ? unseen : undefined,
    chunks: all(({ chunks }, prefix) => chunks.map((it) => ({ ...it, id: prefix + it.id }))),
    modules: all(({ modules }, prefix) =>
      prefix
        ? modules.map((it) => ({ ...it, chunks: it.chunks.map((id) => prefix + id) }))
        : modules,
    ),
    loaderTimes: joinTimes(all((it) => it.loaderTimes)),
    rules: all((it) => it.rules),
    unusedRules: all((it) => it.unusedRules),
    filesWithoutModule: all((it) => it.filesWithoutModule),
  };
}
