import { textOf } from '../../model/content';
import { baseName } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import { inputOf, type Trace } from '../../model/trace';
import { loaderSteps, type Draft } from './detector';
import { patternForExtension, withListed } from './repairs';

/** TypeScript compiles only the files that have its extensions, and a block has its component's. */
export function emptiedBlock(trace: Trace, root: Trace): Draft[] {
  const at = loaderSteps(trace).find(
    ({ step, stepIndex, loader }) =>
      knownLoader(loader.name).compiler === 'TypeScript' &&
      /\bexport default\b/.test(textOf(inputOf(trace, stepIndex))) &&
      /^\s*export \{\};?\s*$/.test(textOf(step.output)),
  );
  if (!at) return [];
  const { stepIndex, loader } = at;
  const extension = /\.(\w+)$/.exec(trace.resourcePath)?.[1] ?? '';
  const title = `Set ${loader.name}'s appendTsSuffixTo to [/\\.${extension}$/]`;
  const value = [patternForExtension(extension)];
  return [
    {
      stepIndex,
      problem: `${loader.name} left nothing of the script of ${baseName(trace.resourcePath)}, so the component is empty. TypeScript does not compile a .${extension} file.`,
      fix: `${title}.`,
      repairs: [
        withListed(root, loader, title, (it) => [
          { type: 'set-option', loader: it, path: ['appendTsSuffixTo'], value },
        ]),
      ],
      evidence: ['Its input has a default export', 'Its whole output is: export {};'],
    },
  ];
}
