import { test } from 'vitest';
import cases from '../host/findings/cases.mjs';
import { expectFoundAndCured } from '../host/findings/live.mjs';
import { digestOf } from '../support/recordings.mjs';
import { warmWebpack } from '../support/warm-webpack.mjs';
import { record } from './recorder.mjs';

/** Runs every other case live, and records it. Two files share the work, so that two cores can. */
export function recordFindings(half) {
  const build = warmWebpack();
  for (const broken of cases.filter((_, index) => index % 2 === half)) {
    test(broken.recording, async () => {
      const { app, trace, cure } = await expectFoundAndCured(build, broken);
      await record(broken.recording, app, { digest: digestOf(broken.files), cure, trace });
    });
  }
}
