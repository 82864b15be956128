import { expect, test } from 'vitest';
import { toMarkdown } from '../../../src/host/present/markdown.ts';
import { redact } from '../../../src/host/present/redact.ts';
import { parseSavedTrace } from '../../../src/host/present/saved-trace.ts';
import { stageRows } from '../../../src/host/present/stage-rows.ts';
import { TraceCursor } from '../../../src/host/present/trace-cursor.ts';
import { emptyTrace, runningStep } from '../../../src/model/trace.ts';

const loader = (name, noStep) => ({ name, path: `/app/${name}.js`, origin: 'config', noStep });
const stepOf = (index) => ({ ...runningStep(index, 'normal'), status: 'ok', output: { text: '' } });
const traceWith = (fields) => ({
  ...emptyTrace('./a.js'),
  setup: { root: '/app', mode: 'none', env: [] },
  ...fields,
});
const rowsOf = (fields) =>
  stageRows(new TraceCursor(traceWith(fields), { focus: [] }))
    .slice(1, -1)
    .map(({ name, remark }) => `${name}: ${remark}`);

test('a loader without a step has a row in its place, which says whether it ran', () => {
  const [a, c] = [loader('a', 'unrecorded'), loader('c', 'unrecorded')];
  const result = { text: '' };
  expect(rowsOf({ loaders: [a, loader('b'), c], steps: [stepOf(1)], result })).toEqual([
    'c: ran, but could not be recorded',
    'b: config',
    'a: ran, but could not be recorded',
  ]);
  const error = { kind: 'loader', message: 'b failed' };
  const failed = { ...runningStep(1, 'normal'), status: 'error' };
  expect(
    rowsOf({ loaders: [loader('a', 'not-reached'), loader('b')], steps: [failed], error }),
  ).toEqual(['b: config', 'a: did not run']);
});

test("a tool's output is saved, redacted and folded", () => {
  const trace = traceWith({
    loaders: [loader('a', 'unrecorded')],
    error: { kind: 'loader', code: 'held-back-file', message: 'No', cause: 'No /app/x.js' },
    details: [{ kind: 'output', summary: '<b> printed', text: 'API_TOKEN=hunter22\n/app/a.js' }],
  });
  expect(parseSavedTrace(JSON.stringify(trace), 'a.json')).toEqual(trace);
  const shared = redact(trace);
  expect(shared.error.cause).toBe('No x.js');
  expect(toMarkdown(shared)).toContain(
    '<details><summary>&#60;b&#62; printed</summary>\n\n```\nAPI_TOKEN=***\na.js\n```\n\n</details>',
  );
});
