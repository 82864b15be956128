// What must hold of any trace, tried on every recording.
import { expect, test } from 'vitest';
import { printTrace } from '../../../src/cli/print-trace.ts';
import { Page } from '../../../src/cli/terminal.ts';
import { compareRuns, marksOf } from '../../../src/host/present/comparison.ts';
import { toMarkdown } from '../../../src/host/present/markdown.ts';
import { redact } from '../../../src/host/present/redact.ts';
import { resultView } from '../../../src/host/present/result-view.ts';
import { parseSavedTrace } from '../../../src/host/present/saved-trace.ts';
import { contentOf } from '../../../src/host/present/stage-content.ts';
import { TraceCursor } from '../../../src/host/present/trace-cursor.ts';
import { WhatIf } from '../../../src/host/present/what-if.ts';
import { recorded, recordingNames, ROOT } from '../../support/recordings.mjs';

/** What a template leaves when a value is missing, or is no text. */
const SLIP = /\bNaN\b|\[object Object\]|(?<![\w'"`]|is |of |be |returned )undefined(?![\w'"`(])/;

test.each(recordingNames())('%s is shown, exported and opened again', (name) => {
  const trace = recorded(name);
  const cursor = new TraceCursor(trace, { focus: [] });
  const view = resultView(cursor, new WhatIf(), undefined);
  expect(view.findings).toHaveLength(trace.findings.length);
  for (const stage of cursor.stages) contentOf(trace, stage, stage.input, false);
  expect(new Set(cursor.stages.map(({ id }) => id)).size).toBe(cursor.stages.length);

  const page = new Page(false);
  printTrace(page, trace, { isSummary: true });
  const exported = redact(trace);
  const markdown = toMarkdown(exported);
  for (const { code } of trace.findings) {
    expect(String(page)).toContain(code);
    expect(markdown).toContain(code);
  }
  for (const { name: loader } of trace.steps.map((it) => trace.loaders[it.loaderIndex])) {
    expect(String(page)).toContain(loader);
  }
  expect(trace.findings.map(({ message }) => message).join('\n')).not.toMatch(SLIP);
  expect(JSON.stringify(exported)).not.toContain(ROOT);

  for (const form of [trace, exported]) {
    expect(parseSavedTrace(JSON.stringify(form), name)).toEqual(form);
  }
  expect(compareRuns(trace, exported, 'its export').pairs.flatMap(marksOf)).toEqual([]);
});
