import type { Edit, Finding } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { traceAt } from '../../model/pipeline';
import { NotEditable, type Repair } from '../../model/repair';
import { allTraces, type Trace } from '../../model/trace';
import { makeEdits } from '../../source/edits';
import { checkOf, repairsFor } from '../checks';
import type { Symptom } from '../checks/check';
import { forSettings } from '../checks/edits/frameworks';
import { FOR_UNEXPLAINED_ERROR } from '../checks/edits/makers';
import { failsUnderItsRules } from './inspected';

/** An edit that may be the fix. */
export interface Candidate {
  repair: Repair;
  edit: Edit;
}

export interface Surroundings {
  /** Unsaved files, as base64. */
  overlays?: Record<string, string>;
  /** The project's own files. */
  files: () => string[];
}

/**
 * The edits to try for a finding, or else for the trace's error, the likeliest first. `refusal` says
 * why the first repair that is no edit could not be written.
 */
export function candidatesFor(
  root: Trace,
  finding: Finding | undefined,
  { overlays, files }: Surroundings,
): { candidates: Candidate[]; refusal?: string } {
  const generic = genericRepairs({ root, finding, files }).flatMap(
    (it) => (it && forSettings(it, root)) ?? [],
  );
  const repairs = [...(finding ? repairsFor(root, finding) : []), ...generic];

  const rules = new Map(
    allTraces(root)
      .flatMap((it) => it.rules)
      .flatMap(({ path, author, location }) =>
        author === 'user' && location ? [[path, location] as const] : [],
      ),
  );
  const config = [root.setup?.config].find((it) => it !== undefined && !isInstalled(it));
  let refusal: string | undefined;
  const candidates = repairs.flatMap((repair) => {
    try {
      const edits = makeEdits(repair, { config, rules, overlays });
      return edits.sort((a, b) => sizeOf(a) - sizeOf(b)).map((edit) => ({ repair, edit }));
    } catch (error) {
      if (!(error instanceof NotEditable)) throw error;
      refusal ??= error.message;
      return [];
    }
  });
  return { candidates, refusal };
}

function genericRepairs(symptom: Symptom): (Repair | undefined)[] {
  const { root, finding } = symptom;
  const trace = finding
    ? traceAt(root, finding.tracePath)
    : allTraces(root).findLast(failsUnderItsRules);
  // Turbopack's rules are not written as webpack's are.
  if (!trace || root.engine.name === 'turbopack') return [];
  const kinds = finding ? (checkOf(finding)?.edits ?? []) : FOR_UNEXPLAINED_ERROR;
  return kinds.flatMap((edits) => edits(trace, symptom));
}

/** By how many characters an edit lengthens or shortens its files. */
function sizeOf({ files }: Edit): number {
  const all = files.flatMap(({ replacements }) => replacements);
  return Math.abs(all.reduce((sum, { start, end, text }) => sum + text.length - (end - start), 0));
}
