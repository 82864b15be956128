import fs from 'node:fs';
import { expect } from 'vitest';
import { project } from '../../support/fixture.mjs';
import { webpackCli } from '../../support/oracle.mjs';
import { runNode } from '../../support/project.mjs';

const config =
  "module.exports = { mode: 'none', target: 'node', optimization: { sideEffects: false } };";

/** The engine's bundle prints what webpack's prints. Gives the engine's report. */
export async function expectSameOutput(files) {
  const app = project({ 'webpack.config.js': config, ...files });
  const built = await webpackCli(app.root);
  expect(built.code, built.stdout + built.stderr).toBe(0);
  const expected = await runNode(['dist/main.js'], { cwd: app.root });
  expect(expected).toEqual({ code: 0, stdout: expect.stringMatching(/\S/), stderr: '' });

  fs.rmSync(app.path('dist'), { recursive: true });
  const report = await app.build('--engine', 'builtin');
  expect(report.errors).toEqual([]);
  expect(await runNode(['dist/main.js'], { cwd: app.root })).toEqual(expected);
  return report;
}
