import { test } from 'vitest';
import reports from '../cases/reports.mjs';
import { expectCured } from '../support/reports.mjs';
import { projectOn } from './matrix.mjs';

test.each([
  ['loader-too-new-for-webpack-4', 'sass-loader-12', true],
  ['postcss-config-not-found', 'tailwind', false],
])('%s is named, and cured', (name, install, isAdvice) => {
  const report = reports.find((it) => it.name === name);
  return expectCured(projectOn(install, report.files), report, { isAdvice });
});
