// For a failure that nothing else fixes: finds the lines that changed since HEAD and that cause it.
import { FailureError } from '../../../model/failure';
import { ABSENT, type Overlays } from '../../../model/job';
import type { Suggestion } from '../../../model/suggestion';
import { allTraces, type Trace } from '../../../model/trace';
import { decode } from '../../../source/edits/apply';
import { findRevision, type Revision } from '../../project/git';
import { findCausingHunks, type Probe } from './causing-hunks';
import { describeHunk, withoutHunks, type Hunk } from './hunks';
import { isLikelyRead, SetupChanges } from './setup-changes';

/** The changes since a revision to the set-up of the build that made this trace. */
export function hunksAround(trace: Trace, revision: Revision, unsaved: Overlays = {}): Hunk[] {
  const traces = allTraces(trace);
  const { config } = trace.setup ?? {};
  return new SetupChanges(revision, unsaved).hunksFor({
    programs: [...(config === undefined ? [] : [config]), ...(trace.loaderFiles ?? [])],
    sources: new Set(traces.flatMap(({ resourcePath, issuer = '' }) => [resourcePath, issuer])),
    outputFolders: [],
  });
}

export interface BreakingChanges {
  places: ReturnType<typeof describeHunk>[];
  /** Absent where a file would have to be deleted or brought back. */
  suggestion?: Suggestion;
}

export async function findBreakingChanges(
  trace: Trace,
  unsaved: Overlays | undefined,
  isGone: Probe,
): Promise<BreakingChanges | undefined> {
  let hunks: Hunk[];
  try {
    hunks = hunksAround(trace, findRevision(trace.setup?.root ?? '.', 'HEAD'), unsaved);
  } catch (error) {
    // Without a git history there is nothing to revert.
    if (error instanceof FailureError) return undefined;
    throw error;
  }
  if (!hunks.some(isLikelyRead) || !(await isGone(withoutHunks(hunks)))) return undefined;
  const culprits = await findCausingHunks(hunks, isLikelyRead, isGone);
  const files = Object.entries(withoutHunks(culprits));
  const isEdit = culprits.every(({ of }) => of.now) && files.every(([, bytes]) => bytes !== ABSENT);
  const suggestion: Suggestion = {
    title: `Take back ${culprits.length > 1 ? 'those changes' : 'that change'}`,
    changes: files.map(([file, bytes]) => ({
      type: 'restore',
      file,
      text: decode(Buffer.from(bytes, 'base64')).text,
    })),
  };
  return { places: culprits.map(describeHunk), suggestion: isEdit ? suggestion : undefined };
}
