import { isDeepStrictEqual } from 'node:util';
import { fixesOf, type Edit, type Finding } from '../../model/finding';
import { ChangedMeanwhile } from '../../source/edits/apply';

export interface FixTarget {
  /** True if the files may have changed since the fix was tried. */
  isOutdated: boolean;
  apply(edit: Edit): Promise<void>;
  /** Runs again on the current text, and tries the fixes. Undefined if that was cancelled. */
  tryAgain(): Promise<Finding[] | undefined>;
}

/**
 * Applies the fix that the user chose. If the text has changed since the fix was tried, it is tried
 * again first. It is then applied only if it still works, and makes exactly the edit that the user
 * saw.
 */
export async function applyToCurrentText(chosen: Edit, target: FixTarget): Promise<void> {
  try {
    if (!target.isOutdated) return await target.apply(chosen);
  } catch (error) {
    if (!(error instanceof ChangedMeanwhile)) throw error;
  }
  const findings = await target.tryAgain();
  if (!findings) return;
  const asSeen = ({ title, files }: Edit) => [title, files.map(({ file, diff }) => [file, diff])];
  const same = findings
    .flatMap(fixesOf)
    .map(({ edit }) => edit)
    .find((it) => isDeepStrictEqual(asSeen(it), asSeen(chosen)));
  if (!same) {
    throw new Error(
      `"${chosen.title}" was not applied: the text has changed, and that edit no longer fixes it.`,
    );
  }
  await target.apply(same);
}
