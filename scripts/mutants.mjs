// node scripts/mutants.mjs [--set own|tuning|held-out] [--seed N] [--count N] [--only PATTERN] [--diff]
// Measures how many slips `check --fix` cures, or of how many `diff` names the line.
import { availableParallelism } from 'node:os';
import { parseArgs } from 'node:util';
import { installDependencies } from './lib/shell.mjs';
import { buildBundles } from './lib/vsix.mjs';

const { values } = parseArgs({
  options: {
    set: { type: 'string', default: 'held-out' },
    diff: { type: 'boolean' },
    seed: { type: 'string', default: '1' },
    count: { type: 'string', default: '200' },
    only: { type: 'string', default: '' },
  },
});
// No process here makes a request, and each would parse these certificates.
delete process.env.NODE_EXTRA_CA_CERTS;
installDependencies();
buildBundles();
const { diffMutant, mutantsFor, SETS, tryMutant } = await import('../test/mutants/mutants.mjs');

const labelOf = ({ project, name }) => `${project}: ${name}`;
const waiting = mutantsFor(Number(values.seed), SETS[values.set], { withSettings: true }).filter(
  (it) => new RegExp(values.only).test(labelOf(it)),
);
const kept = [];

async function work() {
  while (waiting.length > 0 && kept.length < Number(values.count)) {
    const mutant = waiting.shift();
    const result = await (values.diff ? diffMutant : tryMutant)(mutant);
    const { outcome, report } = result;
    if (outcome !== 'harmless') kept.push(result);
    console.log(`${outcome.padEnd(14)} ${labelOf(mutant)}`);
    for (const { title } of report?.applied ?? []) console.log(`    fixed: ${title}`);
    if (outcome !== 'missed' && outcome !== 'harmed') continue;
    for (const { code, problem, trial } of report.findings ?? [])
      console.log(`    ${code}: ${problem} ${trial?.reason ?? ''}`);
    for (const { message } of [...(report.errors ?? []), report.error ?? []].flat())
      console.log(`    ${message.slice(0, 300).replace(/\s+/g, ' ')}`);
  }
}
await Promise.all(Array.from({ length: availableParallelism() }, work));

const counted = kept.slice(0, Number(values.count));
const having = (wanted) => counted.filter(({ outcome }) => outcome === wanted);
if (values.diff) {
  const named = having('named').length;
  console.log(
    `\nOf ${counted.length} slips that change the build, diff names the line of ${named}.`,
  );
  process.exit(named < 0.95 * counted.length ? 1 : 0);
}
const cured = having('cured');
function medianOf(valueOf) {
  const sorted = cured.map(valueOf).sort((a, b) => a - b);
  return sorted[sorted.length >> 1]?.toFixed(1);
}
console.log(`
Of ${counted.length} mutants that fail or behave differently:
  cured   ${cured.length} (${Math.round((100 * cured.length) / counted.length)}%)
  missed  ${having('missed').length}
  harmed  ${having('harmed').length}
Median time from the start of check --fix to its last confirmed fix: ${medianOf((it) => it.seconds)} s
Median of that time over the project's own build: ${medianOf((it) => it.seconds / it.buildSeconds)}x`);
process.exitCode = having('harmed').length > 0 || cured.length < 0.75 * counted.length ? 1 : 0;
