import type { BuildReport, Importer } from '../../model/build-report';
import { sizeOf } from '../../model/content';
import { describeTrial, type Finding } from '../../model/finding';
import {
  baseName,
  describeEngine,
  describeLocation,
  describeOtherUse,
  describeSetup,
  describeTime,
  describeUse,
  elideRoot,
  formatSize,
  NESTED_KIND_NAMES,
  shortOrigin,
  withoutRoot,
} from '../../model/format';
import type { FindingView, ResultView, StageView } from '../../model/panel';
import { describeSize, handedOnBy, skippedNames, traceAt } from '../../model/pipeline';
import { splitResource } from '../../model/request';
import { isHypothetical, type Trace } from '../../model/trace';
import { detailsOf } from './stage-details';
import { SOURCE, type Stage } from './stages';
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

export function resultView(
  cursor: TraceCursor,
  whatIf: WhatIf,
  build: BuildReport | undefined,
): ResultView {
  const { root, trace, nodes, node } = cursor;
  const folder = root.setup?.root;
  const short = (text: string) => withoutRoot(text, folder);
  const error = trace.error ?? root.error;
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
    isExperiment: whatIf.experiments.length > 0,
    crumbs: node.ancestry.map((it) => ({
      id: nodes.findIndex((each) => each.trace === it),
      label: it.via === 'pitch' ? `${it.loaders[0]?.name ?? labelOf(it)} and on` : labelOf(it),
    })),
    findings: root.findings.map((it) => findingView(it, folder)),
    error: error && {
      message: short(error.message),
      hint: error.hint,
      place: error.location && describeLocation(error.location, folder),
      isCancel: error.kind === 'cancelled',
    },
    notices: [...new Set([...shownTraces].flatMap(({ notices }) => notices))].map(short),
    stages: trace.moduleType === '' ? [] : stageViews(cursor),
    selected: cursor.stage && detailsOf(cursor.stage, cursor, short),
    rules: trace.rules.map(({ path, outcome, reason, loaders, type, label, folded, location }) => ({
      path,
      outcome,
      reason: elideRoot(reason, folder),
      gives: [...loaders, type].filter(Boolean).join(', '),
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
        chain: loaders.join(' ! ') || 'no loaders',
      })),
    whatIf: whatIf.rows(trace),
  };
}

function findingView(finding: Finding, folder: string | undefined): FindingView {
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
    ...(trial?.outcome === 'works'
      ? {
          edit: {
            title: trial.edit.title,
            result: trial.result,
            files: trial.edit.files.map(({ file, diff }) => ({ name: short(file), diff })),
          },
        }
      : { trialNote: trial && short(describeTrial(trial)) }),
  };
}

function labelOf({ resource, resourcePath, rawRequest }: Trace): string {
  if (resourcePath === '') return rawRequest;
  const { query } = splitResource(resource);
  const block = /^\?vue&type=(\w+)/.exec(query)?.[1];
  return baseName(resourcePath) + (block ? ` <${block}>` : query);
}

function stageViews({ root, trace, stages }: TraceCursor): StageView[] {
  const views = stages.map((stage): StageView => {
    const { id, name, call, content } = stage;
    const shared = { id, name, hasContent: content !== undefined };
    if (!call) {
      const isSource = id === SOURCE;
      const remark = isSource ? baseName(trace.resourcePath) : trace.moduleType;
      const size = content && formatSize(sizeOf(content));
      return {
        ...shared,
        state: isSource ? 'source' : 'bundle',
        depth: 0,
        remark,
        size,
        findingCodes: [],
      };
    }
    const { step, loader, stepIndex, tracePath } = call;
    const findings = root.findings.filter(
      (it) => it.stepIndex === stepIndex && traceAt(root, it.tracePath)?.steps === call.trace.steps,
    );
    const isRunning = step.status === 'running';
    const pitch = step.skipped
      ? `pitch, skips ${skippedNames(call).join(', ') || 'reading the file'}`
      : 'pitch';
    return {
      ...shared,
      state: stateOf(stage, findings.length > 0),
      depth: tracePath.length,
      remark: step.phase === 'pitch' ? pitch : shortOrigin(loader),
      size: describeSize(call),
      time: isRunning ? 'pending' : step.status === 'ok' ? describeTime(call) : step.status,
      findingCodes: findings.map(({ code }) => code),
    };
  });
  views.splice(-1, 0, ...notYetRun(trace, 0));
  return views;
}

function stateOf({ call }: Stage, hasFinding: boolean): StageView['state'] {
  const step = call?.step;
  if (step?.status === 'running') return 'running';
  if (step?.status === 'cancelled') return 'waiting';
  if (step?.status !== 'ok' || step.errors.length > 0) return 'failed';
  if (hasFinding || step.warnings.length > 0) return 'warning';
  return step.phase === 'pitch' && !step.skipped ? 'passed' : 'ok';
}

/** The loaders that are still to come, or that a failure kept from running. */
function notYetRun(trace: Trace, depth: number): StageView[] {
  const handedOn = handedOnBy(trace);
  const inner = handedOn ? notYetRun(handedOn, depth + 1) : [];
  if (trace.result) return inner;
  const last = trace.steps.at(-1);
  const reached =
    last && (last.phase === 'normal' || last.status !== 'ok' || last.skipped)
      ? last.loaderIndex
      : undefined;
  const own = trace.loaders
    .slice(0, reached)
    .map(({ name }, index): StageView => ({
      id: `waiting/${depth}/${index}`,
      name,
      state: 'waiting',
      depth,
      remark: trace.error ? 'did not run' : '',
      hasContent: false,
      findingCodes: [],
    }))
    .reverse();
  return [...inner, ...own];
}
