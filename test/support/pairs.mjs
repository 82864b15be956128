import { expect } from 'vitest';
import { filesOf } from './new-syntax.mjs';

/** Checks one of `test/cases/pairs.mjs`, broken and cured. `create` makes a project of files. */
export async function expectBrokenThenClean({ finding, files, cured }, create) {
  const flags = finding === 'never-called-back' ? ['--timeout', '5'] : [];
  const broken = await create(files).check(...flags);
  expect(broken.findings.map(({ code }) => code)).toEqual([finding]);

  const clean = await create(filesOf({ files: { ...files, ...cured } })).check();
  expect(clean).toMatchObject({ code: 0, findings: [], errors: [], warnings: [] });
}
