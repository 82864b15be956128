// Gives a worker's trace its facts and its findings.
import { baseName } from '../../model/format';
import { allTraces, blockOf, type Trace } from '../../model/trace';
import { withFilesAs } from '../../source/files';
import type { TraceRun } from '../workers/trace-assembly';
import { ProjectDisk } from './disk';
import { addSharedFacts } from './facts';
import { linkageOf } from './facts/linkage';
import { completeSettings } from './facts/read-settings';
import { checksFor, diagnose, isDropped } from './index';

export function examine(
  run: TraceRun,
  disk = new ProjectDisk(run.root, run.overlays, run.resolve, run.refusal),
): Trace {
  const { trace } = run;
  gatherFacts(trace, disk);
  withFilesAs(disk.overlays, () => {
    for (const step of allTraces(trace).flatMap(({ steps }) => steps)) {
      step.settings &&= completeSettings(step.settings);
    }
  });
  trace.linkage = linkageWithIssuer(trace, disk);
  allTraces(trace).reverse().forEach(inheritFailure);
  // No finding may blame the project for what we have caused.
  if (trace.error?.kind === 'internal' || trace.error?.code === 'held-back-file') return trace;
  const diagnosed = diagnose(trace);
  // The inspection's bundle of one module always contains it, but the real bundle drops it.
  return isDropped(diagnosed) && diagnosed.shipped ? { ...diagnosed, shipped: [] } : diagnosed;
}

/** Adds to a tree of traces what the disk can tell without running anything. */
export function gatherFacts(trace: Trace, disk: ProjectDisk, root = trace, parent?: Trace): void {
  addSharedFacts(trace, parent, disk);
  for (const check of checksFor(root)) {
    if (check.gather) Object.assign((trace.evidence ??= {}), check.gather(trace, disk, root));
  }
  for (const child of trace.children) gatherFacts(child, disk, root, trace);
}

export function linkageWithIssuer(trace: Trace, disk: ProjectDisk): Trace['linkage'] {
  const { issuer, rawRequest, result } = trace;
  return issuer === undefined || !result
    ? undefined
    : linkageOf(trace, disk.asksIn(issuer).get(rawRequest), disk);
}

/** Whether a check needs the module's code in the bundle, and the trace lacks that. */
export function lacksBundledCode(trace: Trace): boolean {
  return !trace.bundled && checksFor(trace).some((it) => it.needsBundledCode?.(trace));
}

/** The traces whose error already says in which file or block it happened. */
const placedFailures = new WeakSet<Trace>();

/**
 * Passes a nested request's error up to its parent. If a loader failed because of that request, the
 * nested error replaces the loader's own.
 */
function inheritFailure(trace: Trace): void {
  const isAwaited = ({ via }: Trace) =>
    via === 'pitch' || via === 'importModule' || via === 'loadModule' || via === 'request';
  const waitedInVain = (child: Trace) =>
    trace.error?.kind === 'loader' && isAwaited(child) && !trace.steps.some((it) => it.skipped);
  const failed = trace.children.find(
    (child) => child.error && (!trace.error || waitedInVain(child)),
  );
  if (!failed?.error) return;
  const place = placeOf(failed, trace);
  if (place !== '' || placedFailures.has(failed)) placedFailures.add(trace);
  trace.error = { ...failed.error, kind: 'nested', message: place + failed.error.message };
}

function placeOf(failed: Trace, parent: Trace): string {
  const block = failed.via === 'block' ? blockOf(failed) : undefined;
  if (block) return `In its ${block} block: `;
  const isOtherFile = failed.resourcePath !== parent.resourcePath && failed.resourcePath !== '';
  return isOtherFile && !placedFailures.has(failed) ? `In ${baseName(failed.resourcePath)}: ` : '';
}
