import { test } from 'vitest';
import { repository } from './project.mjs';
import { isInSample, offsetFor, wantsEveryCase } from './sample-offset.mjs';

export const runsEveryCase = wantsEveryCase(process.env);
const offset = offsetFor(repository, process.env);

/**
 * In place of `test` or `describe`, for a list of slow cases of one kind. It runs every `step`th,
 * from a start that changes with the commit, and reports the others as skipped. All of them would
 * not fit in CI's time. Do not nest it: both lists would move in step, and some pairs never run.
 */
export function sampled(step, define = test) {
  const at = (index) => (isInSample(index, step, offset) || runsEveryCase ? define : define.skip);
  return {
    at,
    each:
      (cases) =>
      (...definition) =>
        cases.forEach((it, index) => at(index).each([it])(...definition)),
  };
}
