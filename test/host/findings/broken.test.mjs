// One case of each finding that has a fix, live. All of them run on recordings, and live in `test/record`.
import { test } from 'vitest';
import { warmWebpack } from '../../support/warm-webpack.mjs';
import cases from './cases.mjs';
import { expectFoundAndCured } from './live.mjs';

const build = warmWebpack();
const firstOf = (code) => cases.find(({ finding, hasEdit }) => finding === code && hasEdit);

test.each(cases.filter((it) => it === firstOf(it.finding)))('$finding: $name', async (broken) => {
  await expectFoundAndCured(build, broken);
});
