import { failedToParse, type Detector } from './detector';
import { extendCondition, patternAround } from '../repairs/changes';

export const symlinkMiss: Detector = {
  code: 'symlink-miss',
  stage: 'reach',
  detect(trace, root) {
    const rule = trace.rules.find(({ nearMiss }) => nearMiss?.kind === 'symlink');
    // Where another rule handles the real path, the miss is most likely intended.
    const isHandled = trace.loaders.some(({ origin, enforce }) => origin === 'config' && !enforce);
    if (!rule?.miss || !rule.nearMiss || (isHandled && !failedToParse(trace))) return [];

    const { property } = rule.miss;
    const imported = rule.nearMiss.value;
    const real = trace.resourcePath;
    const title = `Add the real path's folder to ${rule.path}.include`;
    const remedy =
      property === 'exclude'
        ? `Narrow ${property} to let the real path through`
        : `Add the real path's folder to ${property}`;
    return {
      severity: trace.error ? 'error' : 'warning',
      rule: rule.path,
      problem: `${rule.path}.${property} fits the path as imported, ${imported}, but rules are tried on the real path behind the symlink, ${real}.`,
      fix: `${remedy}, or set resolve.symlinks to false.`,
      repairs: [
        property === 'include' &&
          extendCondition(title, rule.path, property, patternAround(real, root)),
        {
          title: 'Set resolve.symlinks to false',
          changes: [{ type: 'set-field', path: ['resolve', 'symlinks'], value: false }],
        },
      ],
      evidence: [`${rule.path}: ${rule.reason}`],
    };
  },
};
