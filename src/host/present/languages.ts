import { textOf } from '../../model/content';
import { knownLoader } from '../../model/loaders';
import type { Language } from '../../model/panel';
import type { PipelineStep } from '../../model/pipeline';
import { blockOf } from '../../model/trace';
import { extensionOf, isScript } from '../checks/facts/languages';

const LANGUAGE_BY_EXTENSION: Record<string, Language | undefined> = {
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

/** The language in which to highlight a step's output. */
export function outputLanguage(
  { trace, step, loader }: PipelineStep,
  input: { language: Language } | undefined,
): Language {
  const block = blockOf(trace);
  if (input?.language === 'vue' && block) {
    const declared = languageOf(`.${extensionOf(trace)}`);
    if (declared !== 'vue') return declared;
    if (block === 'template') return 'html';
    return block === 'style' ? 'css' : 'js';
  }
  const { gives } = knownLoader(loader.name);
  if (gives) return ({ CSS: 'css', HTML: 'html', JavaScript: 'js' } as const)[gives];
  if (!input) return 'js';
  const becameScript = LOOKS_LIKE_SCRIPT.test(textOf(step.output).slice(0, 10_000));
  return becameScript && !(isScript(trace) && input.language === 'ts') ? 'js' : input.language;
}

export function languageOf(file: string): Language {
  const extension = /\.(\w+)(\?.*)?$/.exec(file)?.[1]?.toLowerCase() ?? '';
  return (
    (Object.hasOwn(LANGUAGE_BY_EXTENSION, extension)
      ? LANGUAGE_BY_EXTENSION[extension]
      : undefined) ?? 'txt'
  );
}

/** What a language compiles to: CSS for Sass and Less, and JavaScript for TypeScript. */
export function baseLanguageOf(language: Language): Language {
  return language === 'scss' || language === 'less' ? 'css' : language === 'ts' ? 'js' : language;
}
