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
  /** Present for a real build, which writes to the real disk and takes no other job. */
  build?: { part?: string };
  /**
   * The worker may get more jobs after files have been edited, so it must report what it reads from
   * disk.
   */
  keepWarm: boolean;
  /**
   * The worker's first job is a check, so it changes the project's own set-up as little as it can.
   */
  isForCheck?: boolean;
  /**
   * The overlays of the first job. They apply from the very start, since the config may be among
   * them.
   */
  overlays?: Overlays;
  /** Where compiled code is kept. A worker for the debugger has none. */
  codeCache?: string;
  /**
   * A folder inside the project, for a bundler that writes from native code and nowhere else. It is
   * removed when the session ends.
   */
  scratchFolder?: string;
  /** What each Node process must be started with. */
  nodeOptions: string[];
  /** Present until a spare worker is given its first job. */
  spare?: Preloads;
}

/**
 * The files that a worker has loaded since its bundler was called: the bundler's parts, loaders and
 * compilers. A spare worker loads them ahead of time.
 */
export interface Preloads {
  /** The main script of the worker's process. */
  program: string;
  /** Installed files only, in the order of their loading. */
  files: string[];
}

/** A connection's first line. */
export interface Greeting {
  secret: string;
  carries: 'events' | 'orders';
}

/**
 * A message from the parent to a worker: a job, or the answer to a question that the worker asked
 * during a job.
 */
export type Order = Job | { command: 'mentions'; mentions: Mention[] };

/** The parts of a config's `resolve` that decide which requests can be resolved. */
export interface ResolveSettings {
  aliases: [name: string, target: string][];
  /** Absent if the bundler's defaults apply. */
  extensions?: string[];
  modules?: string[];
}

/** What a worker reports about a config when it first loads it. */
export interface Opened {
  engine: EngineInfo;
  setup: Setup;
  notices: string[];
  rules: WrittenRule[];
  /** The files in which those rules may be written. */
  configFiles: string[];
  /** The classes of the config's plugins. */
  plugins: string[];
  resolve?: ResolveSettings;
  /** The config has a persistent cache, which keeps built modules for the next build. */
  hasLastingCache: boolean;
  /** Settings in webpack 4's form that the bundler silently ignores. */
  ignored?: RefusedSetting[];
  /** The command may call webpack again after this. */
  mayCallAgain?: boolean;
}

/** A config as the project's code has made it, before the bundler or a plugin changes it. */
export interface EvaluatedConfig {
  /** The config's name or index, as a job's `part` takes it. */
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

/**
 * A build reports only which loader calls are running, which is enough to name one that never ends.
 */
export type BuildEvent =
  | { type: 'call'; id: number; loader: string; resource: string }
  | { type: 'return'; id: number }
  | { type: 'progress'; progress: Progress }
  | RecordEvent
  | { type: 'built'; result: BuildResult; opened: Opened; reads?: FileRead[] };

export interface DiskRead {
  path: string;
  /** `probe` means that the code asked only whether the path exists. */
  how: 'read' | 'probe';
  stamp: string;
  /** The file is code or configuration, so only a new process would read it again. */
  pinned: boolean;
}

/**
 * The writes and deletions that were kept from the real disk so far. A folder stands for all that
 * is in it.
 */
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
  /**
   * The job failed, but files that it may have needed have since been written, so it is worth
   * repeating.
   */
  | { type: 'try-again' }
  | ({ type: 'opened' } & Opened)
  | ({ type: 'held-back' } & HeldBack)
  /** The worker's process is about to exit by itself. */
  | { type: 'exit'; code: number }
  /** The worker is making progress outside any recorded loader. */
  | { type: 'heartbeat' }
  /** The plugin whose function runs from now on, if it is known. */
  | { type: 'tap'; tap?: OpenTap }
  /**
   * Sent several times a second, so it is no sign of progress. The process has been idle for
   * `idleMs`.
   */
  | { type: 'pulse'; tap?: OpenTap; idleMs: number }
  | { type: 'child-process'; pid: number; alive: boolean }
  | { type: 'debugger'; url: string }
  | ({ type: 'loaded' } & Preloads)
  /**
   * Another process must do the job: one with these Node options, or else one that was not started
   * as a spare.
   */
  | { type: 'restart'; nodeOptions?: string[] }
  | { type: 'done'; failure?: Failure; reusable: boolean; reads: DiskRead[] };
