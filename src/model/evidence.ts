import type { SourceLocation } from './failure';

/**
 * Facts about a module from the engine and the disk, which several checks read. A fact for a single
 * check is declared with that check.
 */
export interface Evidence {
  /** The rule that set the module type. */
  typeRule?: string;
  /** The resource's path as imported, where a symbolic link makes it differ from the real one. */
  importedPath?: string;
  /** The matching rules that would have taken any file, whatever its name. */
  catchAllRules?: string[];
  /** The `package.json` nearest to the resource. */
  packageJson?: { path: string; type?: string; name?: string };
  /** The bundler leaves out a module that is free of side effects, unless an export of it is used. */
  skipsUnused?: boolean;
  /** The build runs in Node, where style sheets are wanted only for their class names. */
  isForServer?: boolean;
  /** `module.noParse` takes the module, so the bundler does not follow its imports. */
  isUnparsed?: true;
  /** The loader that extracts CSS, if the config applies its plugin. */
  cssExtractor?: string;
  /** The global names that the config supplies, by ProvidePlugin, DefinePlugin or externals. */
  globalNames?: string[];
  /** The bundle is not a library, and runs where Node's globals do not exist. */
  isAppForBrowsers?: true;
  browsers?: Browsers;
  /** A plugin copies files into the output, without making modules of them. */
  copiesFiles?: true;
  /** A plugin requests the file, as html-webpack-plugin does its template. No import does. */
  isLoadedByPlugin?: true;
  /** A request that does not resolve: this trace's own, or an import in its module. */
  unresolved?: {
    request: string;
    /** Where the request is written in the project's files. */
    writtenAt?: SourceLocation;
    asWritten?: string;
    /**
     * The file that the request would resolve to from the folder of the partial in which it is
     * written.
     */
    fileBeside?: string;
    /** What a fully specified request lacks, such as `.js` or `/index.js`. */
    ending?: string;
    nearMiss?: NearMiss;
    /** The package that it leads into, with its version if that is installed. */
    package?: { name: string; version?: string };
    /**
     * If the package's `exports` lack the request: those that they do offer, the most similar
     * first.
     */
    offered?: string[];
    isOfNode?: true;
    /**
     * For a Node built-in module: its usual polyfill for browsers, and whether that is installed.
     */
    polyfill?: { name: string; isInstalled: boolean };
  };
  /** A settings file that a loader did not find. `stopsAt` is the `package.json` that hid it. */
  unreadSettings?: { stepIndex: number; tool: string; file: string; stopsAt?: string };
  /** The place in a settings file that a loader's error refers to. */
  blamedSetting?: {
    stepIndex: number;
    line: string;
    location: SourceLocation;
    word?: string;
    /** The installed package with nearly that name. `missingPackage` has the details. */
    meant?: string;
    /** The package that the error recommends instead, if it is installed. */
    successor?: string;
    /** The values that a loader needs instead. */
    instead?: (string | boolean)[];
  };
  /** A file that the request names if its `!` is taken literally. */
  literalFile?: string;
  missingLoader?: {
    name: string;
    origin: LoaderOriginKind;
    rule?: string;
    searched: string[];
    /** What does exist there: a file of that name, or the package that it names. */
    present?: 'file' | 'package';
    packageManager: PackageManager;
  };
  missingPackage?: MissingPackage;
  turbopack?: TurbopackEvidence;
}

/** The browsers that a build is for, by the project's browserslist. */
export interface Browsers {
  /** The oldest version of each, as Browserslist writes it: `safari 12`. */
  oldest: string[];
  /** A settings file, the config's `target`, or the variable `BROWSERSLIST`. */
  namedBy: 'file' | 'target' | 'variable';
  file?: string;
}

export interface TurbopackEvidence {
  /** The loaders that the config's `webpack()` gives the file, and that Turbopack did not run. */
  onlyInWebpack?: { loader: string; options?: unknown }[];
  /** One of those has options that JSON cannot hold. */
  hasCodeInOptions?: boolean;
  /** A rule whose glob can match nothing, and would match the file if it were written as `meant`. */
  idleGlob?: { rule: string; glob: string; meant: string };
  /** A rule that gave the file loaders, and neither a new name nor a type. */
  withoutAs?: { rule: string; glob: string };
  /**
   * The members of webpack's loader context that a failing loader used, and that Turbopack lacks.
   */
  lacking?: string[];
}

export type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'bun';

/** A package that the config, a setting or a loader names, and that is not installed. */
export interface MissingPackage {
  name: string;
  /** `listed` is in the project's `package.json`, and `known` is a name that we know to be real. */
  standing: 'listed' | 'known' | 'misspelt' | 'unknown';
  /**
   * The names that a misspelt one is closest to. Each is either in the project, or a package that
   * we know of.
   */
  meant: { name: string; isInProject: boolean }[];
}

/** A file that an unresolved request almost names. `how` says what keeps it from resolving. */
export interface NearMiss {
  how:
    | 'extension'
    | 'compiled-name'
    | 'case'
    | 'site-root'
    | 'mapped'
    | 'spelling'
    | 'alias'
    | 'relative-alias'
    | 'alias-target'
    | 'modules';
  file: string;
  /** A relative request for the file, from the file that has the unresolved one. */
  relative: string;
  /** The key of a `tsconfig.json` or `jsconfig.json` that leads to it. */
  mapping?: { settings: string; key: string };
  /** The alias that would lead to it. */
  alias?: { name: string; target: string };
  /** The folder for `resolve.modules` that would lead to it, and to the files of other requests too. */
  folder?: string;
  /**
   * The extensions of style sheets and assets in `resolve.extensions`. The file's own extension
   * must be added before them.
   */
  rivals?: string[];
}

export type LoaderOriginKind = 'inline' | 'cli' | 'config' | 'plugin';

/** The installed package that a loader is from. */
export interface LoaderPackage {
  name: string;
  version: string;
  /**
   * Its peer dependencies, except optional ones that are not installed. `isAdmitted` means that the
   * installed version is within the range.
   */
  peers: { name: string; range: string; installed?: string; isAdmitted: boolean }[];
}

/** The settings files that a loader looked for. */
export interface SettingsLookups {
  found: string[];
  missing: string[];
  /**
   * Only in an inspection: a digest of each file that was found, so that a comparison of two runs
   * can see a change.
   */
  digests?: string[];
  /** The Browserslist queries, if one of the files has any. */
  browsers?: string;
}

/**
 * A file that a loader read without declaring it as a dependency. The bundler will not run the
 * loader again when that file changes.
 */
export interface UndeclaredRead {
  path: string;
  isFolder: boolean;
  /** The call in the loader's own file that led to the read. */
  site?: SourceLocation;
}

/** An option that a loader's schema does not have, with the options that were most likely meant. */
export interface UnknownOption {
  path: string[];
  /**
   * `handed-on` means that the option belongs in an object which the loader passes to its compiler
   * unchanged.
   */
  meant: { path: string[]; how: 'moved' | 'spelt' | 'renamed' | 'handed-on' }[];
}

/** What a module exports, beside what its importer asks for. */
export interface Linkage {
  /** Absent if the code does not tell, as with CommonJS. */
  exports?: {
    names: string[];
    /** The exports whose value is `undefined`. */
    empty: string[];
    /** It has an `export *` whose names are not known. */
    isOpen: boolean;
  };
  /** For a CSS module: the members of its default export. */
  classNames?: string[];
  asks: Ask[];
}

/** One `import` or `require` of the module, in its importer's text. */
export interface Ask {
  /** `bare` is an import for side effects only. `require` uses the whole module as a value. */
  form: 'bare' | 'import' | 'namespace' | 'require';
  /** The exports that the importer goes on to use. */
  names: string[];
  /** The members that it reads of the default export. */
  members?: string[];
  text: string;
  location: SourceLocation;
}
