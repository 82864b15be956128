import { textOf } from '../../model/content';
import { baseName } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import { inputOf, type Trace } from '../../model/trace';
import { loaderSteps, type Drafts } from './detector';
import { describeSetting, patternForExtension, setOption } from './repairs';

/** TypeScript compiles only files with its own extensions, and a `<script>` block ends in `.vue`. */
export function emptiedBlock(trace: Trace, root: Trace): Drafts {
  const at = loaderSteps(trace).find(
    ({ step, stepIndex, loader }) =>
      knownLoader(loader.name).compiler === 'TypeScript' &&
      /\bexport default\b/.test(textOf(inputOf(trace, stepIndex))) &&
      /^\s*export \{\};?\s*$/.test(textOf(step.output)),
  );
  if (!at) return [];
  const { stepIndex, loader } = at;
  const extension = /\.(\w+)$/.exec(trace.resourcePath)?.[1] ?? '';
  const value = [patternForExtension(extension)];
  return {
    stepIndex,
    problem: `${loader.name} left nothing of the script of ${baseName(trace.resourcePath)}, so the component is empty. TypeScript does not compile a .${extension} file.`,
    fix: `${describeSetting(loader, ['appendTsSuffixTo'], value)}.`,
    repairs: [setOption(root, loader, ['appendTsSuffixTo'], value)],
    evidence: ['Its input has a default export', 'Its whole output is: export {};'],
  };
}
