import fs from 'node:fs';
import { fileURLToPath } from 'node:url';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { printTrace } from '../../../src/cli/print-trace.ts';
import { Page } from '../../../src/cli/terminal.ts';
import { compareRuns } from '../../../src/host/present/comparison.ts';
import { redact } from '../../../src/host/present/redact.ts';
import { resultView } from '../../../src/host/present/result-view.ts';
import { parseSavedTrace, readSavedTrace } from '../../../src/host/present/saved-trace.ts';
import { contentOf } from '../../../src/host/present/stage-content.ts';
import { TraceCursor } from '../../../src/host/present/trace-cursor.ts';
import { WhatIf } from '../../../src/host/present/what-if.ts';
import { emptyCheckReport } from '../../../src/model/check-report.ts';
import { config, project } from '../../support/fixture.mjs';

const released = fileURLToPath(new URL('released-trace.json', import.meta.url));
const sample = () => JSON.parse(fs.readFileSync(released, 'utf8'));
const open = (value) => parseSavedTrace(JSON.stringify(value), 'it');

test('a trace that the first release exported opens whole, with no project', async () => {
  expect(readSavedTrace(released)).toEqual(sample());
  const nowhere = project(
    { 'trace.json': Buffer.from(`\ufeff${JSON.stringify(sample())}`, 'utf16le') },
    { packages: [] },
  );
  expect(await nowhere.run('show', 'trace.json')).toMatchObject({
    code: 0,
    stdout: expect.stringContaining('HELLO, LOADERS!!!'),
  });
});

// Every recording is opened too, but a recording has no trial, and does not name its Node.
test('what the command line prints opens whole, and so does its export', async () => {
  const app = project({
    'webpack.config.js': config("{ test: /css$/, use: ['css-loader', 'style-loader'] }"),
    'src/index.js': "import './a.css';",
    'src/a.css': '',
  });
  const trace = JSON.parse((await app.run('inspect', 'src/a.css', '--json')).stdout);
  expect(trace.findings[0].trial.outcome).toBe('works');
  for (const form of [trace, redact(trace)]) expect(open(form)).toEqual(form);
});

const nestedIn = (depth) =>
  depth === 0 ? sample() : { ...sample(), children: [nestedIn(depth - 1)] };

test.each([
  ['a list', [], /: it is JSON, but not in that format\.$/],
  ['a package.json', { name: 'shop' }, /: it is JSON, but not in that format\.$/],
  ["a check's report", emptyCheckReport(), /: it is JSON, but not in that format\.$/],
  ['a trace without its steps', { ...sample(), steps: undefined }, /: it is damaged at steps\.$/],
  ['a newer format', { ...sample(), formatVersion: 2 }, /needs a newer Loader Chain/],
  ['a step without its loader', { ...sample(), loaders: [] }, /names a loader/],
  ['broken base64', { ...sample(), source: { base64: '%%%%' } }, /at source/],
  ['too many requests', nestedIn(210), /more than 200 nested requests/],
  ['too many levels', nestedIn(300), /levels deep/],
])('%s is refused with its cause', (_, value, why) => {
  expect(() => open(value)).toThrow(why);
});

test('a file that is too large is refused unread, and so is a device', () => {
  const app = project({ 'large.json': '' }, { packages: [] });
  fs.truncateSync(app.path('large.json'), 200_000_000);
  expect(() => readSavedTrace(app.path('large.json'))).toThrow(/larger than/);
  expect(() => readSavedTrace(app.root)).toThrow(/no such file/);
});

test("a finding's link to the manual is ours, whatever the file says", () => {
  const finding = {
    code: 'no-loader',
    severity: 'error',
    message: '',
    problem: '',
    fix: '',
    evidence: [],
    tracePath: [],
    docs: '../../secret.md',
  };
  expect(open({ ...sample(), findings: [finding] }).findings[0].docs).toBe(
    'docs/findings.md#no-loader',
  );
  expect(() => open({ ...sample(), findings: [{ ...finding, code: '../x' }] })).toThrow(
    /at findings\.0\.code/,
  );
});

test('whatever is changed in a trace, it is either refused or shown', () => {
  const places = (value) =>
    value && typeof value === 'object'
      ? Object.keys(value).flatMap((key) => [[value, key], ...places(value[key])])
      : [];
  const odd = fc.oneof(
    fc.jsonValue({ maxDepth: 2 }),
    fc.constantFrom(undefined, '', '__proto__', '\\', '(', 1e9, 3, []),
  );
  let shown = 0;
  const holds = (picks) => {
    const value = sample();
    const all = places(value).filter(([owner]) => !('outcome' in owner));
    for (const [pick, given] of picks) all[pick % all.length][0][all[pick % all.length][1]] = given;
    let trace;
    try {
      trace = open(value);
    } catch (error) {
      return void expect(error.failure.kind).toBe('usage');
    }
    const cursor = new TraceCursor(trace, { focus: [] }, compareRuns(trace, sample(), ''));
    resultView(cursor, new WhatIf(), undefined);
    for (const stage of cursor.stages) contentOf(trace, stage, stage.input, false);
    printTrace(new Page(false), trace, { isSummary: false });
    shown++;
  };
  fc.assert(fc.property(fc.array(fc.tuple(fc.nat(), odd), { minLength: 1, maxLength: 2 }), holds), {
    seed: 15,
    numRuns: 600,
  });
  expect(shown).toBeGreaterThan(50);
});

test('what is known of an unbuilt file, and of what was silenced, is kept', () => {
  const shipped = [{ file: '*.css', content: { text: '' }, isNameUnknown: true }];
  const trace = {
    ...sample(),
    shipped,
    silenced: 2,
    unbuilt: { readBy: 'posts.js' },
    errorIfImported: { kind: 'parse', message: 'no' },
  };
  expect(open(trace)).toEqual(trace);
});
