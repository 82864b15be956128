import { baseName, isInstalled } from '../../../model/format';
import { firstLine, type Check } from '../check';
import { addRule, replaceAt } from '../edits/changes';
import { patternAround } from '../edits/path-patterns';

export const fullySpecified: Check = {
  code: 'fully-specified',
  stage: 'imports',
  detect({ evidence, error, moduleType, issuer, via }, root) {
    const { request = '', ending, writtenAt, asWritten = request } = evidence?.unresolved ?? {};
    const isOwnImport = error?.kind === 'import';
    const isStrict =
      /fully specified/.test(error?.message ?? '') ||
      (isOwnImport ? moduleType === 'javascript/esm' : issuer?.endsWith('.mjs'));
    if (!error || !isStrict || ending === undefined || !writtenAt || via) return [];

    const { file } = writtenAt;
    const whole = asWritten.replace(/\/$/, '') + ending;
    const why = file.endsWith('.mjs') ? 'its extension' : '"type": "module" in its package.json';
    const value = {
      test: /\.m?js$/,
      ...(isInstalled(file) && { include: patternAround(file, root) }),
      resolve: { fullySpecified: false },
    };
    return {
      location: writtenAt,
      problem: `${baseName(file)} is a strict ES module, by ${why}. In such a module resolve.fullySpecified applies: no extension is added to ${request}, and no index is looked for.`,
      fix: `${isInstalled(file) ? 'Add' : `Write ${whole}, or add`} a rule for such files with resolve: { fullySpecified: false }.`,
      suggestions: [
        !isInstalled(file) && {
          ...replaceAt(`Write ${whole}`, writtenAt, asWritten, whole),
          request: isOwnImport ? undefined : request.replace(asWritten, () => whole),
        },
        addRule('Add a rule with resolve.fullySpecified set to false', value),
      ],
      evidence: [firstLine(error.message), `${whole} names a file`],
    };
  },
};
