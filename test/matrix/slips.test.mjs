import { expect, onTestFinished } from 'vitest';
import { healthy, slips } from '../cases/slips.mjs';
import { behaviourOf } from '../mutants/behaviour.mjs';
import { mutantsFor, setUp, tryMutant } from '../mutants/mutants.mjs';
import { sampled } from '../support/sampled.mjs';

let healthyBehaviour;

function projectWith(changed) {
  const app = setUp('computed', changed);
  onTestFinished(app.remove);
  return app;
}

sampled(3).each(Object.entries(slips))('%s', async (_, [file, from, to]) => {
  const config = healthy['webpack.config.js'];
  expect(config).toContain(from);
  const app = projectWith({ 'webpack.config.js': config.replace(from, () => to) });
  const fixed = await app.inspect(file, '--fix');
  expect(fixed, JSON.stringify(fixed.findings)).toMatchObject({
    code: 0,
    findings: [],
    applied: [{}],
  });
  // Where the slip can be undone to the letter, there is nothing more for a build to tell.
  if (app.read('webpack.config.js') === config) return;
  healthyBehaviour ??= await behaviourOf(projectWith());
  expect(await behaviourOf(app)).toEqual(healthyBehaviour);
});

// `npm run mutants` runs them all.
sampled(3).each([
  ['rspack', "option syntax: 'typescript'"],
  ['literal', 'narrow to ts '],
  ['literal', 'option presets'],
  ['rspack', 'plugin new CssExtractRspackPlugin'],
  ['vue', "drop 'sass-loader'"],
  ['vue', "drop 'postcss-loader'"],
  ['vue', "swap 'css-loader' (line 3)"],
  ['rspack', 'drop CssExtractRspackPlugin.loader'],
  ['next', "option 'kit'"],
])('check --fix cures the mutant %s: %s', async (project, name) => {
  const mutant = mutantsFor(1).find((it) => it.project === project && it.name.startsWith(name));
  const { outcome, report } = await tryMutant(mutant);
  expect(outcome, JSON.stringify(report)).toBe('cured');
});
