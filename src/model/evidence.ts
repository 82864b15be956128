import type { SourceLocation } from './failure';

/** What the engine and the disk have told of a module. Each check adds the facts that only it reads. */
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
  /** The free names that the config provides, defines or takes from the page. */
  globalNames?: string[];
  /** The bundle is no library, and runs where Node's globals do not exist. */
  isAppForBrowsers?: true;
  browsers?: Browsers;
  /** A plugin copies files into the output, which are no modules. */
  copiesFiles?: true;
  /** A plugin requests the file, as html-webpack-plugin does its template. No import does. */
  isLoadedByPlugin?: true;
  /** A request of this trace's, or of its module's, that leads to no file. */
  unresolved?: {
    request: string;
    /** The place in the project's text that it came from. */
    writtenAt?: SourceLocation;
    asWritten?: string;
    /** The file that it names when read from the folder of a partial, in which it is written. */
    fileBeside?: string;
    /** What has to be added to it, to name a file in full. */
    ending?: string;
    nearMiss?: NearMiss;
    /** The package that it leads into, with its version if that is installed. */
    package?: { name: string; version?: string };
    /** Where the package's `exports` lack it: the requests that they offer, the nearest first. */
    offered?: string[];
    isOfNode?: true;
    /** For a module of Node's: whether its usual stand-in for browsers is installed. */
    polyfill?: { name: string; isInstalled: boolean };
  };
  /** A settings file that a loader did not find. `stopsAt` is the `package.json` that hid it. */
  unreadSettings?: { stepIndex: number; tool: string; file: string; stopsAt?: string };
  /** The line of a settings file that a loader's error speaks of. */
  blamedSetting?: {
    stepIndex: number;
    line: string;
    location: SourceLocation;
    word?: string;
    /** The installed package that the word nearly names. `missingPackage` tells more. */
    meant?: string;
    /** The package that the error says to use in the word's place, if it is installed. */
    successor?: string;
    /** The values that a loader needs in its place. */
    instead?: (string | boolean)[];
  };
  /** A file that the request names if its `!` is taken literally. */
  literalFile?: string;
  missingLoader?: {
    name: string;
    origin: LoaderOriginKind;
    rule?: string;
    searched: string[];
    /** What is there after all: a file of that name, or the package that it names. */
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
  /** The members of webpack's loader context that a failing loader asked for, and Turbopack lacks. */
  lacking?: string[];
}

export type PackageManager = 'npm' | 'pnpm' | 'yarn' | 'bun';

/** A package that the config, a setting or a loader names, and that is not installed. */
export interface MissingPackage {
  name: string;
  /** `listed` is in the project's `package.json`, and `known` is a name that we know to be real. */
  standing: 'listed' | 'known' | 'misspelt' | 'unknown';
  /** The names that a misspelt one is nearest to. Those not in the project are `known`. */
  meant: { name: string; isInProject: boolean }[];
}

/** A file that a failing request nearly names. `how` is what keeps it from resolving. */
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
  /** As a request, from the file that wrote the one that failed. */
  relative: string;
  /** The key of a `tsconfig.json` or `jsconfig.json` that leads to it. */
  mapping?: { settings: string; key: string };
  /** The alias that would lead to it. */
  alias?: { name: string; target: string };
  /** The folder for `resolve.modules` that would lead to it, and to the files of other requests too. */
  folder?: string;
  /** The extensions of sheets and assets that are tried. Its own must go before them. */
  rivals?: string[];
}

export type LoaderOriginKind = 'inline' | 'cli' | 'config' | 'plugin';

/** The installed package that a loader is from. */
export interface LoaderPackage {
  name: string;
  version: string;
  /** Its peer dependencies, less the optional ones that are absent. `isAdmitted`: within the range. */
  peers: { name: string; range: string; installed?: string; isAdmitted: boolean }[];
}

/** The settings files that a loader asked the disk for. */
export interface SettingsLookups {
  found: string[];
  missing: string[];
  /** In an inspection: one for each file that was found, by which two runs tell a change. */
  digests?: string[];
  /** The queries of the browserslist among them. */
  browsers?: string;
}

/** What a loader read without telling the bundler, which will then not run it again when that changes. */
export interface UndeclaredRead {
  path: string;
  isFolder: boolean;
  /** The call in the loader's own file that led to it. */
  site?: SourceLocation;
}

/** A key that a loader's schema does not have, and the likeliest that it does. */
export interface UnknownOption {
  path: string[];
  /** `handed-on` is an object that the loader gives to its compiler as it is. */
  meant: { path: string[]; how: 'moved' | 'spelt' | 'renamed' | 'handed-on' }[];
}

/** What a module exports, beside what its importer asks for. */
export interface Linkage {
  /** Absent where the code does not tell, as with CommonJS. */
  exports?: {
    names: string[];
    /** Those of them whose value is `undefined`. */
    empty: string[];
    /** It has an `export *` whose names are not known. */
    isOpen: boolean;
  };
  /** Of a CSS module: the members of its default export. */
  classNames?: string[];
  asks: Ask[];
}

/** One `import` or `require` of the module, in its importer's text. */
export interface Ask {
  /** `bare` wants only the module's effects. `require` takes the whole module for its value. */
  form: 'bare' | 'import' | 'namespace' | 'require';
  /** The exports that the importer goes on to use. */
  names: string[];
  /** The members that it reads of the default export. */
  members?: string[];
  text: string;
  location: SourceLocation;
}
