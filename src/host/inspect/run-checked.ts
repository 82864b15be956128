import type { InspectJob } from '../../model/job';
import type { Project } from '../../model/project';
import type { Trace } from '../../model/trace';
import type { ProjectDisk } from '../checks/disk';
import { examine, lacksBundledCode } from '../checks/examine';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';

/** Runs one request exactly as the job gives it, and then runs every check on its trace. */
export async function runChecked(
  dispatcher: Dispatcher,
  project: Project,
  job: InspectJob,
  options: RunOptions & { disk?: ProjectDisk },
): Promise<Trace> {
  const run = await dispatcher.inspect(project, job, options);
  const hasTried = job.bundle === true || job.bundle === 'if-it-can';
  if (hasTried || job.debug || !lacksBundledCode(run.trace)) return examine(run, options.disk);
  const quiet = { ...options, onUpdate: undefined };
  return runChecked(dispatcher, project, { ...job, bundle: 'if-it-can' }, quiet);
}
