/** How to run one step of a script and none of the others. */
export interface Launch {
  /** The step as the script writes it. */
  command: string;
  /** Absent for a program that we do not know. */
  tool?: string;
  /** The versions of Node that the tool says it needs. */
  nodeRange?: string;
  /** Names the tool's cache folder, for an inspection to keep it among its temporary files. */
  cacheVariable?: string;
  /** The first is started. Where one has an `npm run` or its like, that starts another. */
  lines: ShellLine[];
  /** It would start a server or a watcher, and never end. */
  serves: boolean;
  /** The files that the command names, such as an `.env`. */
  files: string[];
  /** The Node program that calls webpack, if it may do so more than once. */
  repeater?: { program: string; mostCalls: number };
  /** Which call of webpack to catch, from 0. Those before it are told that they succeeded. */
  call?: number;
}

/** A script, cut down to what leads to the step. */
export interface ShellLine {
  /** The folder of the `package.json` that has it. Absent for text that an outer line runs as it is. */
  folder?: string;
  /** What the package manager sets for the script. */
  variables: Record<string, string>;
  /** It keeps the `npm_package_*` variables of the script that runs it. */
  inherits?: boolean;
  shell?: string;
  /** For an inspection: it has nothing that could write a file. See `shellCall` for its placeholders. */
  text: string;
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
  /** Those that would change the build, and that only webpack-cli itself applies. */
  unread: string[];
}

/** The environment variable that names a session's folder. */
export const SESSION_VARIABLE = 'LOADER_CHAIN_SESSION';

/** What a session's folder holds. */
export const SESSION_FILES = {
  /** A `SessionSettings`, as JSON. */
  settings: 'settings.json',
  /** First on PATH. */
  programs: 'bin',
  /** The processes' own temporary folder, where writes are real. */
  temporary: 'tmp',
  shadow: 'shadow',
  unsaved: 'unsaved',
  journal: 'journal',
  /** A spare worker waits for as long as this file is there. */
  hold: 'hold',
} as const;

/** Node's flag for the hashes that OpenSSL 3 hides. */
export const LEGACY_HASHES = '--openssl-legacy-provider';
