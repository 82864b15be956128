import cases from '../host/checks/cases.mjs';
import { expectFoundAndCured, liveCase } from '../host/checks/live.mjs';
import { digestOf, readRecording } from '../support/recordings.mjs';
import { sampled } from '../support/sampled.mjs';
import { warmWebpack } from '../support/warm-webpack.mjs';
import { isRecording, record } from './recorder.mjs';

/** A cure is proved by real builds when it is recorded. With the same tools, only the trace can drift. */
async function traceAgain(broken) {
  const { app, run } = liveCase(broken);
  return { app, trace: await run('inspect'), cure: readRecording(broken.recording).cure };
}

/** Runs every other case live, and records it. Two files share the work, so that two cores can. */
export function recordFindings(half) {
  const build = warmWebpack();
  for (const [index, broken] of cases.filter((_, at) => at % 2 === half).entries()) {
    sampled(3).at(index)(broken.recording, async () => {
      const live = isRecording ? expectFoundAndCured(build, broken) : traceAgain(broken);
      const { app, trace, cure } = await live;
      await record(broken.recording, app, { digest: digestOf(broken.files), cure, trace });
    });
  }
}
