import { listed } from '../../../model/format';
import { firstLine, loaderSteps, type Check } from '../check';

export const turbopackLacks: Check = {
  code: 'turbopack-lacks',
  stage: 'loader-setup',
  detect(trace) {
    const { error } = trace;
    const inline = /Can't resolve '([^']*![^']*)'/.exec(error?.message ?? '')?.[1];
    if (error && inline !== undefined) {
      return {
        problem: `Turbopack has no inline loaders, so it takes ${inline} for the name of a file.`,
        fix: 'Import the file by its path, and give it its loaders in turbopack.rules. A condition on its query limits them to this import.',
        evidence: [firstLine(error.message)],
        location: error.location,
      };
    }
    const { lacking = [] } = trace.evidence?.turbopack ?? {};
    const failed = loaderSteps(trace).find(({ step }) => step.errors.length > 0);
    // Many loaders test for these members and work without them, so only an error typical of a
    // missing member counts.
    const isOfLack = /is not a function|of undefined/.test(failed?.step.errors[0] ?? '');
    if (!failed || lacking.length === 0 || !isOfLack) return [];
    return {
      problem: `${failed.loader.name} uses ${listed(lacking.map((it) => `this.${it}`))}, which Turbopack does not give its loaders.`,
      fix: 'Use a loader that does not need it, or build with --webpack.',
      evidence: failed.step.errors.map(firstLine),
      stepIndex: failed.stepIndex,
    };
  },
};
