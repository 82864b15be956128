import { textOf, type Content } from '../../model/content';
import type { Language } from '../../model/panel';
import { pipelineOf, type PipelineStep } from '../../model/pipeline';
import { blockOf, stepBefore, type Trace } from '../../model/trace';
import { extensionOf, isScript, knownLoader } from '../findings/languages';

/** A stop on the way from the source to the bundle. */
export interface Stage {
  id: string;
  name: string;
  content?: Content;
  language: Language;
  /** The stage whose content it was given. A pitch is given none. */
  input?: Stage;
  /** Absent for the source and for the bundle. */
  call?: PipelineStep;
}

export const SOURCE = 'source';
export const BUNDLE = 'bundle';

const LANGUAGES: Record<string, Language | undefined> = {
  ...Object.fromEntries(['js', 'jsx', 'mjs', 'cjs'].map((it) => [it, 'js'] as const)),
  ...Object.fromEntries(['ts', 'tsx', 'mts', 'cts'].map((it) => [it, 'ts'] as const)),
  ...Object.fromEntries(['html', 'svg', 'xml'].map((it) => [it, 'html'] as const)),
  ...Object.fromEntries((['css', 'scss', 'less', 'vue', 'json'] as const).map((it) => [it, it])),
  sass: 'scss',
  pcss: 'css',
};
const LOOKS_LIKE_SCRIPT =
  /^\s*(import[\s{*'"]|export[\s{]|module\.exports\b|(var|const) \w+ = require\()/m;

export function stagesOf(trace: Trace): Stage[] {
  const extension = /\.(\w+)$/.exec(trace.resourcePath)?.[1]?.toLowerCase() ?? '';
  const language = Object.hasOwn(LANGUAGES, extension) ? LANGUAGES[extension] : undefined;
  const source: Stage = {
    id: SOURCE,
    name: 'Source',
    content: trace.source,
    language: language ?? 'txt',
  };
  const stages = [source];
  const stageOf = (step: unknown) => stages.find(({ call }) => call && call.step === step);

  for (const call of pipelineOf(trace)) {
    const { step, loader, tracePath } = call;
    const name = `${tracePath.length}/${step.phase}/${loader.name}`;
    const input =
      step.phase === 'normal'
        ? (stageOf(stepBefore(call.trace, call.stepIndex)) ?? source)
        : undefined;
    stages.push({
      id: `${name}/${stages.filter(({ id }) => id.startsWith(`${name}/`)).length}`,
      name: loader.name,
      content: step.output,
      language: outputLanguage(call, input),
      input,
      call,
    });
  }

  const input = stageOf(trace.steps.findLast(({ output }) => output)) ?? source;
  const isScriptInBundle = !/^(css|html)/.test(trace.moduleType);
  const bundle: Stage = {
    id: BUNDLE,
    name: 'In the bundle',
    content: trace.bundled,
    language: isScriptInBundle ? 'js' : input.language,
    input,
  };
  return [...stages, bundle];
}

function outputLanguage({ trace, step, loader }: PipelineStep, input: Stage | undefined): Language {
  const block = blockOf(trace);
  if (input?.language === 'vue' && block) {
    return LANGUAGES[extensionOf(trace)] === 'vue'
      ? block === 'template'
        ? 'html'
        : 'txt'
      : (LANGUAGES[extensionOf(trace)] ?? 'txt');
  }
  const writes = knownLoader(loader.name)?.writes;
  if (writes) return writes === 'CSS' ? 'css' : writes === 'HTML' ? 'html' : 'js';
  if (!input) return 'js';
  const becameScript = LOOKS_LIKE_SCRIPT.test(textOf(step.output).slice(0, 10_000));
  return becameScript && !(isScript(trace) && input.language === 'ts') ? 'js' : input.language;
}

/** What went wrong, if anything did, and otherwise the last thing that was made from the file. */
export function defaultStage(stages: Stage[]): Stage | undefined {
  const failed = stages.findLast(
    ({ call }) => call && (call.step.errors.length > 0 || call.step.fault),
  );
  return failed ?? stages.findLast(({ id, content }) => content && id !== BUNDLE) ?? stages[0];
}

/** The stage and those that its content came through, the earliest first. */
export function lineageOf(stage: Stage): Stage[] {
  return stage.input ? [...lineageOf(stage.input), stage] : [stage];
}
