import { sizeOf, type Content } from './content';
import { formatSize, formatSizeChange } from './format';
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
 * A trace's steps in run order. What a pitch hands on is the same file going through the remaining
 * loaders, so those steps are listed right after that pitch.
 */
export function pipelineOf(trace: Trace, tracePath: number[] = []): PipelineStep[] {
  const handedOn = handedOnBy(trace);
  const lastPitch = trace.steps.findLastIndex(({ phase }) => phase === 'pitch');
  return trace.steps.flatMap((step, stepIndex) => {
    const loader = trace.loaders[step.loaderIndex];
    if (!loader) return [];
    const own = { trace, tracePath, stepIndex, step, loader, input: inputOf(trace, stepIndex) };
    if (stepIndex !== lastPitch || !handedOn) return [own];
    return [own, ...pipelineOf(handedOn, [...tracePath, trace.children.indexOf(handedOn)])];
  });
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
