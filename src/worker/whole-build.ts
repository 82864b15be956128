import type { Engine } from '../engines/engine';
import type { LoaderObserver } from '../engines/explorer';
import { BuildClock } from '../engines/recorder/build-clock';
import type { BuildSteps } from '../engines/recorder/build-steps';
import { ModuleRecorder } from '../engines/recorder/module-recorder';
import { watchForLeftTimers } from '../engines/recorder/settle';
import { WorkMeter } from '../engines/recorder/work-meter';
import { RuleCoverage } from '../engines/rules/coverage';
import type { Problem } from '../model/build-report';
import type { Job } from '../model/job';
import { progressReporter } from './builder';
import type { Channel } from './channel';
import type { OpenEngines } from './open-engines';
import { visitAll } from './uses/visit-all';

interface WholeBuild {
  engines: OpenEngines;
  engine: Engine;
  steps: BuildSteps;
  channel: Channel;
}

/** Builds every module of a config in memory. Sends the result, and for a check the record of each module. */
export async function buildInMemory(
  { engines, engine, steps, channel }: WholeBuild,
  job: Job,
): Promise<void> {
  const { part, command } = job;
  const configs = await engines.configs();
  const report = progressReporter(channel);
  // The steps tell the parent which loader is at work.
  const clock = new BuildClock(() => undefined, new WorkMeter(true));
  const coverage = new RuleCoverage(engine.rules());
  const recorder =
    job.command === 'check' ? new ModuleRecorder(steps, channel.send, job.keepsAssets) : undefined;
  const observer: LoaderObserver = {
    recorder,
    observe(context, readCallback, key) {
      // The clock comes first, so that it is closest to the loader and does not time the recording.
      clock.observe(context, readCallback);
      steps.observe(context, readCallback, this.recorder && key);
    },
    onRulesTried(subject) {
      coverage.add(subject);
      recorder?.noteSubject(subject);
    },
  };
  const awaitLoaderTimers = watchForLeftTimers();
  const built = await (configs.explore
    ? visitAll(await engines.explore(engine, observer), report)
    : engine.check(observer, report, command === 'check'));
  // The real build's process would live on until then, and fail with a late throw.
  await awaitLoaderTimers();
  const unrecorded = (await recorder?.end(built.modules)) ?? [];
  const result = {
    ...built,
    errors: built.errors.map(withRequest),
    warnings: built.warnings.map(withRequest),
    notLookedAt: [...(built.notLookedAt ?? []), ...unrecorded],
    ...coverage.resultFor(built.modules),
    loaderTimes: [...built.loaderTimes, ...clock.takeTimes()],
  };
  const opened = await engines.describe(part, engine);
  channel.send({ type: 'built', result, opened, reads: steps.reads });
}

/** A bundler tells only in words which import a problem is about. */
function withRequest(problem: Problem): Problem {
  const [line = ''] = problem.message.split('\n');
  const [, exportName, source] = /export ['"](.+?)['"].* was not found in '(.+?)'/.exec(line) ?? [];
  const request = source ?? /Can't resolve '(.+?)' in '/.exec(line)?.[1];
  return request === undefined ? problem : { ...problem, request, exportName };
}
