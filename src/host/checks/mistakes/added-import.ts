import { textOf } from '../../../model/content';
import { baseName } from '../../../model/format';
import type { Advice } from '../../../model/suggestion';
import { ruleLocation } from '../../../model/trace';
import { firstLine, loaderSteps, withOrigin, type Check } from '../check';
import { renameAt } from '../edits/changes';
import { adviseOnPackage } from '../edits/install-advice';

export const addedImport: Check = {
  code: 'added-import',
  stage: 'imports',
  mayComeOfSetting: true,
  detect(trace, root) {
    const { error, evidence, resourcePath } = trace;
    const { request = '', writtenAt, ending, package: wanted } = evidence?.unresolved ?? {};
    // If the package has that file, the request fails for another reason.
    const isThere = wanted?.version !== undefined && (request === wanted.name || ending);
    if (error?.kind !== 'import' || writtenAt || !wanted || isThere) return [];
    const culprit = loaderSteps(trace).find(({ step }) =>
      [`"${request}"`, `'${request}'`].some((it) => textOf(step.output).includes(it)),
    );
    if (!culprit) return [];

    const { step, stepIndex, loader } = culprit;
    const { name, version } = wanted;
    const settings = step.settings?.found.filter((it) => baseName(it) !== 'package.json') ?? [];
    const where = [`${loader.name}'s options`, ...settings].join(' or ');
    const lack =
      version === undefined ? `${name} is not installed` : `${name} ${version} has no such file`;
    const otherwise = `change the setting that asks for it, in ${where}`;
    const places = [
      ruleLocation(root, loader.rule),
      ...settings.map((file) => ({ file, line: 1 })),
    ];
    const rename = (to: string) => places.map((at) => renameAt(at, name, to));
    const missing = evidence?.missingPackage;
    const advice: Advice =
      version !== undefined
        ? { fix: `Install a version of ${name} that has it, or ${otherwise}.`, needsInstall: true }
        : missing && missing.standing !== 'unknown'
          ? adviseOnPackage(missing, { otherwise, rename })
          : {
              fix: `Nothing shows that ${name} is a package: a plugin may be meant to provide it. Check the manual of ${loader.name}, and ${where}.`,
            };
    return {
      ...advice,
      stepIndex,
      problem: `${baseName(resourcePath)} does not import ${request}: ${loader.name} added that, and ${lack}.`,
      evidence: [
        firstLine(error.message),
        `It first appears in the output of ${withOrigin(loader)}`,
      ],
    };
  },
};
