import type { Problem } from '../../model/build-report';
import type { SourceLocation } from '../../model/failure';
import type { Finding, FindingCode } from '../../model/finding';
import { describeOrigin, inRunOrder } from '../../model/format';
import type { Advice, Suggestion } from '../../model/suggestion';
import type { Loader, Step, Trace } from '../../model/trace';
import type { ProjectDisk } from './disk';

/** A finding as its check writes it. `diagnose` fills in the rest. */
export type FindingDraft = Advice &
  Pick<Finding, 'problem' | 'evidence'> &
  Partial<Pick<Finding, 'severity' | 'stepIndex' | 'loaderIndex' | 'rule' | 'location'>> & {
    /**
     * Which of the build's own errors and warnings the finding explains. By default, the failure of
     * its trace.
     */
    explains?: (problem: Problem) => boolean;
  };

/** One finding, or a list of any number. */
export type FindingDrafts = FindingDraft | FindingDraft[];

/** What can go wrong on a file's way into the bundle. Findings are listed in this order. */
export const STAGES = [
  'config', // The bundler does not accept the config.
  'request', // The file or a loader cannot be found or read.
  'loader-setup', // A loader lacks an option, a plugin or a package.
  'loader-callback', // A loader does not answer as the loader API demands.
  'chain', // The loaders do not fit each other.
  'reach', // A rule or a settings file does not reach the file.
  'imports', // A request that the module makes does not resolve.
  'module', // The chain does not give what the module's type needs.
  'output', // It builds, but something was lost or damaged.
  'shipping', // It builds, and never reaches the page.
  'exports', // The importer asks for what the module does not give.
] as const;

/**
 * What can make another finding a mere symptom. `earlier-error`: a loader reported an error, but
 * still gave the output that made this request.
 */
export type CauseCode = FindingCode | 'earlier-error';

/** What an edit should fix: a finding, or else an error that no finding explains. */
export interface Symptom {
  root: Trace;
  finding?: Finding;
  /** The project's own files. */
  files: () => string[];
}

/** Suggests edits of one kind that may fix a symptom. A trial tells whether one does. */
export type EditMaker = (trace: Trace, symptom: Symptom) => (Suggestion | undefined)[];

/** All that is known of one mistake. `Facts` is what it needs to know beyond a trace. */
export interface Check<Facts extends object = object> {
  code: FindingCode;
  stage: (typeof STAGES)[number];
  /**
   * The finding is left out if one of these is found in its trace, or in a parent trace of the same
   * file. If its own code is listed, it is reported only for the outermost of those traces.
   */
  symptomOf?: CauseCode[];
  /**
   * The cause is the config as a whole, whichever rule it shows in. The finding also explains the
   * build's warnings.
   */
  isConfigWide?: true;
  /**
   * The finding means that no rule matched the file, so under a framework the fix is that
   * framework's way to add one.
   */
  meansNoRule?: true;
  /**
   * The finding tells what fails but not why, so the cause is searched for among the user's
   * settings.
   */
  mayComeOfSetting?: true;
  /** The mistake keeps the whole module out of the bundle. */
  dropsModule?: true;
  /**
   * True if the check needs the module's code as it is in the bundle. That code is then generated,
   * in `bundled`.
   */
  needsBundledCode?(trace: Trace): boolean;
  /**
   * Does the slow part of `gather` ahead of time, while a whole build still runs, and leaves the
   * result in the disk's cache. The trace has only the module's own steps.
   */
  prepare?(trace: Trace, disk: ProjectDisk): void;
  /**
   * Reads facts from the disk. They are kept in the trace's `evidence`, so that `detect` also runs
   * on a recorded trace.
   */
  gather?(trace: Trace, disk: ProjectDisk, root: Trace): Facts;
  /** Looks at one trace of the tree, and at nothing else. */
  detect(trace: Trace, root: Trace, facts: Partial<Facts>): FindingDrafts;
  /** Generic edits, which are tried after the finding's own suggestions. */
  edits?: EditMaker[];
}

export interface LoaderStep {
  step: Step;
  stepIndex: number;
  loader: Loader;
}

export function loaderSteps(trace: Trace): LoaderStep[] {
  return trace.steps.flatMap((step, stepIndex) => {
    const loader = trace.loaders[step.loaderIndex];
    return loader ? [{ step, stepIndex, loader }] : [];
  });
}

export function stepAt(trace: Trace, index: number | undefined): LoaderStep | undefined {
  return loaderSteps(trace).find(({ stepIndex }) => stepIndex === index);
}

/** Makes a `detect` from a function that looks at one call of one loader. */
export function inEachStep(check: (at: LoaderStep, trace: Trace, root: Trace) => FindingDrafts) {
  return (trace: Trace, root: Trace): FindingDraft[] =>
    loaderSteps(trace).flatMap((at) =>
      [check(at, trace, root)].flat().map((draft) => ({ stepIndex: at.stepIndex, ...draft })),
    );
}

export function withOrigin(loader: Loader): string {
  return `${loader.name} (${describeOrigin(loader)})`;
}

export function describeChain({ loaders }: Trace): string {
  return `The loaders run in this order: ${inRunOrder(loaders.map(withOrigin))}`;
}

export function describeCallSite(site: SourceLocation | undefined): string {
  return site ? `${site.file}:${site.line ?? 1}:${site.column ?? 1}` : 'an unknown place';
}

export function firstLine(text: string): string {
  const line =
    text
      .split('\n')
      .find((it) => it.trim() !== '')
      ?.trim() ?? '';
  return line.length > 120 ? `${line.slice(0, 120)}…` : line;
}

/** The request in Node's "Cannot find module" error. */
export function unfoundModuleIn(message: string): string | undefined {
  return /Cannot find (?:module|package) ['"]([^'"]+)/.exec(message)?.[1];
}

/** The bundler could not read what the chain gave it. */
export function failedToParse({ error, loaders }: Trace): boolean {
  return error?.kind === 'parse' || (error?.kind === 'loader' && loaders.length === 0);
}

/** The config or one of its plugins failed before any file was built. */
export function hasNotStarted({ error, resourcePath }: Trace): boolean {
  return (error?.kind === 'config' || error?.kind === 'plugin') && resourcePath === '';
}
