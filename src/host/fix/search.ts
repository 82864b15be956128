// The loop that tries one edit after another, for a finding, a failure or wasted work alike.
import type { Edit, Fix, Trial } from '../../model/finding';
import { plural } from '../../model/format';
import type { Overlays } from '../../model/job';
import { LIMITS } from '../../model/limits';
import type { Suggestion } from '../../model/suggestion';
import { joinEdits, resultsOf } from '../../source/edits';
import type { RunOptions } from '../workers/orders';
import type { Candidate, Candidates } from './candidates';

/** Edits that are tried together, each made for the files as the one before left them. */
export interface FixAttempt {
  steps: Candidate[];
  /** The new contents of the files that the edits change. */
  results: Overlays;
  /**
   * The symptoms that the steps were made for. If one of them comes back, the attempt is not
   * extended.
   */
  symptoms: string[];
}

/**
 * A symptom, and a way to list the edits that may fix it. The edits are made for the files as
 * `overlays` has them.
 */
export interface Lead {
  symptom: string;
  candidates(overlays: Overlays): Candidates;
  /** Writes a suggestion that was made for a later symptom as an edit of the original files. */
  rewrite?(suggestion: Suggestion, overlays: Overlays): Candidates;
}

export type AttemptOutcome =
  | Omit<Fix, 'edit'>
  /** With `next`, one more edit may yet make it a fix. */
  | { why: string; next?: Lead }
  /** The edit names a package that is not installed. */
  | { missing: string };

export interface FixSearchOptions extends RunOptions {
  overlays?: Overlays;
  /** After the first fix, the other edits that the finding itself advises are tried too. */
  offersChoice?: boolean;
}

/**
 * Tries edits until one passes. Returns undefined if there was no edit to try, and no reason to
 * give for that.
 */
export async function searchForFix(
  lead: Lead,
  judge: (attempt: FixAttempt, edit: Edit) => Promise<AttemptOutcome>,
  { overlays = {}, offersChoice, signal, onProgress }: FixSearchOptions,
): Promise<Trial | undefined> {
  const deadline = Date.now() + LIMITS.fixSearchSeconds * 1000;
  const queue = new AttemptQueue(overlays);
  const refusal = queue.extend({ steps: [], results: {}, symptoms: [] }, lead);
  const failedTrials: { outcome: 'fails' | 'not-tried'; reason: string }[] = [];
  const missing = new Set<string>();
  const fixes: Fix[] = [];
  const passed = new Set<Suggestion | undefined>();
  const isWanted = ({ steps: [step, second] }: FixAttempt) =>
    fixes.length === 0 || (!second && step?.isAdvised && !passed.has(step.suggestion));

  // The earlier edits may only have changed the symptom, so try whether the last one is enough by
  // itself.
  const lastEditAlone = async ({ steps, symptoms }: FixAttempt): Promise<Fix | undefined> => {
    const last = steps.length > 1 ? steps.at(-1) : undefined;
    const [alone] = (last && lead.rewrite?.(last.suggestion, overlays).candidates) ?? [];
    const results = alone && resultsOf(alone.edit, overlays);
    if (!results || !queue.isNew(results)) return undefined;
    onProgress?.({ activity: 'Trying a fix', message: alone.edit.title });
    const outcome = await judge({ steps: [alone], results, symptoms }, alone.edit);
    return 'result' in outcome ? { edit: alone.edit, ...outcome } : undefined;
  };

  let count = 0;
  for (let attempt = queue.next(); attempt; attempt = queue.next()) {
    const edit = joinEdits(
      attempt.steps.map((it) => it.edit),
      attempt.results,
      overlays,
    );
    if (!isWanted(attempt) || [...missing].some((name) => adds(edit, name))) continue;
    if (count === LIMITS.fixTrials || Date.now() > deadline) {
      failedTrials.push({
        outcome: 'fails',
        reason: `The search stopped after ${plural(count, 'trial')}`,
      });
      break;
    }
    count++;
    onProgress?.({ activity: 'Trying a fix', message: edit.title });
    const outcome = await judge(attempt, edit);
    if (signal?.aborted) return { outcome: 'not-tried', reason: 'it was cancelled' };
    if ('result' in outcome) {
      fixes.push((await lastEditAlone(attempt)) ?? { edit, ...outcome });
      passed.add(attempt.steps[0]?.suggestion);
      if (!offersChoice || fixes.length === LIMITS.fixesOffered) break;
    } else if ('missing' in outcome) {
      missing.add(outcome.missing);
      const subject = failedTrials.length === 0 ? 'it' : 'Another edit';
      const reason = `${subject} needs ${outcome.missing}, which is not installed`;
      failedTrials.push({ outcome: 'not-tried', reason });
    } else {
      failedTrials.push({
        outcome: 'fails',
        reason: `"${edit.title}" was tried, but ${outcome.why}`,
      });
      if (outcome.next && attempt.steps.length < LIMITS.editsInFix) {
        queue.extend(attempt, outcome.next);
      }
    }
  }

  const [fix, ...alternatives] = fixes;
  if (fix) return { outcome: 'works', ...fix, ...(alternatives.length > 0 && { alternatives }) };
  const [first, ...others] = failedTrials;
  if (!first) return refusal === undefined ? undefined : { outcome: 'not-tried', reason: refusal };
  return others.length > 0
    ? { ...first, otherAttempts: others.map(({ reason }) => reason) }
    : first;
}

class AttemptQueue {
  private readonly waiting: FixAttempt[] = [];
  private readonly seen = new Set<string>();

  constructor(private readonly overlays: Overlays) {}

  next(): FixAttempt | undefined {
    return this.waiting.shift();
  }

  /** True only the first time that it is called with these file contents. */
  isNew(results: Overlays): boolean {
    const key = JSON.stringify(Object.entries(results).sort());
    if (this.seen.has(key)) return false;
    this.seen.add(key);
    return true;
  }

  /**
   * Queues an attempt for each edit that may fix a symptom. Returns the reason if a suggestion
   * could not be written.
   */
  extend(before: FixAttempt, lead: Lead): string | undefined {
    if (before.symptoms.includes(lead.symptom)) return undefined;
    const overlays = { ...this.overlays, ...before.results };
    const { candidates, refusal } = lead.candidates(overlays);
    for (const candidate of candidates) {
      const results = { ...before.results, ...resultsOf(candidate.edit, overlays) };
      if (!this.isNew(results)) continue;
      const symptoms = [...before.symptoms, lead.symptom];
      this.waiting.push({ steps: [...before.steps, candidate], results, symptoms });
    }
    // Edits that correct a setting come before those that add one, and then fewer edits come first.
    // The sort is stable.
    const rank = ({ steps }: FixAttempt) =>
      steps.length +
      (steps.some(({ suggestion }) => suggestion.isLastResort) ? LIMITS.editsInFix : 0);
    this.waiting.sort((a, b) => rank(a) - rank(b));
    return refusal;
  }
}

/** Whether an edit writes a name that was not on those lines before. */
export function adds({ files }: Edit, name: string): boolean {
  const has = (sign: string) =>
    files.some(({ diff }) => diff.some((it) => it.startsWith(sign) && it.includes(name)));
  return has('+') && !has('-');
}
