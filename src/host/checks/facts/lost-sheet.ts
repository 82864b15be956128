import path from 'node:path';
import type { Evidence } from '../../../model/evidence';
import { knownLoader } from '../../../model/loaders';
import type { Trace } from '../../../model/trace';
import { loaderSteps } from '../check';
import { sourceFilesOf } from '../../project/search/project-files';

/** Sass shows the line in a frame, and Less names the file. */
const NOT_FOUND =
  /Can't find stylesheet[^]*?@(?:use|import|forward) +['"]([^'"]+)['"]|'([^']+)' wasn't found/;

/** A sheet that a compiler could not find, and the one folder of the project that has it. */
export function findLostSheet(trace: Trace, root: string): Evidence['lostSheet'] {
  const failed = loaderSteps(trace).find(({ step }) => step.errors.length > 0);
  const { extensions = [], searchedFolders } = knownLoader(failed?.loader.name);
  const [, bySass, byLess] = NOT_FOUND.exec(failed?.step.errors[0] ?? '') ?? [];
  const request = bySass ?? byLess;
  if (!failed || !searchedFolders || request === undefined || /^[./]/.test(request)) {
    return undefined;
  }

  const { dir, base } = path.posix.parse(request);
  const endings = [base, `_${base}`, `${base}/index`, `${base}/_index`]
    .flatMap((name) => [name, ...extensions.map((it) => `${name}.${it}`)])
    .map((name) => path.join(path.sep, dir, name));
  const [only, another] = sourceFilesOf(root).flatMap((file) => {
    const ending = endings.find((it) => file.endsWith(it));
    return ending === undefined ? [] : { file, folder: file.slice(0, -ending.length) };
  });
  return only && !another ? { stepIndex: failed.stepIndex, request, ...only } : undefined;
}
