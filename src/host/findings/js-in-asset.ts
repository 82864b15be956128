import { baseName } from '../../model/format';
import { firstLine, loaderSteps, withOrigin, type Detector } from './detector';
import { isJavaScriptModule, isScript, textOf } from './languages';

export const jsInAsset: Detector = {
  code: 'js-in-asset',
  explains: ['binary-corrupted', 'source-map-dropped'],
  detect(trace) {
    const { moduleType, result, source } = trace;
    if (!moduleType.startsWith('asset') || isScript(trace) || !isJavaScriptModule(result)) {
      return [];
    }
    const guilty = loaderSteps(trace).find(({ step }) => isJavaScriptModule(step.output));
    if (!guilty || isJavaScriptModule(source)) return [];

    const { loader, stepIndex } = guilty;
    const fate = moduleType === 'asset/resource' ? 'written out as' : 'taken for the content of';
    return [
      {
        stepIndex,
        problem: `${loader.name}'s JavaScript will be ${fate} ${baseName(trace.resourcePath)}, because the module's type is ${moduleType}.`,
        fix: `Keep the loader or the asset type, not both: remove ${loader.name}, or let the type be 'javascript/auto'.`,
        evidence: [
          `${withOrigin(loader)} gave: ${firstLine(textOf(guilty.step.output))}`,
          `The type is ${trace.moduleTypeReason ?? moduleType}`,
        ],
      },
    ];
  },
};
