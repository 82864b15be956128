import { textOf } from '../../model/content';
import { baseName } from '../../model/format';
import { firstLine, loaderSteps, withOrigin, type Detector } from './detector';

export const addedImport: Detector = {
  code: 'added-import',
  stage: 'imports',
  detect(trace) {
    const { error, evidence, resourcePath } = trace;
    const { request = '', writtenAt, ending, package: wanted } = evidence?.unresolved ?? {};
    // Where the package has that file, something else keeps the request from it.
    const isThere = wanted?.version !== undefined && (request === wanted.name || ending);
    if (error?.kind !== 'import' || writtenAt || !wanted || isThere) return [];
    const adder = loaderSteps(trace).find(({ step }) =>
      [`"${request}"`, `'${request}'`].some((it) => textOf(step.output).includes(it)),
    );
    if (!adder) return [];

    const { step, stepIndex, loader } = adder;
    const { name, version } = wanted;
    const settings = step.settings?.found.filter((it) => baseName(it) !== 'package.json') ?? [];
    const where = [`${loader.name}'s options`, ...settings].join(' or ');
    const lack =
      version === undefined ? `${name} is not installed` : `${name} ${version} has no such file`;
    return [
      {
        stepIndex,
        problem: `${baseName(resourcePath)} does not import ${request}: ${loader.name} added that, and ${lack}.`,
        fix: `Install ${version === undefined ? name : `a version of ${name} that has it`}, or change the setting that asks for it, in ${where}.`,
        evidence: [
          firstLine(error.message),
          `It first appears in the output of ${withOrigin(loader)}`,
        ],
      },
    ];
  },
};
