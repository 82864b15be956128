import { expect } from 'vitest';
import reports from '../../cases/reports.mjs';
import { project } from '../../support/fixture.mjs';
import { expectCured } from '../../support/reports.mjs';
import { sampled } from '../../support/sampled.mjs';

// Those that need other packages are in the matrix.
const cases = reports.filter(({ needs }) => !needs);

sampled(3).each(cases)('$name is named, and its fix cures the build', (report) =>
  expectCured(project(report.files), report),
);

sampled(3).each(cases)(
  '$name has no finding once it is cured by hand',
  async ({ files, cured }) => {
    expect(await project({ ...files, ...cured }).check()).toMatchObject({
      code: 0,
      findings: [],
      warnings: [],
    });
  },
);
