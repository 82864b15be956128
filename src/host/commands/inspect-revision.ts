import { joinOverlays, type InspectJob } from '../../model/job';
import type { Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import { withFilesAs } from '../../source/files';
import { hunksAround } from '../fix/history/as-cause';
import { withoutHunks } from '../fix/history/hunks';
import { inspect, type InspectOptions } from '../inspect/inspect';
import { findRevision } from '../project/git';
import type { Dispatcher } from '../workers/dispatcher';

/**
 * Inspects today's file again, with the set-up of a git revision. `trace` is its trace with today's
 * set-up.
 */
export function inspectAtRevision(
  dispatcher: Dispatcher,
  find: () => Discovery,
  { job, trace }: { job: InspectJob; trace: Trace },
  name: string,
  options: InspectOptions,
): Promise<Trace> {
  const revision = findRevision(trace.setup?.root ?? job.context, name);
  const files = withoutHunks(hunksAround(trace, revision, job.overlays));
  const discovery = withFilesAs(joinOverlays(job.overlays, files), find);
  return dispatcher.aside(files, (old) =>
    inspect(old, discovery, 'inspect', job, { ...options, like: trace.uses?.[0] }),
  );
}
