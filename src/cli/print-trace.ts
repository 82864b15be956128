import { firstLine } from '../host/checks/check';
import { summarizeComparison, type Comparison } from '../host/present/comparison';
import { stageRows } from '../host/present/stage-rows';
import { TraceCursor } from '../host/present/trace-cursor';
import { sameContent } from '../model/content';
import {
  describeLocation,
  describeNoUse,
  describeOrigin,
  describeOtherUse,
  describeSilenced,
  describeUse,
  elideRoot,
  withoutRoot,
} from '../model/format';
import type { StageView } from '../model/panel';
import { isHypothetical, type Trace } from '../model/trace';
import { printFailure, printHeading, printNotices, printSetup } from './print-common';
import { printChange } from './print-content';
import { printFinding } from './print-findings';
import { describeOptions, numberedStages, printSteps } from './print-steps';
import { Page } from './terminal';

/** What is wrong and one line for each step come first, since the contents may run to pages. */
export function printTrace(
  page: Page,
  trace: Trace,
  { comparison, isSummary }: { comparison?: Comparison; isSummary: boolean },
): void {
  const root = trace.setup?.root;
  printHeader(page, trace);
  printVerdict(page, trace);
  if (trace.moduleType === '') return;
  printModule(page, trace);
  printPipeline(page, new TraceCursor(trace, { focus: [] }, comparison));
  if (comparison) return printComparison(page, comparison, root, isSummary);
  if (isSummary) return;
  printSteps(page, trace, root, isHypothetical(trace));
  if (trace.error && !isHypothetical(trace)) {
    page.line();
    page.line(
      ['red', 'failed '],
      withoutRoot(firstLine(trace.findings[0]?.problem ?? trace.error.message), root),
    );
  }
}

export function printResolved(page: Page, trace: Trace): void {
  const root = trace.setup?.root;
  printHeader(page, trace);
  if (trace.moduleType !== '') {
    printModule(page, trace);
    page.line(['dim', withoutRoot(trace.request, root)]);
  }
  if (trace.loaders.length > 0) printHeading(page, 'Loaders', ['in the order that they run']);
  for (const [index, loader] of trace.loaders.toReversed().entries()) {
    page.line(['dim', `  ${index + 1} `], loader.name, [
      'dim',
      `  ${describeOrigin(loader)}${describeOptions(loader, root)}`,
    ]);
  }

  const shown = trace.rules.filter(({ folded }) => !folded);
  if (shown.length > 0) printHeading(page, 'Rules');
  for (const { matched, path, reason, label, location } of shown) {
    const remarks = [label, location?.line && describeLocation(location, root)].filter(Boolean);
    page.line(
      matched ? ['green', '  ✓ '] : ['dim', '  ✗ '],
      `${path}  ${elideRoot(reason, root)}`,
      ['dim', remarks.map((it) => `  (${it ?? ''})`).join('')],
    );
  }
  if (trace.moduleTypeReason) {
    page.line(`\nThe type ${trace.moduleType} is ${withoutRoot(trace.moduleTypeReason, root)}.`);
  }
  printVerdict(page, trace);
}

function printHeader(page: Page, trace: Trace): void {
  const root = trace.setup?.root;
  const [shown, ...others] = trace.uses ?? [];
  printSetup(page, trace.engine, trace.setup);
  if (isHypothetical(trace)) page.line(describeNoUse(trace));
  if (!shown) return;
  page.line(describeUse(shown, root));
  for (const use of others) {
    page.line(
      ['dim', `  --use ${use.number}  ${describeOtherUse(use, shown, root)}`],
      ['red', use.failed ? '  fails' : ''],
    );
  }
}

function printModule(
  page: Page,
  { resource, rawRequest, moduleType, loaders, setup }: Trace,
): void {
  printHeading(page, withoutRoot(resource || rawRequest, setup?.root), [moduleType]);
  if (loaders.length === 0) page.line('No loaders apply.');
}

function printVerdict(page: Page, trace: Trace): void {
  const { notices, findings, error = trace.errorIfImported, setup } = trace;
  printNotices(page, [...notices, ...describeSilenced(trace.silenced)]);
  // Advice for a file that no rule takes would be for an import that nobody has written.
  for (const finding of trace.errorIfImported ? [] : findings) {
    printFinding(page, finding, setup?.root);
  }
  if (!error) return;
  page.line();
  if (isHypothetical(trace)) {
    printNotices(page, [
      `If it were imported, it would fail: ${withoutRoot(error.message, setup?.root)}`,
    ]);
  } else printFailure(page, error, setup?.root);
}

function printPipeline(page: Page, cursor: TraceCursor): void {
  const numbered = numberedStages(cursor.trace).map(({ id }) => id);
  const rows = stageRows(cursor, true).filter(
    ({ id, state }) => state !== 'bundle' || numbered.includes(id),
  );
  const titleOf = ({ name, depth }: StageView) => '  '.repeat(depth) + name;
  const width = Math.min(40, Math.max(...rows.map((it) => titleOf(it).length)));
  for (const row of rows) {
    const { id, state, size = '', time = '', remark, badges } = row;
    const number = numbered.includes(id) ? String(numbered.indexOf(id)) : '';
    const style =
      state === 'failed'
        ? 'red'
        : state === 'warning'
          ? 'yellow'
          : state === 'passed' || state === 'waiting'
            ? 'dim'
            : 'bold';
    page.line(
      ['dim', `${number.padStart(3)}  `],
      [style, titleOf(row).padEnd(width)],
      ['dim', `${size.padStart(10)}${time.padStart(9)}  ${remark}`.trimEnd()],
      ['yellow', badges.map((it) => `  [${it}]`).join('')],
    );
  }
}

function printComparison(
  page: Page,
  comparison: Comparison,
  root: string | undefined,
  isSummary: boolean,
): void {
  const { label, pairs, first } = comparison;
  printHeading(page, `Compared with ${label}`);
  for (const { name, differences } of pairs) {
    for (const { what, detail } of differences.filter((it) => it.what !== 'output')) {
      page.line(`  ${name}  `, ['dim', `${what}: ${detail}`]);
    }
  }
  page.line(withoutRoot(summarizeComparison(comparison), root));
  const { ours, theirs } = first ?? {};
  const { content, input } = ours ?? theirs ?? {};
  // Where only masked values differ, a diff would be empty.
  const looksSame = ours?.content && theirs?.content && sameContent(ours.content, theirs.content);
  if (isSummary || !content || looksSame) return;
  page.line([
    'dim',
    ours && theirs ? `- ${label}, + ${comparison.ownLabel}` : 'What that step changes:',
  ]);
  page.indented(() => printChange(page, (ours && theirs ? theirs : input)?.content, content));
}
