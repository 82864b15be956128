// How a worker sends the record of a whole build: one entry for each module, as soon as it is built.
import type { Importer } from './build-report';
import type { Content } from './content';
import type { Evidence, SettingsLookups } from './evidence';
import type { Loader, RuleVerdict, Step, Trace } from './trace';

/** Stands for the module's own path in the rule verdicts that modules share. No path has a NUL. */
export const OWN_PATH = '\0';

/** The parts that many modules have in common. Each is sent once, and is then named by its index. */
export interface SharedParts {
  loaders: Loader[][];
  rules: RuleVerdict[][];
  evidence: Evidence[];
  settings: SettingsLookups[];
}

export interface RecordedModule extends Pick<
  Trace,
  'rawRequest' | 'resource' | 'moduleType' | 'moduleTypeReason' | 'sourceMaps' | 'source'
> {
  id: number;
  /** What the bundler gives as the issuer of this module's requests. */
  name: string;
  layer?: string;
  /** The path that the rules were tried on, and that `OWN_PATH` stands for. */
  testedPath: string;
  loaders: number;
  rules: number;
  evidence: number;
  steps: (Omit<Step, 'settings'> & { settings?: number })[];
  /**
   * `unchanged` if the result equals the last step's output, or the source where there is no step.
   * Absent if the loaders failed.
   */
  result?: Trace['result'] | 'unchanged';
}

/** A file that the build would write. Only a style sheet has its text here. */
export interface RecordedAsset {
  name: string;
  /** The file that it was made from, where the bundler says. */
  from?: string;
  text?: string;
  /** The folder that it would be written to. */
  folder?: string;
  /**
   * Present only if the job asked for it, or for a script in a project that names its target
   * browsers.
   */
  content?: Content;
}

export const isScriptName = (name: string): boolean => /\.[cm]?js([?#]|$)/.test(name);

export type RecordEvent =
  /** `shared` has the parts that are new since the last event. */
  | { type: 'modules'; modules: RecordedModule[]; shared: SharedParts }
  /** `unlisted` are the modules that the bundler's graph lacks, such as those that a loader has executed. */
  | {
      type: 'record-end';
      assets: RecordedAsset[];
      unlisted: { id: number; importers: Importer[] }[];
    };

export const noSharedParts = (): SharedParts => ({
  loaders: [],
  rules: [],
  evidence: [],
  settings: [],
});
