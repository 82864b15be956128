import type { Finding, FindingCode } from '../../model/finding';
import { traceAt } from '../../model/pipeline';
import type { Repair } from '../../model/repair';
import { ruleLocation, type Step, type Trace } from '../../model/trace';
import { addedImport } from './added-import';
import { badEncoding } from './bad-encoding';
import { badSetting } from './bad-setting';
import { bangInPath } from './bang-in-path';
import { binaryCorrupted } from './binary-corrupted';
import { bomInOutput } from './bom-in-output';
import { calledBackTwice } from './called-back-twice';
import { codeAsAsset } from './code-as-asset';
import { contentFirstCallback } from './content-first-callback';
import { cssNotTaken } from './css-not-taken';
import type { Detector, Draft } from './detector';
import { duplicateLoader } from './duplicate-loader';
import { fullySpecified } from './fully-specified';
import { importSkipsLoader } from './import-skips-loader';
import { jsInAsset } from './js-in-asset';
import { loaderNotFound } from './loader-not-found';
import { loaderOptions } from './loader-options';
import { loaderVersion } from './loader-version';
import { missingExport } from './missing-export';
import { missingPlugin } from './missing-plugin';
import { moduleTypeMismatch } from './module-type-mismatch';
import { nearMiss } from './near-miss';
import { neverCalledBack } from './never-called-back';
import { noLoader } from './no-loader';
import { requireOfDefault } from './require-of-default';
import { settingsNotRead } from './settings-not-read';
import { sideEffectsDropped } from './side-effects-dropped';
import { sourceMapDropped } from './source-map-dropped';
import { symlinkMiss } from './symlink-miss';
import { syntaxNotEnabled } from './syntax-not-enabled';
import { threadUnsafe } from './thread-unsafe';
import { undeclaredDependency } from './undeclared-dependency';
import { urlFromPartial } from './url-from-partial';
import { wrongInput } from './wrong-input';

/** Causes stand before the findings that they explain. */
export const DETECTORS: Detector[] = [
  badEncoding,
  bangInPath,
  loaderNotFound,
  threadUnsafe,
  missingPlugin,
  syntaxNotEnabled,
  loaderOptions,
  loaderVersion,
  badSetting,
  neverCalledBack,
  calledBackTwice,
  contentFirstCallback,
  duplicateLoader,
  wrongInput,
  symlinkMiss,
  settingsNotRead,
  urlFromPartial,
  fullySpecified,
  nearMiss,
  addedImport,
  moduleTypeMismatch,
  codeAsAsset,
  jsInAsset,
  importSkipsLoader,
  noLoader,
  binaryCorrupted,
  bomInOutput,
  sourceMapDropped,
  undeclaredDependency,
  cssNotTaken,
  sideEffectsDropped,
  missingExport,
  requireOfDefault,
];

/** These judge how a module is imported, whoever has made its chain. */
const OF_THE_IMPORT = [cssNotTaken, sideEffectsDropped];

/** What goes wrong with the output of a loader that has reported an error is that error's doing. */
const CONSEQUENCES: FindingCode[] = [
  'no-loader',
  'wrong-input',
  'module-type-mismatch',
  'missing-export',
  'css-not-taken',
  'missing-plugin',
];

const hasReported = ({ steps }: Trace) =>
  steps.some(({ errors, output }) => output && errors.length > 0);

/** The same tree of traces, with its findings. */
export function diagnose(trace: Trace, explained: FindingCode[] = [], root = trace): Trace {
  const findings: Finding[] = [];
  const silenced = [...explained];
  for (const detector of isTakenOver(trace) ? OF_THE_IMPORT : DETECTORS) {
    const drafts = silenced.includes(detector.code) ? [] : detector.detect(trace, root);
    if (drafts.length > 0) silenced.push(...(detector.explains ?? []));
    findings.push(...drafts.map((draft) => complete(draft, detector.code, trace, root)));
  }

  // What is wrong with one file's chain explains nothing about another file.
  const children = trace.children.map((child) =>
    diagnose(
      child,
      child.resourcePath === trace.resourcePath
        ? [...silenced, ...(hasReported(trace) ? CONSEQUENCES : [])]
        : [],
      root,
    ),
  );
  children.forEach((child, index) => {
    for (const finding of child.findings) {
      if (findings.some(({ message }) => message === finding.message)) continue;
      findings.push({ ...finding, tracePath: [index, ...finding.tracePath] });
    }
  });
  return { ...trace, findings, children };
}

/** A plugin's pitch has made a chain of its own from these loaders, and that is the one to judge. */
function isTakenOver({ error, steps, loaders, children }: Trace): boolean {
  const isPluginPitch = ({ loaderIndex, skipped = [] }: Step) =>
    loaders[loaderIndex]?.origin === 'plugin' && loaderIndex === 0 && skipped.length > 0;
  return !error && children.length > 0 && steps.some(isPluginPitch);
}

/** The ways to make a finding's fix. They are no part of a trace, so its detector is asked again. */
export function repairsFor(root: Trace, { code, problem, tracePath }: Finding): Repair[] {
  const trace = traceAt(root, tracePath);
  const drafts = trace && DETECTORS.find((it) => it.code === code)?.detect(trace, root);
  return (drafts?.find((it) => it.problem === problem)?.repairs ?? []).filter(
    (it) => it !== undefined && it !== false,
  );
}

function complete(draft: Draft, code: FindingCode, trace: Trace, root: Trace): Finding {
  const { problem, fix, evidence } = draft;
  const loaderIndex = draft.loaderIndex ?? trace.steps[draft.stepIndex ?? -1]?.loaderIndex;
  const lastCall = trace.steps.findLastIndex((step) => step.loaderIndex === loaderIndex);
  const rule = draft.rule ?? trace.loaders[loaderIndex ?? -1]?.rule;
  const file =
    root.resourcePath || (root.issuer ?? root.evidence?.literalFile ?? root.setup?.config);
  return {
    code,
    severity: draft.severity ?? 'error',
    message: `${problem} ${fix}`,
    ...{ problem, fix, evidence },
    needsInstall: /^(Install|Run) /.test(fix) || undefined,
    tracePath: [],
    stepIndex: draft.stepIndex ?? (lastCall < 0 ? undefined : lastCall),
    loaderIndex,
    rule,
    location:
      draft.location ??
      ruleLocation(root, rule) ??
      root.location ??
      (file === undefined ? undefined : { file }),
    docs: `docs/findings.md#${code}`,
  };
}
