import { describeTrial, type Finding, type Trial } from '../../model/finding';
import { baseName } from '../../model/format';
import { allTraces, isHypothetical, type Trace } from '../../model/trace';
import { toFinding } from '../checks';
import { firstLine } from '../checks/check';
import { withoutSilenced } from '../checks/silenced';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { failsUnderItsRules, type Inspected } from './inspected';

export { jobAfter, type Inspected } from './inspected';

/** Each search costs a launch at the least. */
export const MOST_FINDINGS_TRIED = 4;

export interface TrialOptions extends RunOptions {
  /** The trials that need not be made again. */
  known?: Map<string, Trial | undefined>;
  /** Only the first fix is wanted, since the files change with it. */
  stopsAtFix?: boolean;
}

/** Whether there is a symptom to look for a fix for. */
export function hasSymptom(trace: Trace): boolean {
  return trace.findings.length > 0 || allTraces(trace).some(failsUnderItsRules);
}

/** The trace with a trial for each finding. An error that none explains gets one if an edit cures it. */
export async function tryFixes(
  dispatcher: Dispatcher,
  inspected: Inspected,
  options: TrialOptions = {},
): Promise<Trace> {
  const { trace } = inspected;
  if (trace.findings.length === 0) {
    const trial =
      hasSymptom(trace) && !isHypothetical(trace)
        ? await search(dispatcher, inspected, undefined, options)
        : undefined;
    if (trial?.outcome === 'works') {
      return withoutSilenced({ ...trace, findings: [byExperiment(trace, trial)] }, undefined);
    }
    return trial?.outcome === 'fails'
      ? { ...trace, notices: [...trace.notices, describeTrial(trial)] }
      : trace;
  }
  const findings: Finding[] = [];
  for (const [index, finding] of trace.findings.entries()) {
    const isSettled =
      options.stopsAtFix && findings.some(({ trial }) => trial?.outcome === 'works');
    const reason = isHypothetical(trace)
      ? 'no build was found to run this chain'
      : index >= MOST_FINDINGS_TRIED &&
        `only the first ${MOST_FINDINGS_TRIED} findings have their fixes tried`;
    if (isSettled) findings.push(finding);
    else {
      findings.push({
        ...finding,
        trial: reason
          ? { outcome: 'not-tried', reason }
          : await tryFinding(dispatcher, inspected, finding, options),
      });
    }
  }
  return { ...trace, findings };
}

export async function tryFinding(
  dispatcher: Dispatcher,
  inspected: Inspected,
  finding: Finding,
  options: TrialOptions,
): Promise<Trial> {
  const reason = finding.needsInstall ? 'it needs an install' : 'it cannot be written as an edit';
  return (
    (await search(dispatcher, inspected, finding, options)) ?? { outcome: 'not-tried', reason }
  );
}

async function search(
  dispatcher: Dispatcher,
  inspected: Inspected,
  finding: Finding | undefined,
  { known, ...options }: TrialOptions,
): Promise<Trial | undefined> {
  const { trace, job } = inspected;
  const key = JSON.stringify([
    finding?.message ?? trace.error?.message,
    trace.setup,
    trace.request,
    trace.issuer,
    job.overlays,
  ]);
  if (known?.has(key)) return known.get(key);
  // Most runs have no symptom, and need not load the editing of code.
  const { FixSearch } = await import('./search');
  const trial = await new FixSearch(dispatcher, inspected, finding, options).run();
  if (!options.signal?.aborted) known?.set(key, trial);
  return trial;
}

function byExperiment(trace: Trace, trial: Extract<Trial, { outcome: 'works' }>): Finding {
  const draft = {
    problem: `${baseName(trace.resourcePath)} fails because of ${trial.edit.request ? 'the loaders that its request names' : 'the rules that take it'}.`,
    fix: `${trial.edit.title}.`,
    rule: trace.loaders.find(({ origin }) => origin === 'config')?.rule,
    evidence: [firstLine(trace.error?.message ?? ''), 'With that edit, the same file builds'],
  };
  return { ...toFinding(draft, 'config-mistake', trace, trace), trial };
}
