import { expect } from 'vitest';
import { writeEdit } from '../../src/source/edits/apply.ts';
import { webpackCli } from './oracle.mjs';
import { leavingNoTrace } from './own-build.mjs';

const bundleOf = (app) => app.read('dist/main.js');
const has = (name, pattern) => (app) => expect(app.read(name)).toMatch(pattern);

/** For the troubles that do not fail the build: what shows that the symptom has gone. */
const CURED = {
  'css-modules-default-import': (app) =>
    expect(bundleOf(app)).toMatch(/console\.log\(\S+_0__\.tile\)/),
  'side-effects-drops-css': has('dist/main.css', /\.kit/),
  'postcss-config-not-found': has('dist/main.css', /\.underline/),
  'bang-keeps-asset-type': has('dist/main.js', /<svg xmlns/),
  async 'undeclared-dependency'(app) {
    app.write({ 'src/parts/two.js': "console.log('two');\n" });
    await webpackCli(app.root);
    expect(bundleOf(app)).toContain("'two'");
  },
};

/** One of `test/cases/reports.mjs`: the cause is named, and the fix cures the real build. */
export async function expectCured(app, { name, request, issuer, names, cured }, { isAdvice } = {}) {
  const args = [request, ...(issuer ? ['--issuer', issuer] : [])];
  const [trace, checked] = await leavingNoTrace(app, () =>
    Promise.all([app.inspect(...args), app.check()]),
  );
  expect(trace.findings.map(({ message }) => message)).toEqual([expect.stringMatching(names)]);
  expect(trace.findings[0].trial).toMatchObject({ outcome: isAdvice ? 'not-tried' : 'works' });
  expect(checked).toMatchObject({
    findings: [{ code: trace.findings[0].code }],
    errors: [],
    warnings: [],
  });
  expect((await webpackCli(app.root)).code).toBe(trace.code);

  if (isAdvice) {
    app.write(cured);
    expect(await app.inspect(...args)).toMatchObject({ code: 0, findings: [] });
  } else {
    writeEdit(trace.findings[0].trial.edit);
  }
  const { code, stdout } = await webpackCli(app.root);
  expect([code, stdout]).toEqual([0, expect.not.stringMatching(/WARNING|ERROR/)]);
  if (trace.code === 0) await CURED[name](app);
}
