import path from 'node:path';
import { expect, onTestFinished } from 'vitest';
import cases from '../cases/history.mjs';
import { buildOf } from '../mutants/behaviour.mjs';
import { setUp } from '../mutants/mutants.mjs';
import { commit } from '../support/git.mjs';
import { leavingNoTrace } from '../support/own-build.mjs';
import { sampled } from '../support/sampled.mjs';

sampled(2).each(cases)('$name', async ({ edits, committed, modules = [], assets, cause, fix }) => {
  const app = setUp('computed');
  onTestFinished(app.remove);
  commit(app);
  for (const [file, from, to] of edits) {
    expect(app.read(file)).toContain(from);
    app.write({ [file]: app.read(file).replace(from, () => to) });
  }
  if (committed) commit(app, 'Tidy up');

  // The folder has git's index in it too.
  const report = await leavingNoTrace(app, () => app.diff(...(committed ? ['HEAD~1'] : [])));
  expect(
    report.modules.map(({ file }) => path.relative(app.root, file)),
    JSON.stringify(report),
  ).toEqual(modules);
  expect(report.assets.map(({ name }) => name)).toEqual(
    assets ? expect.arrayContaining([expect.stringMatching(assets)]) : [],
  );
  expect(report.assets.filter(({ change }) => change === 'content')).toEqual([]);
  expect(report.code).toBe(cause ? 1 : 0);
  const lineOf = ({ file, line }) => app.read(path.relative(app.root, file)).split('\n')[line - 1];
  expect(report.causes.map(lineOf)).toEqual(cause ? [expect.stringContaining(cause)] : []);
  expect(report.causes[0]?.commit?.subject).toBe(committed ? 'Tidy up' : undefined);
  if (!fix) return;

  expect(await app.check('--fix')).toMatchObject({ code: 0, applied: [{}] });
  expect(app.read('webpack.config.js')).toContain("stats: 'minimal'");
  expect(await buildOf(app)).toMatchObject({ fails: false });
});
