import { textOf } from '../../../model/content';
import { knownLoader } from '../../../model/loaders';
import { loaderSteps, withOrigin, type Check } from '../check';
import { applySetting, saveAsUtf8 } from '../edits/changes';

const BOM = '\ufeff';
const ADVICE =
  'Have the loader strip U+FEFF from the text that it reads or adds, or save that text without a BOM.';
const countInside = (text: string) => text.slice(1).split(BOM).length - 1;

export const bomInOutput: Check = {
  code: 'bom-in-output',
  stage: 'output',
  symptomOf: ['bad-encoding'],
  detect(trace, root) {
    const source = textOf(trace.source);
    const result = textOf(trace.result);
    const hasAddedBom = (text: string) =>
      countInside(text) > countInside(source) || (text.startsWith(BOM) && !source.startsWith(BOM));
    // An asset is written as a file of its own, where a BOM at the start is harmless.
    const isHarmless =
      trace.moduleType === 'asset/resource' && countInside(result) === countInside(source);
    if (!result.includes(BOM) || isHarmless || !hasAddedBom(result)) return [];

    const outputs = loaderSteps(trace).filter(({ step }) => step.output);
    const lastClean = outputs.findLastIndex(({ step }) => !hasAddedBom(textOf(step.output)));
    const culprit = outputs[lastClean + 1];
    if (!culprit) return [];
    const { loader, step, stepIndex } = culprit;
    const { toOmitBom } = knownLoader(loader.name);
    const { fix = ADVICE, suggestions = [] } = toOmitBom
      ? applySetting(root, loader, toOmitBom)
      : {};
    return {
      severity: 'warning',
      stepIndex,
      problem: `${loader.name}'s output carries U+FEFF, a byte order mark, into the bundle, where it is an invisible character that can break the rule or string around it.`,
      fix,
      suggestions: [...suggestions, source.startsWith(BOM) && saveAsUtf8(trace.resourcePath)],
      evidence: [
        `${withOrigin(loader)} has U+FEFF at offset ${textOf(step.output).lastIndexOf(BOM)} of its output`,
        `The bundler receives it at offset ${result.lastIndexOf(BOM)}`,
      ],
    };
  },
};
