export type EngineChoice = 'auto' | 'webpack' | 'builtin';

/** What the user asked for, by flag, setting or the panel. Whatever is absent is found. */
export interface Choices {
  config?: string;
  configName?: string;
  mode?: string;
  /** Each `KEY=VALUE` or `KEY`, as `--env` takes it. */
  env?: string[];
  nodeEnv?: string;
  engine?: EngineChoice;
  /** Each `EXT=LOADER[!LOADER]`. */
  moduleBind?: string[];
  /** The `id` of one of the candidates. */
  candidate?: string;
  nodePath?: string;
}

/** One way to load one project. Equal projects share a worker, so it holds plain data only. */
export interface Project {
  /** The worker's working folder. */
  root: string;
  config?: { kind: 'file' | 'react-scripts' | 'vue-cli'; path: string };
  /** Configs that a script lays over the first with `--merge`. */
  mergeWith?: string[];
  /** What the script runs, which a config function can see in its `env`. */
  command?: 'serve' | 'watch';
  /** The script's arguments as written, for a config that reads `process.argv`. */
  args?: string[];
  /** The parts of the script that we do not apply. */
  ignoredFlags?: string[];
  configName?: string;
  mode?: string;
  env: string[];
  nodeEnv?: string;
  /** Environment variables that the project's script sets. */
  variables: Record<string, string>;
  engine: EngineChoice;
  moduleBind: string[];
  nodePath?: string;
}

/** A config that the user can switch to. */
export interface Candidate {
  /** Stable from run to run, so that a choice can be remembered. */
  id: string;
  label: string;
  /** Where it was found: `npm run build`. */
  detail: string;
}

export interface Discovery {
  project: Project;
  candidates: Candidate[];
  /** The `id` of the candidate that `project` was made from. */
  chosen?: string;
}

/** How the project was in fact loaded. Every view shows it. */
export interface Setup {
  root: string;
  /** The config's file; absent when the engine's defaults were used. */
  config?: string;
  /** Of an array of configs: the one in use, and all of them. An unnamed one goes by its index. */
  configName?: string;
  configNames?: string[];
  mode: string;
  env: string[];
  nodeEnv?: string;
  node?: NodeInfo;
}

export interface NodeInfo {
  path: string;
  version: string;
  source: 'setting' | 'PATH' | 'login shell' | 'editor' | 'command line';
}
