import type { InspectJob } from '../../model/job';
import type { Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import type { Dispatcher, RunOptions } from '../workers/dispatcher';
import { firstSite, makePlan, placeSetup } from './plan';

/** Runs or resolves a request in the build that the project has for it. */
export async function inspect(
  dispatcher: Dispatcher,
  discovery: Discovery,
  command: 'inspect' | 'resolve',
  job: InspectJob,
  options: RunOptions = {},
): Promise<Trace> {
  const plan = await makePlan(dispatcher, discovery, options);
  const { build, part } = firstSite(plan);
  const placed = (trace: Trace): Trace => ({
    ...trace,
    setup: placeSetup(trace.setup, build, plan),
    notices: [...plan.notices, ...trace.notices],
  });
  const onUpdate = (trace: Trace) => options.onUpdate?.(placed(trace));
  return placed(
    await dispatcher[command](build.project, { ...job, part }, { ...options, onUpdate }),
  );
}
