import { expect, test } from 'vitest';
import { recorded, recordingNames } from '../../support/recordings.mjs';

const inFolders = (pattern) => recordingNames().filter((name) => pattern.test(name));
// Nothing imports the files with mistakes, so those that no rule takes fail only if imported.
const summary = ({ findings, errorIfImported, error = errorIfImported }) => ({
  findings: findings.map(({ message }) => message),
  error: error?.message,
});

test.each(inFolders(/^(example|look-alikes)\//))('%s raises nothing', (name) => {
  expect(summary(recorded(name))).toEqual({ findings: [] });
});

test.each([
  ['a-js', /^Module parse failed: The keyword 'let'/],
  ['a-json', /^Module parse failed: .* in JSON/],
  ['a-jsx', /^babel-loader failed/],
  ['a-scss', /sass-loader failed: Undefined variable/],
  ['a-css', /css-loader failed[^]*Un(closed block|known word)/],
])('a mistake in the file itself is an error, and no finding about the chain: %s', (name, says) => {
  expect(summary(recorded(`own-mistakes/${name}`))).toEqual({
    findings: [],
    error: expect.stringMatching(says),
  });
});
