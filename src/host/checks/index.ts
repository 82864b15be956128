import { completeFinding, type Finding, type FindingCode } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { traceAt } from '../../model/pipeline';
import type { Suggestion } from '../../model/suggestion';
import { ruleLocation, type Step, type Trace } from '../../model/trace';
import * as all from './all';
import { STAGES, type CauseCode, type Check, type FindingDraft } from './check';
import { inToolsOwnTerms } from './edits/frameworks';
import { turbopackLacks } from './mistakes/turbopack-lacks';
import { turbopackRule } from './mistakes/turbopack-rule';

// All checks, by stage and code. `localeCompare` is avoided, since its first call takes 10 ms.
export const CHECKS = Object.values<Check>(all).sort(
  (a, b) => STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) || (a.code < b.code ? -1 : 1),
);

/** The checks that apply under Turbopack. The others assume webpack's rules and resolver. */
const FOR_TURBOPACK = [
  turbopackLacks,
  ...CHECKS.filter(({ stage }) => stage === 'loader-callback'),
  turbopackRule,
];

const OF_IMPORT = CHECKS.filter(({ stage }) => stage === 'shipping' || stage === 'exports');

export const checksFor = ({ engine }: Trace) =>
  engine.name === 'turbopack' ? FOR_TURBOPACK : CHECKS;

/**
 * The last four codes have no `Check`, since they come from a whole build or from an experiment.
 */
export const FINDING_CODES: FindingCode[] = [
  ...new Set([...CHECKS, ...FOR_TURBOPACK].map(({ code }) => code)),
  'conflicting-order',
  'config-mistake',
  'wasted-work',
  'syntax-too-new',
];

export const checkOf = ({ code }: Finding): Check | undefined =>
  [...CHECKS, ...FOR_TURBOPACK].find((it) => it.code === code);

/** Whether a finding says that this module is left out of the bundle. */
export const isDropped = ({ findings }: Trace): boolean =>
  findings.some((it) => it.tracePath.length === 0 && checkOf(it)?.dropsModule);

const run = (check: Check, trace: Trace, root: Trace) =>
  [check.detect(trace, root, trace.evidence ?? {})]
    .flat()
    .map((it) => inToolsOwnTerms(it, check, trace, root));

/** The same tree of traces, with its findings. `inherited` are the causes found in its parents. */
export function diagnose(trace: Trace, inherited: CauseCode[] = [], root = trace): Trace {
  const findings = ownFindings(trace, inherited, root);
  const causes = [...inherited, ...findings.map(({ code }) => code)];
  if (trace.steps.some(({ errors, output }) => output && errors.length > 0)) {
    causes.push('earlier-error');
  }

  if (findings.some((it) => checkOf(it)?.stage === 'config')) return { ...trace, findings };
  // What is wrong with one file's chain explains nothing about another file.
  const children = trace.children.map((child) =>
    diagnose(child, child.resourcePath === trace.resourcePath ? causes : [], root),
  );
  children.forEach((child, index) => {
    for (const finding of child.findings) {
      if (findings.some(({ message }) => message === finding.message)) continue;
      findings.push({ ...finding, tracePath: [index, ...finding.tracePath] });
    }
  });
  return { ...trace, findings, children };
}

/** The findings of one more import of a module. `known` are the findings of its first import. */
export function diagnoseImport(trace: Trace, known: Finding[]): Finding[] {
  const isOfModule = (it: Finding) =>
    it.tracePath.length === 0 && !OF_IMPORT.some(({ code }) => code === it.code);
  const causes = known.filter(isOfModule).map(({ code }) => code);
  return ownFindings(trace, causes, trace, OF_IMPORT);
}

/** The findings of this one trace, except those that are symptoms of another finding. */
function ownFindings(
  trace: Trace,
  inherited: CauseCode[],
  root: Trace,
  among = checksFor(root),
): Finding[] {
  const checks = isHandedOnByPlugin(trace)
    ? among.filter(({ stage }) => stage === 'shipping')
    : among;
  // A check runs once, when it is first needed: in its turn, or as the cause of another.
  const drafts = new Map<Check, FindingDraft[]>();
  const draftsOf = (check: Check): FindingDraft[] => {
    const found = drafts.get(check) ?? (isSymptom(check) ? [] : run(check, trace, root));
    drafts.set(check, found);
    return found;
  };
  const isSymptom = ({ code, stage, symptomOf = [] }: Check) =>
    symptomOf.some((cause) => inherited.includes(cause)) ||
    checks.some((it) => {
      // While the bundler does not accept the config, any other finding may be a result of that.
      const isCause = symptomOf.includes(it.code) || (it.stage === 'config' && stage !== 'config');
      return it.code !== code && isCause && draftsOf(it).length > 0;
    });
  return checks.flatMap((it) =>
    draftsOf(it).map((draft) => toFinding(draft, it.code, trace, root)),
  );
}

/**
 * True if a plugin's pitching loader has made a new request from these loaders. The chain is then
 * checked in that child trace.
 */
function isHandedOnByPlugin({ error, steps, loaders, children }: Trace): boolean {
  const isPluginPitch = ({ loaderIndex, skipped = [] }: Step) =>
    loaders[loaderIndex]?.origin === 'plugin' && loaderIndex === 0 && skipped.length > 0;
  return !error && children.length > 0 && steps.some(isPluginPitch);
}

/** A finding's draft. A trace does not keep a draft's suggestions, so the check is run again. */
export function draftOf(
  root: Trace,
  { code, problem, tracePath }: Finding,
): FindingDraft | undefined {
  const trace = traceAt(root, tracePath);
  const check = checksFor(root).find((it) => it.code === code);
  return trace && check && run(check, trace, root).find((it) => it.problem === problem);
}

/** The suggestions that a finding's own check makes. */
export function suggestionsFor(root: Trace, finding: Finding): Suggestion[] {
  return (draftOf(root, finding)?.suggestions ?? []).filter(
    (it) => it !== undefined && it !== false,
  );
}

export function toFinding(
  draft: FindingDraft,
  code: FindingCode,
  trace: Trace,
  root: Trace,
): Finding {
  const { problem, fix, needsInstall, evidence } = draft;
  const loaderIndex = draft.loaderIndex ?? trace.steps[draft.stepIndex ?? -1]?.loaderIndex;
  const lastCall = trace.steps.findLastIndex((step) => step.loaderIndex === loaderIndex);
  const rule = draft.rule ?? trace.loaders[loaderIndex ?? -1]?.rule;
  const file =
    root.resourcePath || (root.issuer ?? root.evidence?.literalFile ?? root.setup?.config);
  const ofRule = ruleLocation(root, rule);
  return completeFinding({
    code,
    severity: draft.severity ?? 'error',
    problem,
    fix,
    evidence,
    needsInstall,
    stepIndex: draft.stepIndex ?? (lastCall < 0 ? undefined : lastCall),
    loaderIndex,
    rule,
    location:
      draft.location ??
      (ofRule && !isInstalled(ofRule.file) ? ofRule : undefined) ??
      root.location ??
      (file === undefined ? undefined : { file }),
  });
}
