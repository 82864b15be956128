/** All that we know of a program that calls webpack or Rspack, and is safe to run as far as that call. */
export interface Tool {
  name: string;
  package: string;
  /**
   * `builds` and `serves` each match the program and its arguments. A command that serves never
   * exits by itself.
   */
  builds: RegExp;
  serves: RegExp;
  /** The tool's config files, without their extensions. The first that exists is used. */
  configs: string[];
  /** The default commands, for a project without scripts: for production, then for development. */
  usual?: [string, string];
  /** The commands that call webpack twice. */
  repeats?: RegExp;
  /** The tool's `-c` or `--config` flag means something other than a config file. */
  hasOtherFlags?: true;
  /**
   * The tool builds something beside the app, as Storybook does, so the app still needs a tool of
   * its own.
   */
  isBesideApp?: true;
  /**
   * The environment variable that moves the tool's cache. A native program reads that cache and
   * cannot see the worker's view of the disk, so it goes to a temporary folder.
   */
  cacheVariable?: string;
  /**
   * Where the tool's native code may write during an inspection, if that must be inside the
   * project.
   */
  scratchParent?: (folder: string) => string | undefined;
  /**
   * For a tool that can also build without webpack: whether it uses webpack in this folder. If not,
   * it must never be started.
   */
  usesWebpack?: (folder: string) => boolean;
  /** The bundler that the tool uses when it does not use webpack. */
  otherBundler?: OtherBundler;
  usesTurbopack?: (command: string, folder: string) => boolean;
  /** The tool's name in the ids of builds, which users have stored. */
  alias?: string;
  /** Absent if the user writes the bundler's config. */
  settings?: ToolSettings;
}

/** How the users of a tool change the config that it makes. Fixes are put in these terms. */
export interface ToolSettings {
  /** Where users change the bundler's config, as words for a message. */
  rulesGo: string;
  /** The field of the tool's settings that is merged into the bundler's config. */
  mergedField?: string[];
  /** The setting that lists the packages which the tool transpiles like the app's own code. */
  transpiledPackages?: string[];
  /** Like `transpiledPackages`, for a setting that lists patterns for the packages' paths. */
  transpiledPaths?: string[];
  /** How to have a package transpiled, as words for a message, if that takes code. */
  transpileSwitch?: string;
  /**
   * The key of `package.json` that holds the tool's settings, in a project without a settings file.
   */
  manifestKey?: string;
  /** The setting that lists the tool's add-ons, and the add-ons that support each language. */
  addOns?: { list: string[]; byLanguage: [RegExp, string[]][] };
  /** The setting that lists the packages to leave out of a server's bundle. */
  externalPackages?: string[];
  /**
   * The plugins that add support for a language. Each is a function to call in the tool's list of
   * plugins.
   */
  plugins?: [language: RegExp, name: string, from: string][];
  /** The call that turns on each language, if that takes code. */
  switches?: [RegExp, string][];
  /** Whether the tool makes the config in this file. By default it does. */
  appliesTo?: (config: string) => boolean;
}

/** A bundler that we do not support. */
export interface OtherBundler {
  name: string;
  program: string;
  package: string;
  /** The bundler's config file, without the extension. */
  config: string;
  /** The bundler cannot run webpack loaders at all. */
  runsNoLoaders?: true;
}
