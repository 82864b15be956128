import { textOf } from '../../../model/content';
import { baseName } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import type { Advice, Suggestion } from '../../../model/suggestion';
import type { Loader, Trace } from '../../../model/trace';
import { firstLine, loaderSteps, withOrigin, type Check } from '../check';
import { removeLoader, setInRule } from '../edits/changes';
import { toRequest } from '../edits/makers';
import { isJavaScriptModule, isScript } from '../facts/languages';

export const jsInAsset: Check = {
  code: 'js-in-asset',
  stage: 'module',
  symptomOf: ['code-as-asset', 'setting-needed'],
  edits: [toRequest],
  detect(trace, root) {
    const { moduleType, result, source } = trace;
    if (!moduleType.startsWith('asset') || isScript(trace) || !isJavaScriptModule(result)) {
      return [];
    }
    const culprit = loaderSteps(trace).find(({ step }) => isJavaScriptModule(step.output));
    if (!culprit || isJavaScriptModule(source)) return [];

    const { loader, stepIndex } = culprit;
    const fate = moduleType === 'asset/resource' ? 'written out as' : 'taken for the content of';
    return {
      stepIndex,
      problem: `${loader.name}'s JavaScript will be ${fate} ${baseName(trace.resourcePath)}, because the module's type is ${moduleType}.`,
      ...adviceFor(trace, root, loader),
      evidence: [
        `${withOrigin(loader)} gave: ${firstLine(textOf(culprit.step.output))}`,
        `The type is ${trace.moduleTypeReason ?? moduleType}`,
      ],
    };
  },
};

/** Other imports of the file may need the asset type, so changing it is the last resort. */
function adviceFor(trace: Trace, root: Trace, loader: Loader): Advice {
  const { name, origin, rule } = loader;
  if (origin === 'inline' && trace.evidence?.isLoadedByPlugin) {
    return {
      fix: `Exclude this file from ${trace.evidence.typeRule ?? 'the rule with that type'}, since a plugin loads it.`,
    };
  }
  if (origin === 'inline' && !trace.via) {
    return {
      fix: "Start the request with !!, which drops a rule's type as well as its loaders. A single ! does not.",
    };
  }
  const isUsersType = trace.rules.some(
    ({ path, author }) => path === trace.evidence?.typeRule && author === 'user',
  );
  const keepOff: Suggestion | false = rule !== undefined &&
    !isUsersType && {
      title: `Keep ${rule} away from url() and new URL()`,
      changes: [{ type: 'set-field', rule, path: ['dependency'], value: { not: ['url'] } }],
    };
  // An asset type can replace file-loader and similar loaders. Any other loader's output is wanted,
  // so the type must change.
  const { typeRule = '' } = trace.evidence ?? {};
  if (isUsersType && rule !== undefined && knownLoader(name).takes !== 'anything') {
    const separate: Suggestion | false = rule !== typeRule && {
      title: `Keep ${rule} and ${typeRule} from the same files`,
      changes: [{ type: 'separate-rules', rules: [rule, typeRule] }],
    };
    return {
      fix: `Keep the loader or the asset type, not both: let the type of ${name}'s files be 'javascript/auto'.`,
      suggestions: [setInRule(rule, 'type', 'javascript/auto'), separate],
    };
  }
  return {
    fix: `Keep the loader or the asset type, not both: remove ${name}, or let the type be 'javascript/auto'.`,
    suggestions: [keepOff, isUsersType && removeLoader(root, loader)],
  };
}
