import { baseName, isInstalled } from '../../../model/format';
import { knownLoader } from '../../../model/loaders';
import { allTraces, blockOf } from '../../../model/trace';
import { firstLine, type Detector } from '../check';
import { isStyleSheet } from '../facts/languages';
import { addRule, patternForFile, setInRule } from '../edits/changes';

export const sideEffectsDropped: Detector = {
  code: 'side-effects-dropped',
  stage: 'shipping',
  symptomOf: ['css-not-taken'],
  detect(trace, root) {
    const { sideEffectFree, skipsUnused } = trace.evidence ?? {};
    const { asks = [], exports } = trace.linkage ?? {};
    const [ask] = asks;
    const isSheet = isStyleSheet(trace);
    // A script with exports may ship for another importer's sake.
    const isOnlyEffects =
      isSheet ||
      (exports?.names.length === 0 && !exports.isOpen && !isInstalled(ask?.location.file ?? ''));
    const isBare = asks.every(({ form, text }) => form === 'bare' && text.startsWith('import'));
    if (!sideEffectFree || !skipsUnused || !ask || !isBare || !isOnlyEffects || trace.error) {
      return [];
    }

    const { rule, manifest } = sideEffectFree;
    const own =
      rule ??
      allTraces(trace)
        .flatMap(({ loaders }) => loaders)
        .find(
          ({ name, rule: it }) => isSheet && it !== undefined && !knownLoader(name).requestsBlocks,
        )?.rule;
    const test = patternForFile(trace.resourcePath);
    const [file, block] = [baseName(trace.resourcePath), blockOf(trace)];
    const what = block ? `The ${block} block of ${file}` : file;
    return {
      rule: own,
      location: own === undefined && manifest !== undefined ? { file: manifest } : undefined,
      problem: `${what} does not ship. It is imported only for its effects, and sideEffects in ${rule ?? manifest ?? ''} says that it has none, so the import is dropped.`,
      fix: `Set sideEffects: true in a rule for it${manifest === undefined || isInstalled(manifest) ? '' : `, or list it in that package.json's sideEffects`}.`,
      repairs: [
        setInRule(own, 'sideEffects', true),
        addRule(`Add a rule with sideEffects: true for ${file}`, { test, sideEffects: true }),
      ],
      evidence: [
        `The importer has: ${firstLine(ask.text)}`,
        `optimization.sideEffects is on in mode ${root.setup?.mode ?? ''}`,
      ],
    };
  },
};
