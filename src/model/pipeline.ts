import { sizeOf, type Content } from './content';
import { formatSize, formatSizeChange } from './format';
import { knownLoader } from './loaders';
import { inputOf, type Loader, type Step, type Trace } from './trace';

/** One loader call as the views list it. */
export interface PipelineStep {
  /** The trace that it belongs to, and the child indexes that lead there. */
  trace: Trace;
  tracePath: number[];
  stepIndex: number;
  step: Step;
  loader: Loader;
  input?: Content;
}

/**
 * A trace's steps in the order in which the content flows. What a pitch hands on is the same file going
 * through the remaining loaders, so those steps come before the stub that the pitch answers with.
 */
export function pipelineOf(trace: Trace, tracePath: number[] = []): PipelineStep[] {
  const handedOn = handedOnBy(trace);
  const own = trace.steps.flatMap((step, stepIndex) => {
    const loader = trace.loaders[step.loaderIndex];
    return loader
      ? { trace, tracePath, stepIndex, step, loader, input: inputOf(trace, stepIndex) }
      : [];
  });
  return [
    ...(handedOn ? pipelineOf(handedOn, [...tracePath, trace.children.indexOf(handedOn)]) : []),
    ...own.sort((a, b) => b.step.loaderIndex - a.step.loaderIndex),
  ];
}

/** The compiler behind a loader, if its step can be opened into that compiler's plugins. */
export function compilerOf({ name }: Loader): 'Babel' | 'PostCSS' | undefined {
  const { compiler } = knownLoader(name);
  return compiler === 'Babel' || compiler === 'PostCSS' ? compiler : undefined;
}

export function handedOnBy(trace: Trace): Trace | undefined {
  return trace.children.find(({ via }) => via === 'pitch');
}

export function traceAt(root: Trace, tracePath: number[]): Trace | undefined {
  return tracePath.reduce<Trace | undefined>((trace, index) => trace?.children[index], root);
}

export function skippedNames({ trace, step }: PipelineStep): string[] {
  return (step.skipped ?? []).map((index) => trace.loaders[index]?.name ?? '');
}

/** The size of a step's output, as a change where it had an input. */
export function describeSize({ step: { output }, input }: PipelineStep): string | undefined {
  if (!output) return undefined;
  return input ? formatSizeChange(sizeOf(input), sizeOf(output)) : formatSize(sizeOf(output));
}

/** The part of an opened step that is its compiler's doing, with no plugin at all. */
export const PRINTING = 'parse and print';
