import type { Content } from '../../model/content';
import { splitsIntoBlocks } from '../../model/loaders';
import type { Language } from '../../model/panel';
import { handedOnBy, pipelineOf, type PipelineStep } from '../../model/pipeline';
import { blockOf, stepBefore, type Trace } from '../../model/trace';
import { baseLanguageOf, languageOf, outputLanguage } from './languages';

/** One state of a file's content on its way from the source to what ships. */
export interface Stage {
  id: string;
  name: string;
  /** `branch` is a Vue or Svelte block, `plugin` a Babel or PostCSS plugin, and `file` an output file. */
  role: 'source' | 'step' | 'branch' | 'plugin' | 'bundle' | 'file';
  content?: Content;
  language: Language;
  /** The stage whose content it was given. A pitch is given none. */
  input?: Stage;
  /** The loader call, for a step. */
  call?: PipelineStep;
  /** The branch that it is in, or the step that it is a part of. */
  parent?: Stage;
  /** For a step that is split into plugins: the last one, whose content is the step's. */
  lastPlugin?: Stage;
  /** The name of an output file. */
  file?: string;
}

export const SOURCE = 'source';
export const BUNDLE = 'bundle';

/**
 * The comment that a development build puts before each module's CSS. It is removed, since it would
 * push the CSS out of sight.
 */
const MODULE_BANNER = /^\/\*!\*+!\*\\\n.*\n {2}\\\*+\/\n/gm;

/**
 * The source and what the loaders made of it, in the order in which the content flows. Each branch
 * and each step is followed by its parts.
 */
export function loaderStagesOf(trace: Trace): [source: Stage, ...Stage[]] {
  const source: Stage = {
    id: SOURCE,
    name: 'Source',
    role: 'source',
    content: trace.source,
    language: languageOf(trace.resourcePath),
  };
  return [source, ...stepStagesOf(pipelineOf(trace), source), ...branchStagesOf(trace, source)];
}

/** The loaders' stages, followed by the module in the bundle and the files that ship. */
export function stagesOf(trace: Trace): Stage[] {
  const stages = loaderStagesOf(trace);
  const [source] = stages;
  const last = stages.findLast(({ call }) => call?.trace === trace && call.step.output) ?? source;
  const bundle: Stage = {
    id: BUNDLE,
    name: 'In the bundle',
    role: 'bundle',
    content: trace.bundled,
    language: /^(css|html)/.test(trace.moduleType) ? last.language : 'js',
    input: last,
  };
  const files = (trace.shipped ?? [])
    .filter(({ from = trace.resourcePath }) => from === trace.resourcePath)
    .map(({ file, content: whole }, index): Stage => {
      const language = languageOf(file);
      const content =
        language === 'css' && 'text' in whole
          ? { ...whole, text: whole.text.replace(MODULE_BANNER, '') }
          : whole;
      const input = stages.findLast(
        (it) => it.content && it.role !== 'plugin' && baseLanguageOf(it.language) === language,
      );
      return { id: `ships/${index}`, name: 'Ships', role: 'file', content, language, input, file };
    });
  // Extracted CSS leaves only a stub in the bundle, and the pitch's step shows that already.
  const isExtracted =
    files.length > 0 &&
    baseLanguageOf(source.language) === 'css' &&
    !trace.moduleType.startsWith('asset');
  return [...stages, ...(isExtracted ? [] : [bundle]), ...files];
}

function stepStagesOf(calls: PipelineStep[], source: Stage, branch?: Stage): Stage[] {
  const stages: Stage[] = [];
  for (const call of calls) {
    const { step, loader, tracePath } = call;
    const name = `${branch ? `${branch.id}/` : ''}${tracePath.length}/${step.phase}/${loader.name}`;
    const before = stepBefore(call.trace, call.stepIndex);
    const input =
      step.phase === 'normal'
        ? (stages.find((it) => before && it.call?.step === before) ?? source)
        : undefined;
    const namesakes = stages.filter(({ id, role }) => role === 'step' && id.startsWith(`${name}/`));
    const stage: Stage = {
      id: `${name}/${namesakes.length}`,
      name: loader.name,
      role: 'step',
      content: step.output,
      input,
      call,
      parent: branch,
      language: outputLanguage(call, input),
    };
    stages.push(stage);
    for (const [index, { name: plugin, output }] of (step.inside ?? []).entries()) {
      if (!output) continue;
      stage.lastPlugin = {
        id: `${stage.id}/${index}`,
        name: plugin,
        role: 'plugin',
        content: output,
        language: input?.language === 'ts' ? 'ts' : stage.language,
        input: stage.lastPlugin ?? input,
        parent: stage,
      };
      stages.push(stage.lastPlugin);
    }
  }
  return stages;
}

function branchStagesOf(trace: Trace, source: Stage): Stage[] {
  const stages: Stage[] = [];
  for (const { block, tracePath } of blocksBelow(trace, [])) {
    const name = blockOf(block) ?? '';
    const id = `${name}/${stages.filter((it) => it.role === 'branch' && it.name === name).length}`;
    const branch: Stage = { id, name, role: 'branch', language: 'txt', input: source };
    const steps = stepStagesOf(pipelineOf(block, tracePath), source, branch);
    // The first loader of a branch cuts its block out of the component.
    const { content, language = 'txt' } = steps.find((it) => it.content) ?? {};
    Object.assign(branch, { content, language });
    stages.push(branch, ...steps);
  }
  return stages;
}

/** A component's blocks at any depth, since its compiled script may request its template. */
function blocksBelow(trace: Trace, parentPath: number[]): { block: Trace; tracePath: number[] }[] {
  return trace.children.flatMap((child, index) => {
    const tracePath = [...parentPath, index];
    if (child.resourcePath !== trace.resourcePath) return [];
    return [
      ...(isBlockOf(child, trace) ? [{ block: child, tracePath }] : []),
      ...blocksBelow(child, tracePath),
    ];
  });
}

export function hasFailed({ call }: Stage): boolean {
  return call !== undefined && (call.step.errors.length > 0 || call.step.fault !== undefined);
}

/**
 * The stage to select at first: the one that failed, or else the last in the file's own language.
 * A component opens on what its script became, or else its first block.
 */
export function defaultStage(stages: Stage[]): Stage | undefined {
  const [source] = stages;
  const withContent = stages.filter(
    ({ role, content }) => content && role !== 'bundle' && role !== 'plugin',
  );
  const kind = baseLanguageOf(source?.language ?? 'txt');
  if (kind === 'vue') return stages.find(hasFailed) ?? compiledComponent(stages) ?? source;
  // Text and JSON become JavaScript at once, so for them any language counts.
  const inOwnLanguage =
    kind === 'txt' || kind === 'json'
      ? withContent
      : withContent.filter(
          ({ language, call, parent }) =>
            baseLanguageOf(language) === kind && call?.step.phase !== 'pitch' && !parent,
        );
  return stages.find(hasFailed) ?? inOwnLanguage.at(-1) ?? source;
}

function compiledComponent(stages: Stage[]): Stage | undefined {
  const outputs = stages.filter(({ call, content }) => content && call?.step.phase === 'normal');
  const own = outputs.findLast(({ parent }) => !parent);
  // A Svelte component's script has no branch of its own. It is the output of the component's
  // loader.
  if (!own || !splitsIntoBlocks(own)) return own;
  const branches = stages.filter(({ role }) => role === 'branch');
  const block = branches.find(({ name }) => name === 'script') ?? branches[0];
  return outputs.findLast(({ parent }) => parent === block);
}

/** The stage and those that its content came through, the earliest first. */
export function lineageOf(stage: Stage): Stage[] {
  return stage.input ? [...lineageOf(stage.input), stage] : [stage];
}

/** The branch that a stage is, or is in. */
export function branchOf(stage: Stage | undefined): Stage | undefined {
  return !stage || stage.role === 'branch' ? stage : branchOf(stage.parent);
}

/** Whether a nested request's steps are among its parent's stages. */
export function isInPipeline(child: Trace, parent: Trace): boolean {
  return child === handedOnBy(parent) || isBlockOf(child, parent);
}

function isBlockOf(child: Trace, parent: Trace): boolean {
  return (
    child.via === 'block' &&
    child.resourcePath === parent.resourcePath &&
    blockOf(child) !== undefined
  );
}
