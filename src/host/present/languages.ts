import { textOf } from '../../model/content';
import type { Language } from '../../model/panel';
import type { PipelineStep } from '../../model/pipeline';
import { blockOf } from '../../model/trace';
import { extensionOf, isScript, knownLoader } from '../findings/languages';

const LANGUAGES: Record<string, Language | undefined> = {
  ...Object.fromEntries(['js', 'jsx', 'mjs', 'cjs'].map((it) => [it, 'js'] as const)),
  ...Object.fromEntries(['ts', 'tsx', 'mts', 'cts'].map((it) => [it, 'ts'] as const)),
  ...Object.fromEntries(['html', 'svg', 'xml'].map((it) => [it, 'html'] as const)),
  ...Object.fromEntries((['css', 'scss', 'less', 'vue', 'json'] as const).map((it) => [it, it])),
  svelte: 'vue',
  sass: 'scss',
  pcss: 'css',
};

const LOOKS_LIKE_SCRIPT =
  /^\s*(import[\s{*'"]|export[\s{]|module\.exports\b|(var|const) \w+ = require\()/m;

export function outputLanguage(
  { trace, step, loader }: PipelineStep,
  input: { language: Language } | undefined,
): Language {
  const block = blockOf(trace);
  if (input?.language === 'vue' && block) {
    const named = languageOf(`.${extensionOf(trace)}`);
    return named === 'vue'
      ? block === 'template'
        ? 'html'
        : block === 'style'
          ? 'css'
          : 'js'
      : named;
  }
  const writes = knownLoader(loader.name)?.writes;
  if (writes) return writes === 'CSS' ? 'css' : writes === 'HTML' ? 'html' : 'js';
  if (!input) return 'js';
  const becameScript = LOOKS_LIKE_SCRIPT.test(textOf(step.output).slice(0, 10_000));
  return becameScript && !(isScript(trace) && input.language === 'ts') ? 'js' : input.language;
}

export function languageOf(file: string): Language {
  const extension = /\.(\w+)(\?.*)?$/.exec(file)?.[1]?.toLowerCase() ?? '';
  return (Object.hasOwn(LANGUAGES, extension) ? LANGUAGES[extension] : undefined) ?? 'txt';
}

/** Sass is still a style sheet once it is CSS, and TypeScript a script once it is JavaScript. */
export function kindOf(language: Language): Language {
  return language === 'scss' || language === 'less' ? 'css' : language === 'ts' ? 'js' : language;
}
