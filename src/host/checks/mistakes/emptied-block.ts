import { textOf, type Content } from '../../../model/content';
import { baseName } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import { inputOf, type Trace } from '../../../model/trace';
import { parseSource } from '../../../source/syntax';
import { loaderSteps, type Drafts } from '../check';
import { applySetting, patternForExtension } from '../edits/changes';

const statementsOf = (content: Content | undefined) =>
  content && parseSource(textOf(content), 'ts')?.body;

/** TypeScript compiles only files with its own extensions, and a `<script>` block ends in `.vue`. */
export function emptiedBlock(trace: Trace, root: Trace): Drafts {
  const at = loaderSteps(trace).find(
    ({ step, stepIndex, loader }) =>
      knownLoader(loader.name).compiler === 'TypeScript' &&
      statementsOf(inputOf(trace, stepIndex))?.some(
        ({ type }) => type === 'ExportDefaultDeclaration',
      ) &&
      step.output &&
      !textOf(step.output).includes('default'),
  );
  if (!at) return [];
  const { stepIndex, loader } = at;
  const extension = /\.(\w+)$/.exec(trace.resourcePath)?.[1] ?? '';
  const value = [patternForExtension(extension)];
  return {
    stepIndex,
    problem: `${loader.name} left nothing of the script of ${baseName(trace.resourcePath)}, so the component is empty. TypeScript does not compile a .${extension} file.`,
    ...applySetting(root, loader, { path: ['appendTsSuffixTo'], value }),
    evidence: ['Its input has a default export', 'Its output has none'],
  };
}
