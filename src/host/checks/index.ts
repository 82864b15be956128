import { completeFinding, type Finding, type FindingCode } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { traceAt } from '../../model/pipeline';
import type { Repair } from '../../model/repair';
import { ruleLocation, type Step, type Trace } from '../../model/trace';
import { inToolsOwnTerms } from './edits/frameworks';
import * as all from './all';
import { STAGES, type Cause, type Detector, type Draft } from './check';
import { turbopackLacks, turbopackRule } from './mistakes/turbopack-rule';

// Not `localeCompare`, whose first call takes 10 ms.
export const DETECTORS: Detector[] = Object.values(all).sort(
  (a, b) => STAGES.indexOf(a.stage) - STAGES.indexOf(b.stage) || (a.code < b.code ? -1 : 1),
);

/** The others know webpack's rules and resolver, and their advice would not hold here. */
const FOR_TURBOPACK = [
  turbopackLacks,
  ...DETECTORS.filter(({ stage }) => stage === 'loader-callback'),
  turbopackRule,
];

const detectorsFor = ({ engine }: Trace) =>
  engine.name === 'turbopack' ? FOR_TURBOPACK : DETECTORS;

/** The last three have no detector, since they come of a whole build or of an experiment. */
export const FINDING_CODES: FindingCode[] = [
  ...new Set([...DETECTORS, ...FOR_TURBOPACK].map(({ code }) => code)),
  'conflicting-order',
  'config-mistake',
  'wasted-work',
];

export const isConfigWide = ({ code }: Finding): boolean =>
  DETECTORS.some((it) => it.code === code && it.isConfigWide);

const run = (detector: Detector, trace: Trace, root: Trace) =>
  [detector.detect(trace, root)]
    .flat()
    .map((it) => inToolsOwnTerms(it, detector.code, trace, root));

/** The same tree of traces, with its findings. `inherited` are the causes found in its parents. */
export function diagnose(trace: Trace, inherited: Cause[] = [], root = trace): Trace {
  const findings = ownFindings(trace, inherited, root);
  const causes = [...inherited, ...findings.map(({ code }) => code)];
  if (trace.steps.some(({ errors, output }) => output && errors.length > 0)) {
    causes.push('earlier-error');
  }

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

/** The findings of this one trace, less those that are symptoms of another. */
function ownFindings(trace: Trace, inherited: Cause[], root: Trace): Finding[] {
  const detectors = isHandedOnByPlugin(trace)
    ? DETECTORS.filter(({ stage }) => stage === 'shipping')
    : detectorsFor(root);
  // A detector runs once, when it is first needed: in its turn, or as the cause of another.
  const drafts = new Map<Detector, Draft[]>();
  const draftsOf = (detector: Detector): Draft[] => {
    const found = drafts.get(detector) ?? (isSymptom(detector) ? [] : run(detector, trace, root));
    drafts.set(detector, found);
    return found;
  };
  const isSymptom = ({ code, symptomOf = [] }: Detector) =>
    symptomOf.some((cause) => inherited.includes(cause)) ||
    detectors.some(
      (it) => it.code !== code && symptomOf.includes(it.code) && draftsOf(it).length > 0,
    );
  return detectors.flatMap((it) =>
    draftsOf(it).map((draft) => toFinding(draft, it.code, trace, root)),
  );
}

/** A plugin's pitch has made a new chain from these loaders, so the chain is judged in that child. */
function isHandedOnByPlugin({ error, steps, loaders, children }: Trace): boolean {
  const isPluginPitch = ({ loaderIndex, skipped = [] }: Step) =>
    loaders[loaderIndex]?.origin === 'plugin' && loaderIndex === 0 && skipped.length > 0;
  return !error && children.length > 0 && steps.some(isPluginPitch);
}

/** The ways to make a finding's fix. They are no part of a trace, so its detector is asked again. */
export function repairsFor(root: Trace, { code, problem, tracePath }: Finding): Repair[] {
  const trace = traceAt(root, tracePath);
  const detector = detectorsFor(root).find((it) => it.code === code);
  const draft =
    trace && detector && run(detector, trace, root).find((it) => it.problem === problem);
  return (draft?.repairs ?? []).filter((it) => it !== undefined && it !== false);
}

export function toFinding(draft: Draft, code: FindingCode, trace: Trace, root: Trace): Finding {
  const { problem, fix, needsInstall, evidence } = draft;
  const loaderIndex = draft.loaderIndex ?? trace.steps[draft.stepIndex ?? -1]?.loaderIndex;
  const lastCall = trace.steps.findLastIndex((step) => step.loaderIndex === loaderIndex);
  const rule = draft.rule ?? trace.loaders[loaderIndex ?? -1]?.rule;
  const file =
    root.resourcePath || (root.issuer ?? root.evidence?.literalFile ?? root.setup?.config);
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
      [ruleLocation(root, rule)].find((it) => it && !isInstalled(it.file)) ??
      root.location ??
      (file === undefined ? undefined : { file }),
  });
}
