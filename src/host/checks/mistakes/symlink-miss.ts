import { failedToParse, type Check } from '../check';
import { setInConfig } from '../edits/changes';
import { toWiderCondition } from '../edits/makers';

export const symlinkMiss: Check = {
  code: 'symlink-miss',
  stage: 'reach',
  meansNoRule: true,
  edits: [toWiderCondition],
  detect(trace) {
    const rule = trace.rules.find(({ nearMiss }) => nearMiss?.kind === 'symlink');
    // Where another rule handles the real path, the miss is most likely intended.
    const isHandled = trace.loaders.some(({ origin, enforce }) => origin === 'config' && !enforce);
    if (!rule?.miss || !rule.nearMiss || (isHandled && !failedToParse(trace))) return [];

    const { property } = rule.miss;
    const advice =
      property === 'exclude'
        ? `Narrow ${property} to let the real path through`
        : `Add the real path's folder to ${property}`;
    return {
      severity: trace.error ? 'error' : 'warning',
      rule: rule.path,
      problem: `${rule.path}.${property} matches the path as imported, ${rule.nearMiss.value}, but rules are tested against the real path behind the symlink, ${trace.resourcePath}.`,
      fix: `${advice}, or set resolve.symlinks to false.`,
      suggestions: [{ ...setInConfig(['resolve', 'symlinks'], false), isLastResort: true }],
      evidence: [`${rule.path}: ${rule.reason}`],
    };
  },
};
