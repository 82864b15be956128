import { baseName } from '../../../model/format';
import { hasRole } from '../../../model/loaders';
import type { Check } from '../check';
import { toNarrowerCondition } from '../edits/makers';
import { extensionOf, isScript } from '../facts/languages';

export const codeAsAsset: Check = {
  code: 'code-as-asset',
  stage: 'module',
  symptomOf: ['symlink-miss'],
  edits: [toNarrowerCondition],
  detect(trace) {
    const { moduleType, evidence } = trace;
    const isAsset = moduleType.startsWith('asset');
    const urlLoader = trace.loaders.find((it) => hasRole(it, 'exports-url'));
    const path = isAsset ? evidence?.typeRule : urlLoader?.rule;
    // A rule that is aimed at this script, by name or by query, makes it an asset on purpose.
    if (!isScript(trace) || path === undefined || !evidence?.catchAllRules?.includes(path)) {
      return [];
    }

    const gives = moduleType === 'asset/source' ? 'its text' : 'a URL';
    const rule = trace.rules.find((it) => it.path === path);
    return {
      rule: path,
      problem: `${path} matches every file that no earlier rule does, and made the script ${baseName(trace.resourcePath)} an asset, so importing it gives ${gives} and not its exports.`,
      fix: `Add .${extensionOf(trace)} to that rule's exclude.`,
      evidence: [
        `${path}: ${rule?.reason ?? ''}`,
        isAsset ? `The module's type is ${moduleType}` : `The chain has ${urlLoader?.name ?? ''}`,
      ],
    };
  },
};
