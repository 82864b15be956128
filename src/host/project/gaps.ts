import type { ScriptGap } from '../../model/launch';
import type { Project } from '../../model/project';

const REASONS: Record<ScriptGap['kind'], string> = {
  substitution: 'may change files, so an inspection does not run it and takes its output as empty',
  shell: 'may set variables or run the bundler in a way that Loader Chain cannot follow',
  folder: 'goes to a folder that Loader Chain cannot tell beforehand',
  status: 'decides what comes next, but is not run and is taken to succeed',
  file: 'writes a file that is read later, but is not run',
  scripts: 'runs other scripts, which Loader Chain does not follow',
  arguments: 'has arguments or settings that Loader Chain does not understand',
  version:
    'in .npmrc is applied, but pnpm 11 and later ignore it, and the project names no version',
  variables: 'gives the scripts variables, which Loader Chain does not set',
  filtered: 'may keep variables from the scripts that it runs, which here get them all',
  value: "needs values that only the project's own command can work out",
};

export function joinGaps(gaps: ScriptGap[], more: ScriptGap[]): ScriptGap[] {
  const isNew = ({ kind, text }: ScriptGap) =>
    !gaps.some((it) => it.kind === kind && it.text === text);
  return [...gaps, ...more.filter(isNew)];
}

/** A notice for each part of the project's script that is not followed. */
export function describeGaps({ gaps = [], launch }: Project): string[] {
  const notices = gaps
    // If the project's command is run, its shell computes these values, so no notice is needed.
    .filter(({ kind }) => kind !== 'value' || !launch)
    .map(({ kind, text }) => `\`${text}\` ${REASONS[kind]}. The real build may differ.`);
  return [...new Set(notices)];
}
