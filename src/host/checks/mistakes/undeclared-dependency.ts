import type { UndeclaredRead } from '../../../model/evidence';
import type { Change } from '../../../model/suggestion';
import { describeCallSite, inEachStep, type Check } from '../check';

export const undeclaredDependency: Check = {
  code: 'undeclared-dependency',
  stage: 'output',
  detect: inEachStep(({ step: { undeclared = [], status }, loader }) => {
    const [first] = undeclared;
    if (!first || status !== 'ok') return [];
    const methodFor = ({ isFolder }: UndeclaredRead) =>
      isFolder ? 'addContextDependency' : 'addDependency';
    const bySite = new Map(undeclared.map((it) => [describeCallSite(it.site), it]));
    const changes = [...bySite.values()].flatMap((it): Change[] =>
      it.site ? [{ type: 'declare-read', at: it.site, method: methodFor(it) }] : [],
    );
    const title = `Call this.${methodFor(first)} in ${loader.name}`;
    return {
      severity: 'warning',
      location: first.site,
      problem: `${loader.name} read the ${first.isFolder ? 'folder' : 'file'} ${first.path} without declaring it, so caches and watch mode go stale when that changes.`,
      fix: `Have the loader call this.${methodFor(first)} with that path.`,
      suggestions: [changes.length > 0 && { title, changes }],
      evidence: undeclared
        .slice(0, 5)
        .map(({ path, site }) => `It read ${path} at ${describeCallSite(site)}`),
    };
  }),
};
