import { expect } from 'vitest';
import cases from '../cases/whole-build.mjs';
import { project } from '../support/fixture.mjs';
import { expectBuilt, leavingNoTrace, ownBuild } from '../support/own-build.mjs';
import { sampled } from '../support/sampled.mjs';

sampled(2).each(cases)('$name', async ({ files, inspect, check, fails, uses = 1 }) => {
  const app = project(files);
  const result = await leavingNoTrace(app, () => (check ? app.check() : app.inspect(...inspect)));
  const built = await ownBuild(app);
  expect(result.code, JSON.stringify(result.error)).toBe(built.code);
  if (check) return expect([result.findings, result.errors, built.code]).toEqual([[], [], 0]);
  if (fails) {
    expect(built.failedFiles).toEqual([result.resourcePath]);
    return expect(result.uses.map(({ failed }) => failed)).toEqual([true, undefined]);
  }
  expect([result.uses.length, result.notices]).toEqual([uses, []]);
  expectBuilt(result, built);
});
