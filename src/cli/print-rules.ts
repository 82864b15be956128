import { rootOf } from '../model/coverage';
import { elideRoot, plural, withoutRoot } from '../model/format';
import { groupBy } from '../model/lists';
import {
  describeAuthor,
  describeBuild,
  describeEffect,
  describeFigures,
  describeOptions,
  isBackground,
  marksOf,
  type ListedRule,
  type RulesReport,
} from '../model/rules-report';
import { printCoverage, printFailure, printHeading, printNotices } from './print-common';
import { printTimes } from './print-times';
import type { Page } from './terminal';

const LONGEST_OPTIONS = 200;

export function printRules(page: Page, report: RulesReport, isVerbose: boolean): void {
  const root = rootOf(report);
  printCoverage(page, report);
  printNotices(page, report.notices);
  for (const [build, all] of groupBy(report.rules, describeBuild)) {
    const isShown = (rule: ListedRule) =>
      isVerbose ||
      rule.author === 'user' ||
      (rule.verdict ? rule.verdict.outcome === 'matched' : !isBackground(rule));
    const rules = all.filter(isShown);
    printHeading(page, build, [plural(rules.length, 'rule')]);
    const printBelow = (parent: string | undefined) => {
      for (const rule of all.filter((it) => it.parent === parent)) {
        if (!isShown(rule)) {
          printBelow(rule.path);
          continue;
        }
        printRule(page, rule, root, isVerbose);
        page.indented(() => {
          const isGroup = all.some((it) => it.parent === rule.path);
          for (const file of isGroup ? [] : (rule.files ?? [])) {
            page.line(`· ${withoutRoot(file, root)}`);
          }
          printBelow(rule.path);
        });
      }
    };
    printBelow(undefined);
    if (rules.length < all.length) {
      page.line();
      page.line([
        'dim',
        `${plural(all.length - rules.length, 'more rule')}, not your own: add --verbose to see.`,
      ]);
    }
  }
  printTimes(page, report, root);
  if (report.error) printFailure(page, report.error, root);
}

function printRule(
  page: Page,
  rule: ListedRule,
  root: string | undefined,
  isVerbose: boolean,
): void {
  const { path, conditions, verdict } = rule;
  const sign = verdict && (verdict.outcome === 'matched' ? '✓ ' : '✗ ');
  page.line();
  page.line(
    [verdict?.outcome === 'matched' ? 'green' : 'dim', sign ?? ''],
    ['bold', path],
    [
      'dim',
      `  ${[describeAuthor(rule, root), describeFigures(rule)].filter(Boolean).join(' · ')}`.trimEnd(),
    ],
  );
  page.indented(() => {
    page.line(elideRoot(verdict?.reason ?? (conditions.join(', ') || 'any file'), root));
    if (describeEffect(rule)) page.line(['cyan', describeEffect(rule)]);
    for (const { name, text: whole } of verdict ? [] : describeOptions(rule)) {
      const text = withoutRoot(whole, root);
      const isTooLong = !isVerbose && text.length > LONGEST_OPTIONS;
      page.line(['dim', `${name} ${isTooLong ? `${text.slice(0, LONGEST_OPTIONS)}…` : text}`]);
    }
    for (const mark of marksOf(rule)) page.line(['yellow', mark]);
  });
}
