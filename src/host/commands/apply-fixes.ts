// Applies one tried fix after another, since each may uncover the next mistake.
import type { CheckReport } from '../../model/check-report';
import { firstFix, type Edit } from '../../model/finding';
import type { Discovery } from '../../model/project';
import type { Trace } from '../../model/trace';
import { writeEdit } from '../../source/edits/apply';
import { jobAfter, tryFixes, type Inspected } from '../fix';
import { inspect } from '../inspect/inspect';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { checkProject } from './check';

const MOST_FIXES = 10;

/**
 * Applies fixes for one file until none is left. The returned trace is of the files after the last
 * fix.
 */
export async function fixFile(
  dispatcher: Dispatcher,
  inspected: Inspected,
  options: RunOptions,
  applied: Edit[] = [],
): Promise<Trace> {
  const tried = await tryFixes(dispatcher, inspected, { ...options, stopsAtFix: true });
  const edit = firstFix(tried.findings);
  if (!edit || applied.length === MOST_FIXES) return withApplied(tried, applied, edit);
  writeEdit(edit);
  const { discovery } = inspected;
  const job = jobAfter(inspected.job, inspected.trace, edit);
  return dispatcher.aside(undefined, async (fresh) => {
    const trace = await inspect(fresh, discovery, 'inspect', job, { ...options, memory: {} });
    return fixFile(fresh, { discovery, job, trace }, options, [...applied, edit]);
  });
}

/**
 * Applies fixes for the project until none is left. The returned report is of the files after the
 * last fix.
 */
export async function fixProject(
  dispatcher: Dispatcher,
  discovery: Discovery,
  options: RunOptions,
): Promise<CheckReport> {
  const applied: Edit[] = [];
  for (;;) {
    const report = await checkProject(dispatcher, discovery, {
      ...options,
      tries: 'until-one-works',
    });
    const edit = firstFix(report.findings);
    if (!edit || applied.length === MOST_FIXES) return withApplied(report, applied, edit);
    writeEdit(edit);
    applied.push(edit);
  }
}

function withApplied<Result extends { notices: string[] }>(
  result: Result,
  applied: Edit[],
  next: Edit | undefined,
): Result & { applied: Edit[] } {
  const limit = `--fix stops after ${MOST_FIXES} fixes, and there is another. Run it again to go on.`;
  return { ...result, applied, notices: next ? [...result.notices, limit] : result.notices };
}
