import type { BuildResult, Progress } from './build-report';
import type { Failure } from './failure';
import type { Job } from './job';
import type { Project, Setup } from './project';
import type { EngineInfo, Step, Trace, WrittenRule } from './trace';

/**
 * Messages travel as lines of JSON on two descriptors of their own, since loaders print to stdout
 * and some libraries act differently when `process.send` exists.
 */
export const ORDERS_FD = 3;
export const EVENTS_FD = 4;

export interface Order {
  project: Project;
  job: Job;
  /** More orders may follow, so the worker must report what it reads from disk. */
  keepWarm: boolean;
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
  | { type: 'built'; result: BuildResult };

export interface DiskRead {
  path: string;
  /** `probe` asked only whether the path exists. */
  how: 'read' | 'probe';
  stamp: string;
  /** Code or configuration, which nothing short of a new process reads again. */
  pinned: boolean;
}

export type WorkerEvent =
  | TraceEvent
  | BuildEvent
  | { type: 'ready' }
  | { type: 'opened'; engine: EngineInfo; setup: Setup; notices: string[]; rules: WrittenRule[] }
  /** Work goes on outside any recorded loader. */
  | { type: 'heartbeat' }
  | { type: 'child-process'; pid: number; alive: boolean }
  | { type: 'debugger'; url: string }
  | { type: 'restart'; nodeFlags: string[] }
  | { type: 'done'; failure?: Failure; reusable: boolean; reads: DiskRead[] };
