import { test } from 'vitest';

/** Set by `npm run test:all`, and while recordings are written. */
export const runsEveryCase = Boolean(
  process.env.LOADER_CHAIN_EVERY_CASE ?? process.env.LOADER_CHAIN_RECORD,
);

/**
 * In place of `test` or `describe`, for a list of slow cases of one kind. It runs the first and every
 * `step`th after it, and reports the others as skipped. All of them would not fit in CI's time.
 */
export function sampled(step, define = test) {
  const at = (index) => (runsEveryCase || index % step === 0 ? define : define.skip);
  return {
    at,
    each:
      (cases) =>
      (...definition) =>
        cases.forEach((it, index) => at(index).each([it])(...definition)),
  };
}
