import { describeCallSite, inEachStep, type Check } from '../check';
import { replaceAt } from '../edits/changes';

export const contentFirstCallback: Check = {
  code: 'content-first-callback',
  stage: 'loader-callback',
  detect: inEachStep(({ step: { fault }, loader }) => {
    if (fault?.kind !== 'content-first') return [];
    return {
      problem: `${loader.name} called this.callback(content), and webpack treats the first argument as an error.`,
      fix: 'Call this.callback(null, content). If it did mean to fail, pass an Error.',
      suggestions: [fault.site && replaceAt('Pass null for the error', fault.site, '(', '(null, ')],
      evidence: [
        `The callback was given a string or a Buffer first, at ${describeCallSite(fault.site)}`,
      ],
    };
  }),
};
