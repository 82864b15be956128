import type { BuildResult, FileRead, Progress } from './build-report';
import type { Failure, RefusedSetting } from './failure';
import type { Job, Overlays } from './job';
import type { OpenTap } from './open-tap';
import type { Project, Setup } from './project';
import type { RecordEvent } from './record';
import type { ListedRule } from './rules-report';
import type { Mention, MentionQuery, SearchResult } from './search';
import type { EngineInfo, Step, Trace, WrittenRule } from './trace';

/** What every Node process of a session reads as it starts. */
export interface SessionSettings {
  /**
   * The socket or pipe to the parent. Messages travel on it as lines of JSON, since loaders print to
   * stdout, and a grandchild inherits no other descriptor.
   */
  address: string;
  /** A connection counts only if its `Greeting` has this. */
  secret: string;
  project: Project;
  /** Present for a build, which has the real disk and takes no other order. */
  build?: { part?: string };
  /** More orders may follow after edits, so what is read from disk must be reported. */
  keepWarm: boolean;
  /** Its first job is a check, so it keeps as much of the project's own set-up as it can. */
  isForCheck?: boolean;
  /** Those of the first job. They are shown from the very start, since the config may be one. */
  overlays?: Overlays;
  /** Where compiled code is kept. A worker for the debugger has none. */
  codeCache?: string;
  /** For a bundler that writes in native code, and only inside the project. It goes with the session. */
  scratchFolder?: string;
  /** What each Node process must be started with. */
  nodeOptions: string[];
  /** Present until a spare worker is given its first job. */
  spare?: Preloads;
}

/** What a worker has loaded since its bundler was called: the bundler's parts, loaders and compilers. */
export interface Preloads {
  /** The main script of its process. */
  program: string;
  /** Installed files only, in the order of their loading. */
  files: string[];
}

/** A connection's first line. */
export interface Greeting {
  secret: string;
  carries: 'events' | 'orders';
}

/** A job, or the answer to a worker's question within one. */
export type Order = Job | { command: 'mentions'; mentions: Mention[] };

/** What a config's `resolve` says of the requests that it can complete. */
export interface ResolveSettings {
  aliases: [name: string, target: string][];
  /** Missing where the bundler's defaults count. */
  extensions?: string[];
  modules?: string[];
}

/** What a worker says of a config when it first uses it. */
export interface Opened {
  engine: EngineInfo;
  setup: Setup;
  notices: string[];
  rules: WrittenRule[];
  /** Where those rules may be written. */
  configFiles: string[];
  /** The classes of the config's plugins. */
  plugins: string[];
  resolve?: ResolveSettings;
  /** The bundler keeps what it has built for the next build. */
  hasLastingCache: boolean;
  /** Forms of webpack 4 that the bundler does not understand, and does not refuse either. */
  ignored?: RefusedSetting[];
  /** The command may call webpack again after this. */
  mayCallAgain?: boolean;
}

/** A config as the project's code has made it, before the bundler or a plugin changes it. */
export interface EvaluatedConfig {
  /** As a job's `part` takes it. */
  name: string;
  /** A JSON copy. Each plugin is its class and its options, and `module.rules` lists nested rules too. */
  settings: Record<string, unknown>;
}

/** Traces are numbered within a job, and the outermost is 0. */
export type TraceEvent =
  | { type: 'nest'; id: number; parent: number; order: number; fields: Partial<Trace> }
  | { type: 'update'; id: number; fields: Partial<Trace> }
  | { type: 'step'; id: number; index: number; step: Step }
  /** A timer that this step left behind is running, or has ended. */
  | { type: 'timer'; id: number; index: number; active: boolean };

/** A build reports only which calls are open, which is enough to blame one that never ends. */
export type BuildEvent =
  | { type: 'call'; id: number; loader: string; resource: string }
  | { type: 'return'; id: number }
  | { type: 'progress'; progress: Progress }
  | RecordEvent
  | { type: 'built'; result: BuildResult; opened: Opened; reads?: FileRead[] };

export interface DiskRead {
  path: string;
  /** `probe` asked only whether the path exists. */
  how: 'read' | 'probe';
  stamp: string;
  /** Code or configuration, which nothing short of a new process reads again. */
  pinned: boolean;
}

/** The changes that the disk would have seen so far. A folder stands for all that is in it. */
export interface HeldBack {
  written: string[];
  deleted: string[];
  /** After a failure: each written file and folder that the real disk lacks, up to a limit. */
  missingOnDisk?: string[];
}

export type WorkerEvent =
  | TraceEvent
  | BuildEvent
  | { type: 'ready' }
  | { type: 'who-mentions'; query: MentionQuery }
  | { type: 'rules'; rules: ListedRule[] }
  | { type: 'evaluated'; configs: EvaluatedConfig[] }
  | { type: 'found'; result: SearchResult }
  /** The job has failed, and something has since been done that it may have needed. */
  | { type: 'try-again' }
  | ({ type: 'opened' } & Opened)
  | ({ type: 'held-back' } & HeldBack)
  /** The process that carries out orders is about to end by its own choice. */
  | { type: 'exit'; code: number }
  /** Work goes on outside any recorded loader. */
  | { type: 'heartbeat' }
  /** The plugin whose function runs from now on, if it is known. */
  | { type: 'tap'; tap?: OpenTap }
  /** Is sent several times a second, and is no sign of progress. `idleMs` have passed with nothing at work. */
  | { type: 'pulse'; tap?: OpenTap; idleMs: number }
  | { type: 'child-process'; pid: number; alive: boolean }
  | { type: 'debugger'; url: string }
  | ({ type: 'loaded' } & Preloads)
  /** Another process must do the job: one with these flags, or else one that is no spare. */
  | { type: 'restart'; nodeOptions?: string[] }
  | { type: 'done'; failure?: Failure; reusable: boolean; reads: DiskRead[] };
