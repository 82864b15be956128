import { expect, test } from 'vitest';
import cases from '../../cases/source-maps.mjs';
import { project } from '../../support/fixture.mjs';
import { sampled } from '../../support/sampled.mjs';
import { expectTrueToMap } from '../../support/source-maps.mjs';

sampled(2).each(cases)('$name', (given) => expectTrueToMap(project(given.files), given));

test('the list of steps marks the one after which lines are wrong', async () => {
  const { stdout } = await project(cases[0].files).run('inspect', 'src/index.js', '--summary');
  const marked = stdout.split('\n').filter((it) => it.includes('[source-map-wrong]'));
  expect(marked).toEqual([expect.stringContaining('stamp.js')]);
});
