import fs from 'node:fs';
import { originalPositionFor, TraceMap } from '@jridgewell/trace-mapping';
import { expect } from 'vitest';
import { writeEdit } from '../../src/source/edits/apply.ts';
import { ownBuild } from './own-build.mjs';

/** Runs the project's own build, and asks its map for the line of a word. */
async function isMapRight(app, { open, word, output }) {
  await ownBuild(app);
  const read = (file) => fs.readFileSync(app.path(file), 'utf8');
  const positionIn = (file) => {
    const lines = read(file).split('\n');
    const index = lines.findIndex((it) => it.includes(word));
    return { line: index + 1, column: lines[index].indexOf(word) };
  };
  const mapped = originalPositionFor(new TraceMap(read(`${output}.map`)), positionIn(output));
  return mapped.line === positionIn(open).line;
}

/** `check` and `inspect` must agree with the real build's map, before and after the fix. */
export async function expectTrueToMap(app, given) {
  const { open, says, edit, output } = given;
  const [checked, inspected] = [await app.check(), await app.inspect(open)];
  const finding = { code: 'source-map-wrong', severity: 'warning' };
  for (const { code, findings } of [checked, inspected]) {
    expect([code, findings]).toMatchObject([
      0,
      says ? [{ ...finding, message: expect.stringMatching(says) }] : [],
    ]);
  }
  if (output) expect(await isMapRight(app, given)).toBe(!says);
  if (!edit) return;

  const { trial } = checked.findings[0];
  expect(trial, trial.reason).toMatchObject({ outcome: 'works' });
  expect(trial.edit.files.flatMap(({ diff }) => diff).join('\n')).toContain(edit);
  writeEdit(trial.edit);
  expect((await app.check()).findings).toEqual([]);
  expect(await isMapRight(app, given)).toBe(true);
}
