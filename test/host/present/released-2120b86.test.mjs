// Commit 2120b86 wrote these samples. Its command line made the check and the trace, and the code
// behind its Export and Silence then wrote the export and the package.json. Only their layout and
// two paths in the check differ: the project is in /shop here, and Node in /node.
import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import { expect, test } from 'vitest';
import { compareRuns } from '../../../src/host/present/comparison.ts';
import { toMarkdown } from '../../../src/host/present/markdown.ts';
import { resultView } from '../../../src/host/present/result-view.ts';
import { readSavedTrace } from '../../../src/host/present/saved-trace.ts';
import { compareTimes, readKeptTimes } from '../../../src/host/present/time-changes.ts';
import { TraceCursor } from '../../../src/host/present/trace-cursor.ts';
import { WhatIf } from '../../../src/host/present/what-if.ts';
import { project } from '../../support/fixture.mjs';
import files from './released-2120b86/project.mjs';

const sample = (name) => fileURLToPath(new URL(`released-2120b86/${name}`, import.meta.url));
const textOf = (name) => fs.readFileSync(sample(name), 'utf8');

test('an exported trace opens with every field, shows its finding, and can be compared', () => {
  const trace = readSavedTrace(sample('export.json'));
  expect(trace).toMatchObject(JSON.parse(textOf('export.json')));
  const { findings } = resultView(new TraceCursor(trace, { focus: [] }), new WhatIf(), undefined);
  expect(findings).toMatchObject([{ code: 'css-not-taken' }]);
  expect(toMarkdown(trace)).toContain('padding: 4px');

  const { pairs, first } = compareRuns(trace, readSavedTrace(sample('export.json')), 'the export');
  expect(pairs.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['Source', 'sass-loader', 'css-loader']),
  );
  expect(first).toBeUndefined();
});

test("a saved check gives each file's time, also to a checkout in another folder", () => {
  const { root, path } = project({}, { packages: [] });
  const slowest = [{ file: path('src/card.scss'), ms: 5000 }];
  const now = { setup: { root }, loaderTimes: [{ name: 'sass-loader', slowest }] };
  expect(compareTimes(now, readKeptTimes(sample('check.json')))).toMatchObject([
    {
      name: 'sass-loader',
      before: expect.closeTo(1113.45, 1),
      files: [{ file: path('src/card.scss'), before: expect.closeTo(1020.35, 1), after: 5000 }],
    },
    { name: 'css-loader', before: expect.closeTo(97.39, 1), after: 0 },
  ]);
});

test('a check compares with the saved one, and leaves out what the package.json silences', async () => {
  const app = project({ ...files, 'package.json': textOf('silenced-package.json') });
  expect(await app.check('--compare', sample('check.json'))).toMatchObject({
    code: 0,
    comparison: expect.any(Array),
    silenced: 2,
    findings: [{ code: 'css-not-taken', modules: [{ file: app.path('src/a.css') }] }],
  });
});
