import { expect, test } from 'vitest';
import { candidatesOf } from '../../../src/host/fix/candidates';
import { searchForFix } from '../../../src/host/fix/search';
import { project } from '../../support/fixture.mjs';

test.each([
  ['is left out where the second cures it alone', ['B'], 'Write B'],
  ['stays where both are needed', ['A', 'B'], 'Write A, then write B'],
])('an edit that has led to another %s', async (_, needed, title) => {
  const file = project({ 'settings.js': 'a;\nb;\n' }).path('settings.js');
  const write = (suggestion, overlays) =>
    candidatesOf([suggestion], { rules: new Map(), overlays });
  const leadTo = (to) => {
    const change = { type: 'replace', at: { file, line: 1 }, from: to.toLowerCase(), to };
    const suggestion = { title: `Write ${to}`, changes: [change] };
    return { symptom: to, candidates: (overlays) => write(suggestion, overlays), rewrite: write };
  };
  const trial = await searchForFix(
    leadTo('A'),
    async ({ results }) =>
      needed.every((it) => atob(results[file]).includes(it))
        ? { result: 'It builds.' }
        : { why: 'it fails', next: leadTo('B') },
    {},
  );
  expect(trial).toMatchObject({ outcome: 'works', edit: { title } });
});
