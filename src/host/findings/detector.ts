import type { SourceLocation } from '../../model/failure';
import type { Finding, FindingCode } from '../../model/finding';
import { describeOrigin } from '../../model/format';
import type { Repair } from '../../model/repair';
import type { Loader, Step, Trace } from '../../model/trace';

export type Draft = Pick<Finding, 'problem' | 'fix' | 'evidence'> &
  Partial<Pick<Finding, 'severity' | 'stepIndex' | 'loaderIndex' | 'rule' | 'location'>> & {
    /** Ways to make the fix, in the order to try them. */
    repairs?: (Repair | false | undefined)[];
  };

export interface Detector {
  code: FindingCode;
  /** The findings that are mere symptoms of this one, in its trace and in those below it. */
  explains?: FindingCode[];
  /** Looks at one trace of the tree. */
  detect(trace: Trace, root: Trace): Draft[];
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

export function withOrigin(loader: Loader): string {
  return `${loader.name} (${describeOrigin(loader)})`;
}

export function describeSite(site: SourceLocation | undefined): string {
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

/** What Node says that it could not load. */
export function unfoundModuleIn(message: string): string | undefined {
  return /Cannot find (?:module|package) '([^']+)'/.exec(message)?.[1];
}

/** The bundler could not read what the chain gave it. */
export function failedToParse({ error, loaders }: Trace): boolean {
  return error?.kind === 'parse' || (error?.kind === 'loader' && loaders.length === 0);
}
