/** All that we know of a program that calls webpack or Rspack, and is safe to run as far as that call. */
export interface Tool {
  name: string;
  package: string;
  /** Each matches the program and its arguments. One that serves never ends by itself. */
  builds: RegExp;
  serves: RegExp;
  /** The files that configure it, without their endings. The first that is there counts. */
  configs: string[];
  /** The commands that a project without scripts gets: for production, then for development. */
  usual?: [string, string];
  /** The commands that call webpack twice. */
  repeats?: RegExp;
  /** Its `-c` or `--config` names something other than a config's file. */
  hasOtherFlags?: true;
  /** It builds something beside the app, so the app still needs a tool of its own. */
  isBesideApp?: true;
  /** It hands its cache to a native program, which cannot see the view, so the cache is moved. */
  cacheVariable?: string;
  /** Where its native code may write during an inspection, if that must be inside the project. */
  scratchParent?: (folder: string) => string | undefined;
  /** For a tool that can also build without webpack, which must then never be started. */
  usesWebpack?: (folder: string) => boolean;
  /** What it is then. */
  otherBundler?: OtherBundler;
  usesTurbopack?: (command: string, folder: string) => boolean;
  /** The program that names it in the ids of remembered choices. */
  alias?: string;
  /** Absent where the user writes the bundler's config. */
  settings?: ToolSettings;
}

/** How the users of a tool change the config that it makes. Fixes are put in these terms. */
export interface ToolSettings {
  /** Where they change the bundler's config. */
  rulesGo: string;
  /** The field of its settings that is merged into the bundler's config. */
  mergedField?: string[];
  /** The list of packages that it compiles as it does the app. */
  transpiledPackages?: string[];
  /** The same, where it is a list of patterns for their paths. */
  transpiledPaths?: string[];
  /** The same, where it takes code. */
  transpileSwitch?: string;
  /** The key of a `package.json` that holds its settings, in a project without a file for them. */
  manifestKey?: string;
  /** The list of its add-ons, and those that teach it a language. */
  addOns?: { list: string[]; byLanguage: [RegExp, string[]][] };
  /** The list of packages that it leaves out of a server's bundle. */
  externalPackages?: string[];
  /** The packages whose export, once called in its list of plugins, teaches it a language. */
  plugins?: [language: RegExp, name: string, from: string][];
  /** What teaches it a language, where that takes code. */
  switches?: [RegExp, string][];
  /** Whether the config in this file is the tool's. By default it is. */
  appliesTo?: (config: string) => boolean;
}

/** A bundler that we do not drive. */
export interface OtherBundler {
  name: string;
  program: string;
  package: string;
  /** Its config's file, without the ending. */
  config: string;
  /** It could not run a webpack loader, whoever drove it. */
  runsNoLoaders?: true;
}
