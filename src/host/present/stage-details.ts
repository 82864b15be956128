import { sizeOf } from '../../model/content';
import { describeTime, formatDuration, formatSize, shortOrigin } from '../../model/format';
import type { StageDetails } from '../../model/panel';
import { compilerOf, handedOnBy, skippedNames, type PipelineStep } from '../../model/pipeline';
import { describeMissingSettings } from '../../model/settings';
import { ruleLocation } from '../../model/trace';
import type { Pair } from './comparison';
import { describeLinkage, describePackage, filesOf } from './evidence';
import { BUNDLE, SOURCE, type Stage } from './stages';
import { TraceCursor } from './trace-cursor';

/** How the sentence on each kind of difference from another run begins. */
const DIFFERENCES: Record<Pair['differences'][number]['what'], string> = {
  version: 'Its version is',
  options: 'Its option',
  settings: 'Its settings:',
  loader: 'The loader is',
  name: 'The file is named',
  output: 'Its output is',
};

/** How to read a step that is split into its plugins, or why it could not be split. */
export function pluginNotes({ call, role, parent }: Stage): string[] {
  const { step, loader } = (role === 'plugin' ? parent?.call : call) ?? {};
  if (step?.notSplit !== undefined) {
    return [`This step could not be split into its plugins. ${step.notSplit}`];
  }
  if (!step?.inside || !loader) return [];
  const order =
    compilerOf(loader) === 'Babel'
      ? 'Babel really interleaves its plugins in one pass.'
      : 'PostCSS may interleave its plugins.';
  const targets = step.targets === undefined ? '' : `Browser targets: ${step.targets}. `;
  return [`${targets}${order} Each row shows the file after that plugin and those above it.`];
}

function skipNote(call: PipelineStep): string[] {
  const skipped = skippedNames(call).join(', ');
  if (skipped && handedOnBy(call.trace)) {
    return [
      `Its pitch function runs before the other loaders. It returns this code, which requests the file again through ${skipped}.`,
    ];
  }
  return skipped
    ? [`Its pitch function returned a result, so these did not run on this request: ${skipped}.`]
    : [];
}

/** The facts, messages and files that the panel lists for the selected stage. */
export function detailsOf(
  stage: Stage,
  { root, trace, base, stages, comparison, counterpart }: TraceCursor,
  shortenPaths: (text: string) => string,
): StageDetails {
  const { id, call, content } = stage;
  const messagesAt = (level: StageDetails['messages'][number]['level'], texts: string[]) =>
    texts.map((text) => ({ level, text: shortenPaths(text) }));
  const { differences = [] } = comparison?.pairs.find(({ ours }) => ours?.id === id) ?? {};
  const notes = messagesAt('note', [
    ...differences
      .filter(({ what }) => what !== 'output')
      .map(({ what, detail }) => `${DIFFERENCES[what]} ${detail}.`),
    ...pluginNotes(stage),
  ]);
  const size = content ? [formatSize(sizeOf(content))] : [];
  const isLast = call
    ? call.step === trace.steps.at(-1)
    : trace.steps.length === 0 && id === SOURCE;
  const bases = [...(counterpart ? [counterpart] : []), ...stages].filter(
    (it) => it.content && it.id !== id,
  );
  const shared = {
    id,
    name: stage.file ?? stage.name,
    hasContent: content !== undefined,
    baseId: base?.id,
    bases: bases.map((it) => ({
      id: it.id,
      name: it.parent ? `${it.parent.name}: ${it.name}` : it.name,
    })),
    linkage: isLast ? describeLinkage(trace) : undefined,
  };
  if (!call) {
    return {
      ...shared,
      facts: id === BUNDLE || content ? size : [],
      messages: notes,
      files: [],
      missingSettings: [],
      emitted: [],
    };
  }

  const { step, loader, input } = call;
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
      path: shortenPaths(loader.path),
      origin: shortOrigin(loader),
      package: describePackage(loader),
      hasRule: ruleLocation(root, loader.rule) !== undefined,
      options:
        loader.options === undefined
          ? undefined
          : shortenPaths(JSON.stringify(loader.options, null, 2)),
    },
    messages: [
      ...messagesAt('error', step.errors),
      ...messagesAt('warning', step.warnings),
      ...messagesAt('note', [...skipNote(call), ...step.notes]),
      ...notes,
      ...messagesAt('log', step.logs.length > 0 ? [step.logs.join('\n')] : []),
    ],
    files: filesOf(step).map(({ name, role }) => ({ name: shortenPaths(name), role })),
    missingSettings: describeMissingSettings(step.settings, root.setup?.root),
    emitted: step.emitted.map(({ name, size }) => `${name} (${formatSize(size)})`),
  };
}
