import { firstLine, loaderSteps, withOrigin, type Detector } from './detector';
import { setOption } from './repairs';

export const badSetting: Detector = {
  code: 'bad-setting',
  explains: ['wrong-input', 'no-loader'],
  detect(trace, root) {
    const { stepIndex, word = '', line = '', location } = trace.evidence?.blamedSetting ?? {};
    const at = loaderSteps(trace).find((it) => it.stepIndex === stepIndex);
    if (!at || !location) return [];
    const complaint = firstLine(at.step.errors[0] ?? '');
    const stopsOutput = /^(noEmit|emitDeclarationOnly)$/.test(word);
    const isMissing = /Cannot find (module|package)/.test(at.step.errors[0] ?? '');
    return [
      {
        stepIndex,
        location,
        problem: `${at.loader.name} fails on ${word} in ${location.file}: ${complaint}`,
        fix: stopsOutput
          ? `Set ${word} to false for the loader, which needs the compiler's output.`
          : isMissing
            ? `Install ${word}, or correct its name there.`
            : 'Correct that setting, or remove it.',
        repairs: [stopsOutput && setOption(root, at.loader, ['compilerOptions', word], false)],
        evidence: [
          `${withOrigin(at.loader)} read ${location.file}`,
          `Line ${location.line ?? 1} has: ${line}`,
        ],
      },
    ];
  },
};
