/** How to run one step of a script and none of the others. */
export interface Launch {
  /** The step as the script writes it. */
  command: string;
  /** Absent for a program that we do not know. */
  tool?: string;
  /** The versions of Node that the tool says it needs. */
  nodeRange?: string;
  /**
   * The environment variable that sets the tool's cache folder. An inspection points it at a
   * temporary folder.
   */
  cacheVariable?: string;
  /**
   * The first line is the one to start. If a line calls another script, as with `npm run`, that
   * starts a later line.
   */
  lines: ShellLine[];
  /** The command would start a server or a watcher, and never exit. */
  serves: boolean;
  /** The files that the command names, such as an `.env`. */
  files: string[];
  /** The Node program that calls webpack, if it may do so more than once. */
  repeater?: { program: string; mostCalls: number };
  /** Which call of webpack to intercept, from 0. Earlier calls are told that they succeeded. */
  call?: number;
  /** The earlier calls really build, into the view of the disk, since this one may read their files. */
  buildsEarlierCalls?: true;
}

/** A script, cut down to what leads to the step. */
export interface ShellLine {
  /**
   * The folder of the `package.json` that has the script. Absent for text that an outer line runs
   * directly.
   */
  folder?: string;
  /** What the package manager sets for the script. */
  variables: Record<string, string>;
  /** The line keeps the `npm_package_*` variables of the script that runs it. */
  inherits?: boolean;
  shell?: string;
  /**
   * The text to run for an inspection, without anything that could write a file. See `shellCall`
   * for its placeholders.
   */
  text: string;
  /** The text to run for a real build. */
  buildText: string;
}

/** A part of a script that we do not follow, and that may make the real build differ. */
export interface ScriptGap {
  kind:
    | 'substitution'
    | 'shell'
    | 'folder'
    | 'status'
    | 'file'
    | 'scripts'
    | 'arguments'
    | 'version'
    | 'variables'
    | 'filtered'
    | 'value';
  /** The part, as the script writes it. */
  text: string;
}

/** What we read of webpack-cli's arguments. */
export interface WebpackFlags {
  args: string[];
  configs: string[];
  merge: boolean;
  configNames: string[];
  mode?: string;
  env: string[];
  nodeEnv?: string;
  outputPath?: string;
  command?: 'serve' | 'watch';
  /** The flags that would change the build, and that only webpack-cli itself can apply. */
  unread: string[];
}

/**
 * The environment variable that names a session's folder. A session is one run of the project's
 * command, with all the processes that it starts.
 */
export const SESSION_VARIABLE = 'LOADER_CHAIN_SESSION';

/** What a session's folder holds. */
export const SESSION_FILES = {
  /** A `SessionSettings`, as JSON. */
  settings: 'settings.json',
  /** The folder that is put first on PATH. */
  programs: 'bin',
  /** The processes' own temporary folder, where writes are real. */
  temporary: 'tmp',
  /** The files that project code writes, which are kept here instead of at their real paths. */
  shadow: 'shadow',
  /** The contents of the overlays. */
  unsaved: 'unsaved',
  /** The log by which a session's processes keep their views of the disk in step. */
  journal: 'journal',
  /** A spare worker waits for as long as this file exists. */
  hold: 'hold',
} as const;

/** Node's flag that restores the hashes, such as MD4, that OpenSSL 3 has disabled. */
export const LEGACY_HASHES = '--openssl-legacy-provider';
