// One case for each stage at which a file can go wrong, live. All of them run on recordings, and in `test/record`.
import { STAGES } from '../../../src/host/checks/check.ts';
import { CHECKS } from '../../../src/host/checks/index.ts';
import { sampled } from '../../support/sampled.mjs';
import { warmWebpack } from '../../support/warm-webpack.mjs';
import cases from './cases.mjs';
import { expectFoundAndCured } from './live.mjs';

const build = warmWebpack();
const stageOf = ({ finding }) => CHECKS.find(({ code }) => code === finding).stage;
const sample = STAGES.map((stage) => cases.find((it) => it.hasEdit && stageOf(it) === stage));

sampled(2).each(sample)('$finding: $name', async (broken) => {
  await expectFoundAndCured(build, broken);
});
