import { inEachStep, type Check } from '../check';

export const neverCalledBack: Check = {
  code: 'never-called-back',
  stage: 'loader-callback',
  detect: inEachStep(({ step: { fault, awaiting, errors: evidence }, loader }) => {
    if (fault?.kind !== 'never-called-back') return [];
    if (awaiting === 'promise') {
      const problem = `${loader.name} returned a promise that never settled.`;
      return { problem, fix: 'Resolve or reject the promise on every path.', evidence };
    }
    const problem = `${loader.name} called this.async() and never called back.`;
    return { problem, fix: 'Call the callback on every path, the failing ones too.', evidence };
  }),
};
