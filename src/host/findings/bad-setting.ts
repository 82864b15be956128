import { firstLine, loaderSteps, withOrigin, type Detector } from './detector';
import { setOption } from './repairs';

const sentencesOf = (text: string) => text.trim().split(/(?<=\S{2}\.) +(?=[A-Z])|\n/);

/** The sentence in which a tool itself says what to do. */
function ownAdviceIn(complaint: string): string | undefined {
  return sentencesOf(complaint)
    .slice(1)
    .find((it) => it.length < 300 && /^[A-Z].*\b(install|rename)\b.*\.$/.test(it));
}

export const badSetting: Detector = {
  code: 'bad-setting',
  stage: 'loader-setup',
  symptomOf: [
    'bad-encoding',
    'loader-options',
    'loader-version',
    'missing-plugin',
    'syntax-not-enabled',
  ],
  detect(trace, root) {
    const {
      stepIndex,
      word,
      meant,
      instead = [],
      line = '',
      location,
    } = trace.evidence?.blamedSetting ?? {};
    const at = loaderSteps(trace).find((it) => it.stepIndex === stepIndex);
    if (!at || !location) return [];
    const { step, loader } = at;
    const complaint = step.errors[0] ?? trace.error?.message ?? '';
    const [wanted] = instead;
    const missing = /Cannot find (?:module|package) ['"]([^'"]+)/.exec(complaint)?.[1];
    let fix = word === undefined ? 'Correct that file.' : 'Correct that setting, or remove it.';
    if (wanted !== undefined) {
      fix = `Set ${word ?? ''} to ${JSON.stringify(wanted)} for the loader, since webpack needs JavaScript from it.`;
    } else if (word !== undefined && missing !== undefined) {
      // Babel looks for a package under a longer name than the one that is written.
      const name = missing.endsWith(`-${word}`) ? missing : word;
      fix = meant ? `Write ${meant}.` : `Install ${name}, or correct its name there.`;
    } else fix = ownAdviceIn(complaint) ?? fix;
    return [
      {
        stepIndex,
        location,
        problem: `${loader.name} fails on ${word === undefined ? '' : `${word} in `}${location.file}: ${firstLine(sentencesOf(complaint)[0] ?? '').replace(/(?<!…)\.?$/, '.')}`,
        fix,
        repairs: meant
          ? [
              {
                title: `Write ${meant}`,
                changes: [{ type: 'replace', at: location, from: word ?? '', to: meant }],
              },
            ]
          : instead.map((it) => setOption(root, loader, ['compilerOptions', word ?? ''], it)),
        evidence: [
          `${withOrigin(loader)} read ${location.file}`,
          `Line ${location.line ?? 1} has: ${line}`,
        ],
      },
    ];
  },
};
