import { textOf } from '../../../model/content';
import { asRecord } from '../../../model/guards';
import { knownLoader } from '../../../model/loaders';
import { stepBefore } from '../../../model/trace';
import { inEachStep, withOrigin, type Check } from '../check';
import { turnOnSourceMaps } from '../edits/source-maps';
import { isJavaScriptModule, isScript, wrapsItsInput } from '../facts/languages';

export const sourceMapDropped: Check = {
  code: 'source-map-dropped',
  stage: 'output',
  symptomOf: ['duplicate-loader', 'js-in-asset', 'wrong-input'],
  detect: inEachStep(({ step, stepIndex, loader }, trace, root) => {
    if (!trace.sourceMaps || trace.moduleType.startsWith('asset')) return [];
    const before = stepBefore(trace, stepIndex);
    const previous = trace.loaders[before?.loaderIndex ?? -1];
    if (!before?.sourceMap?.mappings || !previous || !step.output || step.sourceMap) return [];

    const isDeliberate = asRecord(loader.options).sourceMap === false;
    const embedsMap = /"mappings\\?":|sourceMappingURL=data:/.test(textOf(step.output));
    // Once a style sheet is wrapped in a JavaScript module, its source map no longer applies to the
    // output.
    const wraps =
      wrapsItsInput(loader.name) ||
      (!isScript(trace) && !isJavaScriptModule(before.output) && isJavaScriptModule(step.output));
    if (isDeliberate || embedsMap || wraps) return [];
    const advice = knownLoader(loader.name).toGiveSourceMap
      ? turnOnSourceMaps(loader, trace, root)
      : {
          fix: 'Make it call this.callback(null, content, map), with the map adjusted for any text that it moves.',
        };
    return {
      severity: 'warning',
      problem: `${loader.name} received a source map from ${previous.name} and passed none on, so debuggers will show its output and not your source.`,
      ...advice,
      evidence: [`${withOrigin(previous)} gave a map`, `${withOrigin(loader)} gave none`],
    };
  }),
};
