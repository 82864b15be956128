import { describeCallSite, inEachStep, type Check } from '../check';

export const calledBackTwice: Check = {
  code: 'called-back-twice',
  stage: 'loader-callback',
  detect: inEachStep(({ step: { fault }, loader }) => {
    if (fault?.kind !== 'called-back-twice') return [];
    const [first, second] = fault.answers;
    if (!first || !second) return [];
    const place = ({ site }: typeof first) =>
      site ? `at ${describeCallSite(site)}` : 'as its function ended';
    return {
      problem: `${loader.name} gave a result twice. The first result, ${first.summary}, ${place(first)}, is the real one; the second came ${place(second)}.`,
      fix: first.site
        ? 'Return right after calling the callback, so that it is called only once.'
        : 'Call this.async() before the function returns, and return the result only through its callback.',
      evidence: fault.answers
        .slice(0, 5)
        .map((it, at) => `Answer ${at + 1} ${place(it)}: ${it.summary}`),
    };
  }),
};
