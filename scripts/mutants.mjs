// node scripts/mutants.mjs [--seed N] [--count N] [--only PATTERN]: measures how many slips `--fix` cures.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { installDependencies } from './lib/shell.mjs';
import { buildBundles } from './lib/vsix.mjs';

const { values } = parseArgs({
  options: {
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '200' },
    only: { type: 'string', default: '' },
  },
});
// No process here makes a request, and each would parse these certificates.
delete process.env.NODE_EXTRA_CA_CERTS;
installDependencies();
buildBundles();
const { mutantsFor, tryMutant } = await import('../test/mutants/mutants.mjs');

const labelOf = ({ project, name }) => `${project}: ${name}`;
const waiting = mutantsFor(Number(values.seed)).filter((it) =>
  new RegExp(values.only).test(labelOf(it)),
);
const kept = [];

async function work() {
  while (waiting.length > 0 && kept.length < Number(values.count)) {
    const mutant = waiting.shift();
    const result = await tryMutant(mutant);
    const { outcome, report } = result;
    if (outcome !== 'harmless') kept.push(result);
    console.log(`${outcome.padEnd(14)} ${labelOf(mutant)}`);
    for (const { title } of report?.applied ?? []) console.log(`    fixed: ${title}`);
    if (outcome === 'cured' || !report) continue;
    for (const { code, problem, trial } of report.findings)
      console.log(`    ${code}: ${problem} ${trial?.reason ?? ''}`);
    for (const { message } of [...report.errors, report.error ?? []].flat())
      console.log(`    ${message.slice(0, 300).replace(/\s+/g, ' ')}`);
  }
}
await Promise.all(Array.from({ length: availableParallelism() }, work));

const counted = kept.slice(0, Number(values.count));
const having = (wanted) => counted.filter(({ outcome }) => outcome === wanted);
const times = having('cured')
  .map(({ seconds }) => seconds)
  .sort((a, b) => a - b);
console.log(`
Of ${counted.length} mutants that fail or behave differently:
  cured           ${times.length} (${Math.round((100 * times.length) / counted.length)}%)
  missed          ${having('missed').length}
  silently wrong  ${having('silently wrong').length}
Median time from the start of check --fix to its last tried fix: ${times[times.length >> 1]?.toFixed(1)} s`);
process.exitCode =
  having('silently wrong').length > 0 || times.length < 0.9 * counted.length ? 1 : 0;
