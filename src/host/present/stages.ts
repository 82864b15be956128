import type { Content } from '../../model/content';
import type { Language } from '../../model/panel';
import { handedOnBy, pipelineOf, type PipelineStep } from '../../model/pipeline';
import { blockOf, stepBefore, type Trace } from '../../model/trace';
import { kindOf, languageOf, outputLanguage } from './languages';

/** A stop on the way from the source to what ships. */
export interface Stage {
  id: string;
  name: string;
  /** `branch` is a component's block, `plugin` a part of a step, and `file` a file that ships. */
  role: 'source' | 'step' | 'branch' | 'plugin' | 'bundle' | 'file';
  content?: Content;
  language: Language;
  /** The stage whose content it was given. A pitch is given none. */
  input?: Stage;
  /** Of a step. */
  call?: PipelineStep;
  /** The branch that it is in, or the step that it is a part of. */
  parent?: Stage;
  /** Of a step that has been opened: its last plugin, which gave the same content. */
  lastPlugin?: Stage;
  /** Of a file that ships. */
  file?: string;
}

export const SOURCE = 'source';
export const BUNDLE = 'bundle';

/** The comment with which a development build names each module. It would hide the CSS. */
const BANNER = /^\/\*!\*+!\*\\\n.*\n {2}\\\*+\/\n/gm;

/** In the order in which the content flows. Each branch and each step is followed by its parts. */
export function stagesOf(trace: Trace): Stage[] {
  const source: Stage = {
    id: SOURCE,
    name: 'Source',
    role: 'source',
    content: trace.source,
    language: languageOf(trace.resourcePath),
  };
  const own = stepsOf(pipelineOf(trace), source);
  const stages = [source, ...own, ...branchesOf(trace, source)];

  const last = own.findLast(({ call }) => call?.trace === trace && call.step.output) ?? source;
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
          ? { ...whole, text: whole.text.replace(BANNER, '') }
          : whole;
      const input = stages.findLast(
        (it) => it.content && it.role !== 'plugin' && kindOf(it.language) === language,
      );
      return { id: `ships/${index}`, name: 'Ships', role: 'file', content, language, input, file };
    });
  // What extraction leaves behind is in its pitch's stub already.
  const isExtracted =
    files.length > 0 && kindOf(source.language) === 'css' && !trace.moduleType.startsWith('asset');
  return [...stages, ...(isExtracted ? [] : [bundle]), ...files];
}

function stepsOf(calls: PipelineStep[], source: Stage, branch?: Stage): Stage[] {
  const stages: Stage[] = [];
  for (const call of calls) {
    const { step, loader, tracePath } = call;
    const name = `${branch ? `${branch.id}/` : ''}${tracePath.length}/${step.phase}/${loader.name}`;
    const before = stepBefore(call.trace, call.stepIndex);
    const input =
      step.phase === 'normal'
        ? (stages.find((it) => before && it.call?.step === before) ?? source)
        : undefined;
    const stage: Stage = {
      id: `${name}/${stages.filter(({ id, role }) => role === 'step' && id.startsWith(`${name}/`)).length}`,
      ...{ name: loader.name, role: 'step', content: step.output, input, call, parent: branch },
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

function branchesOf(trace: Trace, source: Stage): Stage[] {
  const stages: Stage[] = [];
  for (const { block, tracePath } of blocksBelow(trace, [])) {
    const name = blockOf(block) ?? '';
    const id = `${name}/${stages.filter((it) => it.role === 'branch' && it.name === name).length}`;
    const branch: Stage = { id, name, role: 'branch', language: 'txt', input: source };
    const steps = stepsOf(pipelineOf(block, tracePath), source, branch);
    // The first loader of a branch cuts its block out of the component.
    const { content, language = 'txt' } = steps.find((it) => it.content) ?? {};
    stages.push(Object.assign(branch, { content, language }), ...steps);
  }
  return stages;
}

/** A compiled script may request the template. */
function blocksBelow(trace: Trace, above: number[]): { block: Trace; tracePath: number[] }[] {
  return trace.children.flatMap((child, index) => {
    const tracePath = [...above, index];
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

/** What went wrong first, and otherwise the last content that is still in the file's own kind of language. */
export function defaultStage(stages: Stage[]): Stage | undefined {
  const [source] = stages;
  const made = stages.filter(
    ({ role, content }) => content && role !== 'bundle' && role !== 'plugin',
  );
  const kind = kindOf(source?.language ?? 'txt');
  // Plain text and data are in no language that a loader would keep them in.
  const own =
    kind === 'txt' || kind === 'json'
      ? made
      : made.filter(
          ({ language, call, parent }) =>
            kindOf(language) === kind && call?.step.phase !== 'pitch' && !parent,
        );
  return stages.find(hasFailed) ?? own.at(-1) ?? source;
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
