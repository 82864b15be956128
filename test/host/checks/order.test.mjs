import { expect, test } from 'vitest';
import { CHECKS, diagnose } from '../../../src/host/checks/index.ts';
import { emptyTrace } from '../../../src/model/trace.ts';
import { readRecording } from '../../support/recordings.mjs';

const byCode = new Map(CHECKS.map((it) => [it.code, it]));
const codesOf = (trace) => diagnose(trace).findings.map(({ code }) => code);

test('no finding is a symptom of itself by way of others', () => {
  const visit = (code, path) => {
    expect(path, 'a circle of causes').not.toContain(code);
    const causes = byCode.get(code).symptomOf ?? [];
    for (const cause of causes.filter((it) => it !== code && it !== 'earlier-error')) {
      visit(cause, [...path, code]);
    }
  };
  for (const { code } of CHECKS) visit(code, []);
});

test("a cause silences its symptoms in the same file's traces, and not in another file's", () => {
  const { trace: symptom } = readRecording('findings/no-loader/style-loader-alone');
  const misencoded = { file: symptom.resourcePath, encoding: 'UTF-16 LE' };
  const parentOf = (resourcePath) => ({
    ...emptyTrace(''),
    resourcePath,
    evidence: { misencoded },
    children: [symptom],
  });
  expect(codesOf(symptom)).toEqual(['no-loader']);
  expect(codesOf(parentOf(symptom.resourcePath))).toEqual(['bad-encoding']);
  expect(codesOf(parentOf('/other.css'))).toEqual(['bad-encoding', 'no-loader']);
});

test('a file that a plugin loads is told apart by the evidence', () => {
  const { trace } = readRecording('findings/js-in-asset/an-inline-loader-on-asset-source');
  const fixFor = (more) =>
    diagnose({ ...trace, evidence: { ...trace.evidence, ...more } }).findings[0].fix;
  expect(fixFor({})).toMatch(/^Start the request with !!/);
  expect(fixFor({ isLoadedByPlugin: true })).toMatch(/^Exclude this file from module\.rules\[0\]/);
});
