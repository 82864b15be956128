import { sizeOf } from '../../model/content';
import { describeTime, formatDuration, formatSize, shortOrigin } from '../../model/format';
import type { StageDetails } from '../../model/panel';
import { skippedNames, type PipelineStep } from '../../model/pipeline';
import { ruleLocation } from '../../model/trace';
import { describeLinkage, describePackage, describeVainSearches, filesOf } from './evidence';
import { BUNDLE, SOURCE, type Stage } from './stages';
import { TraceCursor } from './trace-cursor';

function skipNote(call: PipelineStep): string[] {
  const skipped = skippedNames(call).join(', ');
  return skipped ? [`Its pitch answered, so these did not run on this request: ${skipped}.`] : [];
}

export function detailsOf(
  stage: Stage,
  { root, trace, base }: TraceCursor,
  short: (text: string) => string,
): StageDetails {
  const { id, call, content } = stage;
  const size = content ? [formatSize(sizeOf(content))] : [];
  const isLast = call
    ? call.step === trace.steps.at(-1)
    : trace.steps.length === 0 && id === SOURCE;
  const shared = { id, baseId: base?.id, linkage: isLast ? describeLinkage(trace) : undefined };
  if (!call) {
    return {
      ...shared,
      facts: id === BUNDLE || content ? size : [],
      messages: [],
      files: [],
      vainSearches: [],
      emitted: [],
    };
  }

  const { step, loader, input } = call;
  const levelled = (level: StageDetails['messages'][number]['level'], texts: string[]) =>
    texts.map((text) => ({ level, text: short(text) }));
  const nested = step.nestedMs ? `, ${formatDuration(step.nestedMs)} of it nested` : '';
  return {
    ...shared,
    facts: [
      ...(input && content
        ? [`${formatSize(sizeOf(input))} → ${formatSize(sizeOf(content))}`]
        : size),
      ...(step.status === 'running' ? [] : [describeTime(call) + nested]),
      step.async ? 'async' : 'sync',
      ...(loader.raw ? ['raw'] : []),
      ...(step.sourceMap ? ['source map'] : []),
    ],
    loader: {
      path: short(loader.path),
      origin: shortOrigin(loader),
      package: describePackage(loader),
      hasRule: ruleLocation(root, loader.rule) !== undefined,
      options:
        loader.options === undefined ? undefined : short(JSON.stringify(loader.options, null, 2)),
    },
    messages: [
      ...levelled('error', step.errors),
      ...levelled('warning', step.warnings),
      ...levelled('note', [...skipNote(call), ...step.notes]),
      ...levelled('log', step.logs.length > 0 ? [step.logs.join('\n')] : []),
    ],
    files: filesOf(step).map(({ name, role }) => ({ name: short(name), role })),
    vainSearches: describeVainSearches(step, root.setup?.root),
    emitted: step.emitted.map(({ name, size }) => `${name} (${formatSize(size)})`),
  };
}
