import fs from 'node:fs';
import path from 'node:path';
import { expect, test } from 'vitest';
import { CHECKS, diagnose, FINDING_CODES } from '../../../src/host/checks/index.ts';
import { candidatesFor } from '../../../src/host/fix/candidates.ts';
import { applyFileEdit } from '../../../src/source/edits/apply.ts';
import { repository } from '../../support/project.mjs';
import { digestOf, readRecording, recordingNames, ROOT } from '../../support/recordings.mjs';
import cases from './cases.mjs';

/** For each candidate for the finding's fix, the files that it changes, with their new text. */
function editsFor(trace, files) {
  const bytesOf = (content) => Buffer.from(content.hex ?? content, content.hex && 'hex');
  const overlays = Object.fromEntries(
    Object.entries(files)
      .filter(([, content]) => typeof content.link !== 'string')
      .map(([name, content]) => [`${ROOT}/${name}`, bytesOf(content).toString('base64')]),
  );
  const applied = (edit) => [
    path.posix.relative(ROOT, edit.file),
    String(applyFileEdit(edit, Buffer.from(overlays[edit.file], 'base64'))),
  ];
  const surroundings = { overlays, files: () => Object.keys(overlays) };
  const { candidates } = candidatesFor(trace, trace.findings[0], surroundings);
  return candidates.map(({ edit }) => Object.fromEntries(edit.files.map(applied)));
}

test.each(cases)('$finding: $name', ({ recording, files, finding, says, hasEdit }) => {
  const { digest, trace: input, cure } = readRecording(recording);
  expect(digest, `The case has changed. Run: npm run record -- -t ${recording}`).toBe(
    digestOf(files),
  );

  const trace = diagnose(input);
  expect(trace.findings.map(({ code }) => code)).toEqual([finding]);
  const [{ message, evidence, location }] = trace.findings;
  expect(message).toMatch(says);
  expect(evidence).not.toEqual([]);
  expect(location.file).toContain(ROOT);
  if (!hasEdit) return;
  // A real build has confirmed the recorded cure. A later step of it may have changed another file.
  const isInCure = (edit) => Object.entries(edit).every(([name, text]) => cure[name] === text);
  expect(editsFor(trace, files).filter(isInCure), JSON.stringify(cure)).not.toEqual([]);
});

test('each recording of a finding has its case', () => {
  expect(recordingNames().filter((name) => name.startsWith('findings/'))).toEqual(
    cases.map(({ recording }) => recording).sort(),
  );
});

test('every finding has three forms under test, and an entry in the manual', () => {
  const manual = fs.readFileSync(path.join(repository, 'docs/findings.md'), 'utf8');
  for (const { code } of CHECKS) {
    expect(cases.filter(({ finding }) => finding === code).length, code).toBeGreaterThanOrEqual(3);
  }
  const sections = manual.split(/^#+ /m);
  for (const code of FINDING_CODES) {
    const section = sections.find((it) => it.startsWith(`${code}\n`));
    expect(section, code).toMatch(/^.+\n+- \*\*Symptom[^]+Cause[^]+Fix/);
  }
});
