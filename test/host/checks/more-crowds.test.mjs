import { expect } from 'vitest';
import { sampled } from '../../support/sampled.mjs';
import cases from './cases.mjs';
import { expectFoundInCrowd } from './crowd.mjs';

// Each finding has three cases or more in a row, so each sample has every finding.
const byFinding = cases.toSorted((a, b) => a.finding.localeCompare(b.finding));

sampled(3).each(byFinding)('$finding: $name, among others of its kind', async (broken) => {
  const { report, inspected } = await expectFoundInCrowd(broken);
  const isExplained = ({ error, findings }) => !error || findings.length > 0;
  if (inspected.every(isExplained)) expect(report.errors).toEqual([]);
});
