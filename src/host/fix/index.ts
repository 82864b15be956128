import { describeTrial, firstFix, type Finding } from '../../model/finding';
import { describeWay } from '../../model/format';
import { allTraces, isHypothetical, type Trace } from '../../model/trace';
import { hasNotStarted } from '../checks/check';
import { withoutSilenced } from '../checks/silenced';
import { mayShipNewSyntax } from '../checks/syntax/suspect';
import type { Dispatcher } from '../workers/dispatcher';
import type { FileTrialOptions } from './file-trial';
import { failsUnderItsRules, buildConfigOf, type Inspected } from './inspected';
import type { Investigation } from './investigate';
import type { ProjectJudge } from './project-judge';

export { jobAfter, type Inspected } from './inspected';
export type { Investigation };

/** Each search for a fix launches the project's command at least once, which is slow. */
export const MOST_FINDINGS_TRIED = 4;

export interface TrialOptions extends FileTrialOptions {
  /** The results of earlier searches, which need not be repeated. */
  known?: Map<string, Investigation>;
  /** Stop at the first fix, because applying it will change the files. */
  stopsAtFix?: boolean;
  /** In a check: the judge that already has the record of the check's build. */
  project?: ProjectJudge;
}

/** Whether there is a symptom to look for a cause or a fix for. */
export function hasSymptom(trace: Trace): boolean {
  return isWrong(trace) || mayShipNewSyntax(trace);
}

function isWrong(trace: Trace): boolean {
  const { findings, error } = trace;
  const failsToStart = hasNotStarted(trace) && !error?.code;
  const fails = (it: Trace) => failsUnderItsRules(it) || it.error?.kind === 'import';
  return findings.length > 0 || failsToStart || allTraces(trace).some(fails);
}

/** The trace with a trial for each finding, and with the findings that only experiments or a whole build show. */
export async function tryFixes(
  dispatcher: Dispatcher,
  inspected: Inspected,
  options: TrialOptions = {},
): Promise<Trace> {
  const tried = await tryEach(dispatcher, inspected, options);
  const isSettled = options.stopsAtFix && firstFix(tried.findings);
  if (isSettled || !mayShipNewSyntax(inspected.trace)) return tried;
  const { finding } = await remembered(inspected, 'syntax-too-new', options, async () => {
    const { findInWholeBuild } = await import('./inspect-syntax');
    return findInWholeBuild(dispatcher, inspected, options);
  });
  return finding
    ? withoutSilenced({ ...tried, findings: [...tried.findings, finding] }, undefined)
    : tried;
}

/**
 * Tries the fixes of each finding. An error that no finding explains gets a finding if its cause is
 * found.
 */
async function tryEach(
  dispatcher: Dispatcher,
  inspected: Inspected,
  options: TrialOptions,
): Promise<Trace> {
  const { trace } = inspected;
  if (trace.findings.length === 0) {
    if (!isWrong(trace) || isHypothetical(trace)) return trace;
    const { finding, trial, way } = await search(dispatcher, inspected, undefined, options);
    if (finding) return withoutSilenced({ ...trace, findings: [finding] }, undefined);
    const notices = [
      ...(way ? [`${describeWay(way, trace.setup?.root).join('. ')}.`] : []),
      ...(trial?.outcome === 'fails' ? [describeTrial(trial)] : []),
    ];
    return notices.length > 0 ? { ...trace, notices: [...trace.notices, ...notices] } : trace;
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
    else if (reason) findings.push({ ...finding, trial: { outcome: 'not-tried', reason } });
    else findings.push(await tryFinding(dispatcher, inspected, finding, options));
  }
  return { ...trace, findings };
}

/** Returns the finding with its trial, and with its cause if the search found one. */
export async function tryFinding(
  dispatcher: Dispatcher,
  inspected: Inspected,
  given: Finding,
  options: TrialOptions,
): Promise<Finding> {
  const { finding = given } = await search(dispatcher, inspected, given, options);
  const reason = finding.needsInstall
    ? 'a package has to be installed first'
    : 'this change has to be made by hand';
  return { ...finding, trial: finding.trial ?? { outcome: 'not-tried', reason } };
}

function search(
  dispatcher: Dispatcher,
  inspected: Inspected,
  finding: Finding | undefined,
  { known, project: given, ...options }: TrialOptions,
): Promise<Investigation> {
  const { trace, discovery } = inspected;
  const symptom = finding?.message ?? trace.error?.message;
  return remembered(inspected, symptom, { ...options, known }, async () => {
    // Loaded on demand: most runs have no symptom, and do not need the code that writes edits.
    const { investigate } = await import('./investigate');
    const { ProjectJudge } = await import('./project-judge');
    const builds = { checked: [], listed: discovery.listed };
    const project =
      given ?? new ProjectJudge(dispatcher, buildConfigOf(inspected), builds, options);
    try {
      return await investigate(dispatcher, project, inspected, finding, options);
    } finally {
      if (!given) project.clear();
    }
  });
}

async function remembered(
  { trace, job }: Inspected,
  symptom: string | undefined,
  { known, signal }: TrialOptions,
  learn: () => Promise<Investigation>,
): Promise<Investigation> {
  const key = JSON.stringify([symptom, trace.setup, trace.request, trace.issuer, job.overlays]);
  const learnt = known?.get(key) ?? (await learn());
  if (!signal?.aborted) known?.set(key, learnt);
  return learnt;
}
