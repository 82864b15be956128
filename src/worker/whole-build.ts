import type { Engine } from '../engines/engine';
import type { LoaderObserver } from '../engines/explorer';
import { BuildClock } from '../engines/recorder/build-clock';
import type { Sketches } from '../engines/recorder/sketches';
import { WorkMeter } from '../engines/recorder/work-meter';
import { RuleCoverage } from '../engines/rules/coverage';
import type { Job } from '../model/job';
import { progressReporter } from './builder';
import type { Channel } from './channel';
import type { OpenEngines } from './open-engines';
import { visitAll } from './uses/visit-all';

interface WholeBuild {
  engines: OpenEngines;
  engine: Engine;
  sketches: Sketches;
  channel: Channel;
}

/** Builds every module of a config in memory, and sends the result with each loader's time and each rule's files. */
export async function buildInMemory(
  { engines, engine, sketches, channel }: WholeBuild,
  { part, command }: Job,
): Promise<void> {
  const configs = await engines.configs();
  const report = progressReporter(channel);
  // The sketches tell the parent which loader is at work.
  const clock = new BuildClock(() => undefined, new WorkMeter(true));
  const coverage = new RuleCoverage(engine.rules());
  const observer: LoaderObserver = {
    observe(context, readCallback) {
      // The clock comes first, so that it is closest to the loader and does not time the sketch.
      clock.observe(context, readCallback);
      sketches.observe(context, readCallback);
    },
    onRulesTried: (subject) => coverage.add(subject),
  };
  const built = await (configs.explore
    ? visitAll(await engines.explore(engine, observer), report)
    : engine.check(observer, report, command === 'check'));
  const result = {
    ...built,
    ...coverage.resultFor(built.modules),
    loaderTimes: [...built.loaderTimes, ...clock.takeTimes()],
  };
  sketches.end();
  const opened = await engines.describe(part, engine);
  channel.send({ type: 'built', result, opened, reads: sketches.reads });
}
