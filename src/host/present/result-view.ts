import type { BuildReport, Importer } from '../../model/build-report';
import { describeTrial, fixesOf, type Finding } from '../../model/finding';
import {
  baseName,
  describeEngine,
  describeLocation,
  describeNoUse,
  describeOtherUse,
  describeSetup,
  describeSilenced,
  describeUse,
  describeWay,
  elideRoot,
  inRunOrder,
  NESTED_KIND_NAMES,
  withoutRoot,
} from '../../model/format';
import type { FindingView, ResultView } from '../../model/panel';
import { splitResource } from '../../model/request';
import { isHypothetical, type Trace } from '../../model/trace';
import { summarizeComparison } from './comparison';
import { detailsOf } from './stage-details';
import { stageRows } from './stage-rows';
import type { TraceCursor } from './trace-cursor';
import type { WhatIf } from './what-if';

/** The chains that a file had in a build, one for each importer. */
export function builtChainsOf(
  build: BuildReport,
  file: string,
): { importer: Importer; loaders: string[] }[] {
  return build.modules
    .filter(({ resourcePath, extracted }) => resourcePath === file && !extracted)
    .flatMap(({ importers, loaders }) => importers.map((importer) => ({ importer, loaders })));
}

/** All that the panel shows of a trace, except the selected stage's content. */
export function resultView(
  cursor: TraceCursor,
  whatIf: WhatIf,
  build: BuildReport | undefined,
): ResultView {
  const { root, trace, nodes, node } = cursor;
  const folder = root.setup?.root;
  const short = (text: string) => withoutRoot(text, folder);
  const error = trace.error ?? root.error ?? root.errorIfImported;
  const shownTraces = new Set([
    root,
    trace,
    ...cursor.stages.flatMap(({ call }) => call?.trace ?? []),
  ]);

  return {
    engine: root.engine.version && describeEngine(root.engine),
    engineReason:
      root.engine.name === 'builtin' && root.engine.reason ? short(root.engine.reason) : undefined,
    setup: root.setup ? describeSetup(root.setup) : [],
    uses: (root.uses ?? []).map((use, index, [shown = use]) => ({
      text: index === 0 ? describeUse(use, folder) : describeOtherUse(use, shown, folder),
      canOpen: (use.location ?? use.issuer ?? root.setup?.config) !== undefined,
      failed: use.failed ?? false,
    })),
    isHypothetical: isHypothetical(root),
    noUse: describeNoUse(root),
    isExperiment: whatIf.experiments.length > 0,
    comparison: cursor.comparison && {
      label: cursor.comparison.label,
      summary: short(summarizeComparison(cursor.comparison)),
    },
    crumbs: node.ancestry.map((it) => ({
      id: nodes.findIndex((each) => each.trace === it),
      label:
        it.via === 'pitch' ? `the chain up to ${it.loaders[0]?.name ?? labelOf(it)}` : labelOf(it),
    })),
    findings: root.findings.map((it) => findingView(it, folder)),
    error: error && {
      message: short(error.message),
      hint: error.hint,
      place: error.location && describeLocation(error.location, folder),
      isCancel: error.kind === 'cancelled',
    },
    notices: [
      ...new Set([...shownTraces].flatMap(({ notices }) => notices)),
      ...describeSilenced(root.silenced),
    ].map(short),
    stages: trace.moduleType === '' ? [] : stageRows(cursor),
    selected: cursor.stage && detailsOf(cursor.stage, cursor, short),
    rules: trace.rules.map(({ path, outcome, reason, loaders, type, label, folded, location }) => ({
      path,
      outcome,
      reason: elideRoot(reason, folder),
      gives: [inRunOrder(loaders), type].filter(Boolean).join(', '),
      label,
      folded: folded ?? false,
      canOpen: location !== undefined,
    })),
    typeExplanation: trace.moduleTypeReason
      ? `The type ${trace.moduleType} is ${short(trace.moduleTypeReason)}.`
      : '',
    request: {
      resolved: short(trace.request),
      issuer: root.issuer && short(root.issuer),
      query: splitResource(root.resource).query || undefined,
    },
    requests: nodes.map((it) => ({
      label: labelOf(it.trace),
      kind: it.trace.via ? NESTED_KIND_NAMES[it.trace.via] : '',
      depth: it.ancestry.length - 1,
      failed: it.trace.error !== undefined,
      current: it === node,
    })),
    builtChains:
      build &&
      builtChainsOf(build, root.resourcePath).map(({ importer, loaders }) => ({
        importer: importer.issuer === undefined ? 'an entry' : short(importer.issuer),
        chain: inRunOrder(loaders) || 'no loaders',
      })),
    whatIf: whatIf.rows(trace),
  };
}

export function findingView(finding: Finding, folder: string | undefined): FindingView {
  const { code, severity, problem, fix, evidence, location, stepIndex, trial } = finding;
  const short = (text: string) => withoutRoot(text, folder);
  return {
    code,
    severity,
    problem: elideRoot(problem, folder),
    fix: short(fix),
    evidence: evidence.map((line) => elideRoot(line, folder)),
    place: location && describeLocation(location, folder),
    hasStep: stepIndex !== undefined,
    way: describeWay(finding.way, folder),
    fixes: fixesOf(finding).map(({ edit, result }) => ({
      title: edit.title,
      result,
      files: edit.files.map(({ file, diff }) => ({ name: short(file), diff })),
    })),
    trialNote: trial && trial.outcome !== 'works' ? short(describeTrial(trial)) : undefined,
  };
}

function labelOf({ resource, resourcePath, rawRequest }: Trace): string {
  if (resourcePath === '') return rawRequest;
  const { query } = splitResource(resource);
  const block = /^\?vue&type=(\w+)/.exec(query)?.[1];
  return baseName(resourcePath) + (block ? ` <${block}>` : query);
}
