import fs from 'node:fs';
import path from 'node:path';
import { expect } from 'vitest';
import { applyFileEdit } from '../../../src/source/edits/apply.ts';
import { project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';
import { followedByHand } from './cases.mjs';

/** Sets up one of `cases.mjs`. `run` takes a job of its session, and gives the trace. */
export function liveCase({ files, request, finding }) {
  const app = project(files);
  const jobs = session(app);
  const from = {
    issuer: app.path('src/index.js'),
    context: app.path('src'),
    bundle: 'if-it-has-urls',
  };
  const options = { timeout: finding === 'never-called-back' ? 2 : 60 };
  return { app, run: (job, asked = request) => jobs[job](asked, from, options) };
}

/**
 * Inspects a case with the real tools. Its tried fix must cure a real `build`, and its advice must
 * hold when it is followed by hand. Gives the trace, and the files that the fix changes.
 */
export async function expectFoundAndCured(build, broken) {
  const { files, finding, says, hasEdit } = broken;
  const { app, run } = liveCase(broken);
  const trace = await run('tried');
  expect(trace.findings.map(({ code }) => code)).toEqual([finding]);
  const [{ message, trial }] = trace.findings;
  expect(message).toMatch(says);
  expect(trial, trial.reason).toMatchObject({ outcome: hasEdit ? 'works' : 'not-tried' });

  const cure = hasEdit ? editedFiles(app, trial.edit) : undefined;
  if (cure) await expectCure(build, broken, trace, cure);

  const byHand = broken.fix && followedByHand(broken);
  // The trial has inspected these very files.
  if (byHand && !(cure && isSameCode(byHand, cure))) {
    app.write(byHand);
    const after = await run('inspect', broken.fixed);
    expect(after.findings).toEqual([]);
    // That loader still reports its missing template, now without a second answer.
    expect(after.error?.message).toBe(
      files['twice.js']?.includes('template') ? 'twice.js failed: template is missing' : undefined,
    );
  }
  return { app, trace, cure };
}

const editedFiles = (app, edit) =>
  Object.fromEntries(
    edit.files.map((it) => [
      path.relative(app.root, it.file).replaceAll(path.sep, '/'),
      String(applyFileEdit(it, fs.readFileSync(it.file))),
    ]),
  );

async function expectCure(build, { files, finding, ships, neverEnds }, trace, cure) {
  // A dependency that is not declared shows only in a second build.
  const showsInBundle = ships && finding !== 'undeclared-dependency';
  if ((trace.error || showsInBundle) && !neverEnds) {
    const { errors, bundle } = await build(files);
    if (trace.error) expect(errors, 'the real build fails too').not.toEqual([]);
    else if (errors.length === 0) expect(bundle, 'the symptom').not.toMatch(ships);
  }
  const { errors, warnings, bundle } = await build({ ...files, ...cure });
  expect([...errors, ...warnings]).toEqual([]);
  if (ships) expect(bundle).toMatch(ships);
}

function isSameCode(ours, theirs) {
  const plain = (files) => JSON.stringify(files).replace(/\s|\\n/g, '');
  return plain(ours) === plain(theirs);
}
