import type { Edit, Finding } from '../../model/finding';
import { traceAt } from '../../model/pipeline';
import { isToSource, NotEditable, type Suggestion } from '../../model/suggestion';
import { allTraces, type Trace } from '../../model/trace';
import { makeEdits } from '../../source/edits';
import type { Places } from '../../source/edits/locate';
import { checkOf, suggestionsFor } from '../checks';
import type { Symptom } from '../checks/check';
import { placesOf } from '../checks/edits/changes';
import { forSettings } from '../checks/edits/frameworks';
import { FOR_UNEXPLAINED_ERROR } from '../checks/edits/makers';
import { failsUnderItsRules } from './inspected';

/** An edit that may be the fix. */
export interface Candidate {
  suggestion: Suggestion;
  edit: Edit;
  /** The edit comes from the finding's own advice, and is not one of the generic edits. */
  isAdvised?: boolean;
}

export interface Candidates {
  candidates: Candidate[];
  /** Why the first suggestion that could not be written as an edit failed. */
  refusal?: string;
}

export interface CandidateContext {
  /** Unsaved files, as base64. */
  overlays?: Record<string, string>;
  /** The project's own files. */
  files: () => string[];
  /** Several files have the mistake, so one setting is better than an edit of each. */
  isWidespread?: boolean;
}

/** The edits to try for a finding, or else for the trace's error, the likeliest first. */
export function candidatesFor(
  root: Trace,
  finding: Finding | undefined,
  { overlays, files, isWidespread }: CandidateContext,
): Candidates {
  const advised = finding ? suggestionsFor(root, finding) : [];
  const editsSource = ({ changes }: Suggestion) => Number(changes.some(isToSource));
  if (isWidespread) advised.sort((a, b) => editsSource(a) - editsSource(b));
  // A file that is to be taken out of the build needs no loader, so the generic edits are skipped.
  const generic = (
    advised.some(({ dropsFile }) => dropsFile) ? [] : genericSuggestions({ root, finding, files })
  ).flatMap((it) => (it && forSettings(it, root)) ?? []);
  const { candidates, refusal } = candidatesOf([...advised, ...generic], placesOf(root, overlays));
  return {
    candidates: candidates.map((it) => ({ ...it, isAdvised: advised.includes(it.suggestion) })),
    refusal,
  };
}

/** Each way to write each suggestion, the smallest first. */
export function candidatesOf(suggestions: Suggestion[], places: Places): Candidates {
  let refusal: string | undefined;
  const candidates = suggestions.flatMap((suggestion) => {
    try {
      const edits = makeEdits(suggestion, places);
      return edits.sort((a, b) => sizeOf(a) - sizeOf(b)).map((edit) => ({ suggestion, edit }));
    } catch (error) {
      if (!(error instanceof NotEditable)) throw error;
      refusal ??= error.message;
      return [];
    }
  });
  return { candidates, refusal };
}

function genericSuggestions(symptom: Symptom): (Suggestion | undefined)[] {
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
