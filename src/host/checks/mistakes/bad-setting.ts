import type { Advice } from '../../../model/suggestion';
import { settingsToolOf } from '../../../model/settings';
import type { Loader, Trace } from '../../../model/trace';
import { firstLine, stepAt, withOrigin, type Check } from '../check';
import { replaceAt, setOption } from '../edits/changes';
import { adviseOnPackage } from '../edits/install-advice';
import { nearestNames } from '../facts/spelling';

const sentencesOf = (text: string) => text.trim().split(/(?<=\S{2}\.) +(?=[A-Z])|\n/);

/** The sentence in which a tool itself says what to do. */
function ownAdviceIn(complaint: string): string | undefined {
  return sentencesOf(complaint)
    .slice(1)
    .find((it) => it.length < 300 && /^[A-Z].*\b(install|rename)\b.*\.$/.test(it));
}

export const badSetting: Check = {
  code: 'bad-setting',
  stage: 'loader-setup',
  mayComeOfSetting: true,
  symptomOf: [
    'bad-encoding',
    'loader-options',
    'loader-version',
    'missing-plugin',
    'syntax-not-enabled',
  ],
  detect(trace, root) {
    const { stepIndex, word, line = '', location } = trace.evidence?.blamedSetting ?? {};
    const at = stepAt(trace, stepIndex);
    if (!at || !location) return [];
    const { step, loader } = at;
    const complaint = step.errors[0] ?? trace.error?.message ?? '';
    return {
      stepIndex,
      location,
      problem: `${loader.name} fails on ${word === undefined ? '' : `${word} in `}${location.file}: ${firstLine(sentencesOf(complaint)[0] ?? '').replace(/(?<!…)\.?$/, '.')}`,
      ...adviceFor(trace, root, loader, complaint),
      evidence: [
        `${withOrigin(loader)} read ${location.file}`,
        `Line ${location.line ?? 1} has: ${line}`,
      ],
    };
  },
};

function adviceFor({ evidence }: Trace, root: Trace, loader: Loader, complaint: string): Advice {
  const {
    word = '',
    instead = [],
    location: at,
    line = '',
    successor,
  } = evidence?.blamedSetting ?? {};
  if (instead.length > 0) {
    return {
      fix: `Set ${word} to ${JSON.stringify(instead[0])} for the loader, since webpack needs it to return JavaScript.`,
      suggestions: instead.map((it) => setOption(root, loader, ['compilerOptions', word], it)),
    };
  }
  if (successor !== undefined && at) {
    // As a bare key, the name has no quotes yet.
    const isQuoted = /['"`]/.test(line.charAt(line.indexOf(word) - 1));
    const title = `Write ${successor} in place of ${word}`;
    return {
      fix: `${title}.`,
      suggestions: [replaceAt(title, at, word, isQuoted ? successor : `'${successor}'`)],
    };
  }
  const missing = evidence?.missingPackage;
  if (missing && at) {
    // Babel looks for a package under a longer name than the one that is written.
    const from = line.includes(missing.name) || !word ? missing.name : word;
    return adviseOnPackage(missing, {
      otherwise: 'correct its name there',
      rename: (to) => [replaceAt(`Write ${to}`, at, from, to)],
    });
  }
  const respelt = at && respellings(line, complaint, settingsToolOf(at.file)?.keys ?? []);
  if (at && respelt?.[0]) {
    const suggestions = respelt.map(({ from, to }) =>
      replaceAt(`Write ${to} in place of ${from}`, { file: at.file, line: at.line }, from, to),
    );
    return { fix: `${suggestions[0]?.title ?? ''}.`, suggestions };
  }
  // The tool's own advice is safe to repeat: a misspelt package in it would have been handled
  // above.
  const advice = ownAdviceIn(complaint);
  if (advice === undefined) {
    return { fix: word ? 'Correct that setting, or remove it.' : 'Correct that file.' };
  }
  return { fix: advice, needsInstall: /\binstall\b/.test(advice) || undefined };
}

/**
 * The words of a line that are typos of a word in the tool's error, or of one of the tool's keys.
 */
function respellings(
  line: string,
  complaint: string,
  keys: string[],
): { from: string; to: string }[] {
  const written = [...new Set(line.match(/[a-z][\w-]{3,}/gi))];
  const quoted = [...complaint.matchAll(/['"`]([a-z][\w-]+)['"`]/gi)].map(([, word = '']) => word);
  const offered = [...new Set([...quoted, ...keys])].filter((it) => !written.includes(it));
  return written.flatMap((from) =>
    nearestNames([from], offered)
      .slice(0, 1)
      .map((to) => ({ from, to })),
  );
}
