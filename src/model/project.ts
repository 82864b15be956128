import type { Launch, ScriptGap, WebpackFlags } from './launch';

export type EngineChoice = 'auto' | 'webpack' | 'builtin';

/** What the user asked for, by flag, setting or the panel. Whatever is absent is discovered. */
export interface Choices extends Overrides {
  /** The script to follow. Naming it is consent to run a program that we do not know. */
  script?: string;
  /** The one build to use, by its name. */
  build?: string;
  /** The `id` of the build to try first. */
  candidate?: string;
  /** The `consentId` of each unknown program that the user has agreed to run. */
  consents?: string[];
  engine?: EngineChoice;
  /** Each `EXT=LOADER[!LOADER]`. */
  moduleBind?: string[];
  nodePath?: string;
}

/** The user's replacements for a script's own flags. */
export interface Overrides {
  config?: string;
  configName?: string;
  mode?: string;
  /** Each `KEY=VALUE` or `KEY`, as `--env` takes it. These are added to the script's. */
  env?: string[];
  nodeEnv?: string;
  entries?: string[];
}

/** One way to load one project. Equal projects share a worker, so it holds plain data only. */
export interface Project {
  /** The folder that the bundler runs in. */
  root: string;
  /** The config's file, as far as it is known before anything runs. */
  config?: string;
  /** The project's own command. Without one, we load the config ourselves. */
  launch?: Launch;
  /** What the script gives webpack-cli, for when we load the config ourselves. */
  fallback?: { flags: WebpackFlags; variables: Record<string, string> };
  /** The parts of the script that are not followed, each of which gets a notice. */
  gaps?: ScriptGap[];
  overrides: Overrides;
  engine: EngineChoice;
  moduleBind: string[];
  nodePath?: string;
}

/**
 * A bundler step of a script, or a config file that no script runs. It may yield several configs.
 */
export interface Build {
  /** What `--build` takes: the script's name, `build#2` for its second step, `shop#build`, or a config's path. */
  name: string;
  /** Stable from release to release, so that a choice can be remembered. */
  id: string;
  /** Two builds of a folder with the same key do the same thing, whichever script leads to them. */
  key: string;
  /** The config's path, or the name of the tool that makes the config. */
  label: string;
  script?: string;
  /** The scripts that lead to the step, each as `shop#build`. */
  scriptPath?: string[];
  /** The step as the script writes it. */
  command?: string;
  /** The mode that the build's flags or name suggest. Only running it tells for sure. */
  likelyMode?: string;
  /** Its script's other steps, which are never run. */
  leftOut: string[];
  /** Set if the step is an unknown program that the user has not yet agreed to run. */
  consentId?: string;
  /**
   * The build is a tool's default command, and one of the project's scripts already runs that tool.
   */
  isCoveredByScript?: boolean;
  /**
   * The build shows what webpack would do for a command that uses Turbopack. It is never chosen
   * automatically.
   */
  isWebpackVariant?: true;
  project: Project;
}

/** The builds that were found for a folder, and which of them to use. */
export interface Discovery {
  /** The builds to use: all those of one script, or a single one. */
  chosen: [Build, ...Build[]];
  /** The builds of each other script or config, in the order to try them. */
  alternatives: [Build, ...Build[]][];
  /** Every build that the user can switch to. */
  listed: Build[];
  /** The builds of the workspace's packages that depend on this one. They are searched for uses too. */
  consumers?: Build[];
  /** At a workspace's root: the packages whose builds are not among the chosen, each with the reason. */
  packagesLeftOut?: string[];
  /**
   * Set if the builds belong to the apps of a workspace. Reports then write paths relative to it.
   */
  workspaceRoot?: string;
  /** The names of the package's scripts. */
  scripts?: string[];
  /** The user has named the script, the build or the config. */
  isUsersChoice?: boolean;
  /** A script that would have been chosen, had the user agreed to run it. */
  unfollowed?: Build;
  /** The `id` of the chosen build that the user picked. */
  preferred?: string;
  /** The user asked for exactly this build, so no other build is searched for a file. */
  isExclusive?: boolean;
  /** The mode that the user asked for, which is not applied yet. */
  mode?: string;
  /** The name or index of the config to use, if the chosen build has an array of configs. */
  part?: string;
}

/** How the project was in fact loaded. Every view shows it. */
export interface Setup {
  root: string;
  /**
   * The real path of `root`, if a symlink makes it differ. The bundler names files by their real
   * paths.
   */
  realRoot?: string;
  /** The config's file; absent when the engine's defaults were used. */
  config?: string;
  /**
   * For an array of configs: the name of the one in use, and all the names. An unnamed config goes
   * by its index.
   */
  configName?: string;
  configNames?: string[];
  mode: string;
  env: string[];
  nodeEnv?: string;
  node?: NodeInfo;
  /** The script that was followed, and the command that gave the config. */
  script?: string;
  command?: string;
  /** The tool that the command runs, unless it is webpack's own. */
  tool?: string;
  /** The name of the build in use, and of all that the project is known to have. */
  build?: string;
  builds?: string[];
}

export interface NodeInfo {
  path: string;
  version: string;
  source:
    | 'setting'
    | 'version file'
    | 'PATH'
    | 'login shell'
    | 'version manager'
    | 'editor'
    | 'command line';
  /** The version of the project's own Node, which is too old for us. */
  insteadOf?: string;
}
