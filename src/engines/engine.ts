import type { BuildResult, Progress } from '../model/build-report';
import type { InspectJob } from '../model/job';
import type { Project, Setup } from '../model/project';
import type { SearchResult, UseQuery } from '../model/search';
import type { EngineInfo } from '../model/trace';
import type { Explorer, LoaderObserver, Reached } from './explorer';
import type { BuildClock } from './recorder/build-clock';
import type { ChainRecord } from './recorder/chain-record';
import type { Rule } from './rules/rule';

/** A webpack config as the user wrote it: nothing in it has been checked yet. */
export type Config = Record<string, unknown>;

export interface LoadedProject {
  project: Project;
  /** The config that inspections use, with the mode and `extends` applied. */
  config: Config;
  /** Its place in the array, if it is one of several. */
  index: number;
  /** What a build builds: the whole array, unless one of it was chosen by name. */
  buildConfig: Config | Config[];
  setup: Setup;
}

/**
 * Turns requests into chains and bundles. One engine serves many jobs, one at a time. What goes
 * wrong with a request is written to its record; a `FailureError` is for an unusable config.
 */
export interface Engine {
  readonly info: EngineInfo;
  /** Parts of the config that this engine passes over. */
  readonly notices?: string[];
  /** It is set up as the project's build is, and cannot inspect a module. */
  readonly checksOnly?: boolean;
  /** Gets ready for an inspection. The first call counts as loading the config. */
  prepare(): void;
  /** The rules that the bundler really has, its defaults first. */
  rules(): Rule[];
  explore(observer: LoaderObserver): Promise<Explorer>;
  /** For a bundler that cannot be asked a module at a time. It takes the place of the search. */
  findUses?(query: UseQuery, job: InspectJob): Promise<SearchResult>;
  /** `use` comes from one of this engine's explorers, and takes the place of the job's request. */
  resolve(job: InspectJob, record: ChainRecord, use?: Reached): Promise<void>;
  inspect(job: InspectJob, record: ChainRecord, use?: Reached): Promise<void>;
  /** Calls, once, the plugins' hooks that inspections skip, since they may write files. */
  wakePlugins?(): Promise<void>;
  /** Builds every module in memory. It must be the engine's first job. */
  check(
    observer: LoaderObserver,
    report: (progress: Progress) => void,
    minimizes: boolean,
  ): Promise<BuildResult>;
  /** Builds every module unobserved. Gives the function that then writes the files, for another config to read. */
  buildForSiblings?(): Promise<() => Promise<void>>;
  build(clock: BuildClock, report: (progress: Progress) => void): Promise<BuildResult>;
}

/** An array can carry options of its own, such as `parallelism`, and they are kept. */
export function mapConfigs(
  given: Config | Config[],
  change: (config: Config, index: number) => Config,
): Config | Config[] {
  return Array.isArray(given) ? Object.assign([], given, given.map(change)) : change(given, 0);
}
