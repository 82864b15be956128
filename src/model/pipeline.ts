import { sizeOf, type Content } from './content';
import { formatSize, formatSizeChange } from './format';
import { knownLoader } from './loaders';
import { inputOf, type Loader, type Step, type Trace } from './trace';

/** One loader call as the views list it. */
export interface PipelineStep {
  /** The trace that the call belongs to, and the child indexes that lead to that trace. */
  trace: Trace;
  tracePath: number[];
  stepIndex: number;
  step: Step;
  loader: Loader;
  input?: Content;
}

/**
 * A trace's steps in the order in which the content flows. A pitching loader such as style-loader
 * requests the same file with the remaining loaders, so the steps of that request come before the
 * stub that the pitch returns.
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

/** The compiler behind a loader, if the loader's step can be split into that compiler's plugins. */
export function compilerOf({ name }: Loader): 'Babel' | 'PostCSS' | undefined {
  const { compiler } = knownLoader(name);
  return compiler === 'Babel' || compiler === 'PostCSS' ? compiler : undefined;
}

/** The request that a pitching loader made for the same file with the remaining loaders. */
export function handedOnBy(trace: Trace): Trace | undefined {
  return trace.children.find(({ via }) => via === 'pitch');
}

export function traceAt(root: Trace, tracePath: number[]): Trace | undefined {
  return tracePath.reduce<Trace | undefined>((trace, index) => trace?.children[index], root);
}

export function skippedNames({ trace, step }: PipelineStep): string[] {
  return (step.skipped ?? []).map((index) => trace.loaders[index]?.name ?? '');
}

/** The size of a step's output, shown as a change if the step had an input. */
export function describeSize({ step: { output }, input }: PipelineStep): string | undefined {
  if (!output) return undefined;
  return input ? formatSizeChange(sizeOf(input), sizeOf(output)) : formatSize(sizeOf(output));
}

/**
 * The name for the changes that a compiler makes without any plugin, in a step that is split into
 * plugins.
 */
export const PRINTING = 'parse and print';
