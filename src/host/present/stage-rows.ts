import { sizeOf } from '../../model/content';
import {
  baseName,
  describeTime,
  formatSize,
  formatSizeChange,
  shortOrigin,
} from '../../model/format';
import type { StageView } from '../../model/panel';
import {
  compilerOf,
  describeSize,
  handedOnBy,
  PRINTING,
  skippedNames,
  traceAt,
  type PipelineStep,
} from '../../model/pipeline';
import { UNNAMED_CSS, type Step, type Trace } from '../../model/trace';
import { isDropped } from '../checks';
import { marksOf } from './comparison';
import { branchOf, hasFailed, type Stage } from './stages';
import { asTheirs, TraceCursor } from './trace-cursor';

/** The rows of the panel's list of steps. Only the selected branch is unfolded, unless `unfoldsAll`. */
export function stageRows(cursor: TraceCursor, unfoldsAll = false): StageView[] {
  const { stages, comparison } = cursor;
  const openBranchId = branchOf(cursor.stage)?.id;
  const isShown = (stage: Stage) =>
    unfoldsAll || !stage.parent || [undefined, openBranchId].includes(branchOf(stage)?.id);
  const rows: StageView[] = [];
  const pairs = [...(comparison?.pairs ?? [])];
  const addOtherRunsRowsBefore = (stage: Stage | undefined) => {
    const index = stage ? pairs.findIndex(({ ours }) => ours?.id === stage.id) : pairs.length;
    for (const { ours, theirs } of pairs.splice(0, index + 1)) {
      if (theirs && !ours && isShown(theirs)) {
        rows.push({
          ...rowOf(asTheirs(theirs), cursor),
          state: 'passed',
          badges: [`only in ${comparison?.label ?? ''}`],
        });
      }
    }
  };

  for (const [index, stage] of stages.entries()) {
    if (stage.role === 'bundle') addOtherRunsRowsBefore(undefined);
    else addOtherRunsRowsBefore(stage);
    if (!isShown(stage)) continue;
    const row = rowOf(stage, cursor);
    rows.push(
      stage.role === 'branch' && row.state !== 'failed' && (unfoldsAll || stage.id === openBranchId)
        ? { ...row, state: 'open' }
        : row,
    );
    if (stage.role === 'step') rows.push(...pluginsRowOf(stage, cursor));
    const step = stage.role === 'plugin' ? stage.parent : stage;
    if (stages[index + 1]?.role !== 'plugin' && step) rows.push(...rowsWithoutStep(step, cursor));
  }
  addOtherRunsRowsBefore(undefined);
  return rows;
}

const depthOf = ({ parent, role }: Stage): number =>
  parent ? depthOf(parent) + (role === 'plugin' ? 2 : 1) : 0;

function describeShippedName(file = ''): string {
  return file === UNNAMED_CSS ? 'extracted CSS (its file is named only in a whole build)' : file;
}

function rowOf(stage: Stage, cursor: TraceCursor): StageView {
  const { id, name, role, call, content, input, file } = stage;
  const { trace, stages, comparison } = cursor;
  const members = role === 'branch' ? stages.filter((it) => it.parent === stage) : [stage];
  const comparisonBadges = (comparison?.pairs ?? [])
    .filter(
      ({ ours, theirs }) =>
        ours?.id === id || (role === 'branch' && (ours ?? theirs)?.parent?.id === id),
    )
    .flatMap((it) => (comparison ? marksOf(it, comparison) : []));
  const findings = members.flatMap((it) => findingsOn(it, cursor.root));
  const size =
    content &&
    (role === 'plugin' && input?.content
      ? formatSizeChange(sizeOf(input.content), sizeOf(content))
      : formatSize(sizeOf(content)));
  const badges = [...new Set([...findings, ...comparisonBadges])];
  const shared = { id, name, size, badges, depth: depthOf(stage), action: 'selects' as const };
  if (call) {
    const { step, loader } = call;
    const finishedTime = step.status === 'ok' ? describeTime(call) : step.status;
    const time = step.status === 'running' ? 'pending' : finishedTime;
    const remark = step.phase === 'pitch' ? describePitch(call) : shortOrigin(loader);
    return {
      ...shared,
      state: stateOf(step, findings.length > 0),
      remark,
      size: describeSize(call),
      time,
    };
  }
  if (role === 'branch') {
    const names = members.filter((it) => it.call?.step.phase === 'normal').map((it) => it.name);
    return {
      ...shared,
      state: members.some(hasFailed) ? 'failed' : 'closed',
      remark: (names.length > 1 ? names.slice(1) : names).join(' → '),
    };
  }
  if (role === 'file') return { ...shared, state: 'file', remark: describeShippedName(file) };
  if (role === 'plugin') return { ...shared, state: 'plugin', remark: '' };
  if (role === 'source') {
    return { ...shared, state: 'source', remark: baseName(trace.resourcePath) };
  }
  return {
    ...shared,
    state: 'bundle',
    remark: isDropped(cursor.root) ? 'nothing: the import is dropped' : trace.moduleType,
  };
}

function describePitch(call: PipelineStep): string {
  const { step, trace } = call;
  if (!step.skipped) return step.status === 'ok' ? 'pitch: returned nothing' : 'pitch';
  if (handedOnBy(trace)) return 'pitch: wraps the steps above';
  return `pitch: skips ${skippedNames(call).join(', ') || 'reading the file'}`;
}

function findingsOn({ call }: Stage, root: Trace): string[] {
  return root.findings
    .filter(
      (it) =>
        call &&
        it.stepIndex === call.stepIndex &&
        traceAt(root, it.tracePath)?.steps === call.trace.steps,
    )
    .map(({ code }) => code);
}

function stateOf(step: Step, hasFinding: boolean): StageView['state'] {
  if (step.status === 'running') return 'running';
  if (step.status === 'cancelled') return 'waiting';
  if (step.status !== 'ok' || step.errors.length > 0) return 'failed';
  if (hasFinding || step.warnings.length > 0) return 'warning';
  return step.phase === 'pitch' && !step.skipped ? 'passed' : 'ok';
}

function countPlugins({ inside = [] }: Step): string {
  const plugins = inside.filter(({ name }) => name !== PRINTING);
  const changing = plugins.filter(({ output }) => output).length;
  return `${changing} of ${plugins.length} changed the file`;
}

/** The row that opens a Babel or PostCSS step into its plugins, if they are known or can be asked for. */
function pluginsRowOf(stage: Stage, { place, root }: TraceCursor): StageView[] {
  const { step, loader, trace } = stage.call ?? {};
  const compiler = loader && compilerOf(loader);
  const isOwnFile = trace?.resourcePath === root.resourcePath;
  const isKnown = step?.inside ?? step?.notSplit;
  if (
    !step?.output ||
    !compiler ||
    step.phase !== 'normal' ||
    !isOwnFile ||
    (place.inside === undefined && !isKnown)
  ) {
    return [];
  }
  let state: StageView['state'] = place.inside ? 'running' : 'closed';
  let remark = '';
  if (step.notSplit !== undefined) [state, remark] = ['warning', 'could not be split'];
  else if (step.inside) [state, remark] = ['open', countPlugins(step)];
  return [
    {
      id: `inside/${stage.id}`,
      name: `${compiler}'s plugins`,
      state,
      remark,
      depth: depthOf(stage) + 1,
      action: 'opens',
      badges: [],
    },
  ];
}

/**
 * Rows for the loaders after this stage that have no step: they were not recorded, have not run
 * yet, or were stopped by a failure.
 */
function rowsWithoutStep({ id, call, role, parent }: Stage, cursor: TraceCursor): StageView[] {
  const trace = role === 'source' ? innermostHandedOn(cursor.trace) : call?.trace;
  if (!trace) return [];
  const worked = trace.steps.filter(
    ({ phase, status, skipped }) => phase === 'normal' || status !== 'ok' || skipped,
  );
  if (call && !worked.includes(call.step)) return [];
  const nextStep = worked[call ? worked.indexOf(call.step) + 1 : 0];
  const isUnfinished = !nextStep && !trace.result;
  return trace.loaders
    .slice(nextStep ? nextStep.loaderIndex + 1 : 0, call?.step.loaderIndex)
    .toReversed()
    .flatMap(({ name, noStep }, index): StageView[] => {
      const row = {
        id: `waiting/${id}/${index}`,
        name,
        action: 'none' as const,
        badges: [],
        depth: parent ? 1 : 0,
      };
      if (noStep === 'unrecorded') {
        return [{ ...row, state: 'warning', remark: 'ran, but could not be recorded' }];
      }
      return isUnfinished
        ? [{ ...row, state: 'waiting', remark: trace.error ? 'did not run' : '' }]
        : [];
    });
}

function innermostHandedOn(trace: Trace): Trace {
  const handedOn = handedOnBy(trace);
  return handedOn ? innermostHandedOn(handedOn) : trace;
}
