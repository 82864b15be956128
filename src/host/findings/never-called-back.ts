import { loaderSteps, type Detector } from './detector';

export const neverCalledBack: Detector = {
  code: 'never-called-back',
  stage: 'loader-callback',
  detect: (trace) =>
    loaderSteps(trace)
      .filter(({ step }) => step.fault?.kind === 'never-called-back')
      .map(({ step, stepIndex, loader }) => ({
        stepIndex,
        evidence: step.errors,
        ...(step.awaiting === 'promise'
          ? {
              problem: `${loader.name} returned a promise and never answered: it did not settle.`,
              fix: 'Resolve or reject the promise on every path.',
            }
          : {
              problem: `${loader.name} called this.async() and never answered.`,
              fix: 'Call the callback on every path, the failing ones too.',
            }),
      })),
};
