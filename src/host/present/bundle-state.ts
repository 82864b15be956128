import type { BuildReport } from '../../model/build-report';
import type { BundleRow, ReportView } from '../../model/bundle-view';
import { checkHeadline, type CheckReport } from '../../model/check-report';
import { describeCoverage, rootOf, withApp } from '../../model/coverage';
import { formatDuration, formatSize, inRunOrder, plural, withoutRoot } from '../../model/format';
import { isBackground, type RulesReport } from '../../model/rules-report';
import { importerOfFile } from '../../source/importer';
import { changeRows, outsideRow, ruleRows, shortPath, timeRows } from './rows';

/** Sorts largest first. The report itself is sorted, since the view refers to its rows by index. */
export function sortedBySize(report: BuildReport): BuildReport {
  const sorted = <T extends { size: number }>(items: T[]) =>
    items.toSorted((a, b) => b.size - a.size);
  return {
    ...report,
    assets: sorted(report.assets),
    chunks: sorted(report.chunks),
    modules: sorted(report.modules),
  };
}

export function buildHeadline({ error, assets, ms }: BuildReport): string {
  const size = formatSize(assets.reduce((sum, asset) => sum + asset.size, 0));
  return (
    error?.message ?? `Built ${plural(assets.length, 'file')} (${size}) in ${formatDuration(ms)}.`
  );
}

/** What the bundle's view shows for a build: its files, chunks, modules, loaders and rules. */
export function bundleState(report: BuildReport): ReportView {
  const { chunks, modules } = report;
  const root = rootOf(report);
  const chunkIndexes = new Map(chunks.map(({ id }, index) => [id, index]));
  const moduleCounts = new Map<string, number>();
  for (const id of modules.flatMap((module) => module.chunks)) {
    moduleCounts.set(id, (moduleCounts.get(id) ?? 0) + 1);
  }

  return {
    ...headerOf(report, buildHeadline(report)),
    lists: {
      files: rowsWithSize(report.assets, ({ path }) => ({
        name: withoutRoot(path, root),
        opens: { location: { file: path } },
      })),
      chunks: rowsWithSize(chunks, ({ id, name, initial, files, app }) => ({
        name: withApp(name ?? id, { app }),
        detail: [
          initial ? 'initial' : 'on demand',
          plural(moduleCounts.get(id) ?? 0, 'module'),
          ...files,
        ].join(' · '),
      })),
      modules: rowsWithSize(modules, (module) => ({
        name: shortPath(module.resource, root),
        opens: {
          importer: module.importers[0] ?? importerOfFile(module.resourcePath),
          app: module.app,
        },
        detail: [
          module.app && `in ${module.app}`,
          module.extracted && 'extracted CSS',
          inRunOrder(module.loaders),
          module.chunks.length === 0 && 'in no chunk',
        ]
          .filter(Boolean)
          .join(' · '),
        chunks: module.chunks.flatMap((id) => chunkIndexes.get(id) ?? []),
      })),
      ...rulesAndTimes(report),
    },
  };
}

function rowsWithSize<T extends { size: number }>(
  items: T[],
  describe: (item: T) => Omit<BundleRow, 'figure' | 'amount'>,
): BundleRow[] {
  return items.map((item) => ({
    ...describe(item),
    figure: formatSize(item.size),
    amount: item.size,
  }));
}

export function checkState(report: CheckReport): ReportView {
  const { comparison } = report;
  return {
    ...headerOf(report, checkHeadline(report)),
    lists: {
      ...rulesAndTimes(report),
      changes: comparison && changeRows(comparison, rootOf(report)),
    },
  };
}

export function rulesState(report: RulesReport, tried: string | undefined): ReportView {
  const { error, rules, covered = [] } = report;
  const count = plural(rules.filter((it) => !isBackground(it)).length, 'rule');
  const headline = error
    ? `${error.message} ${error.hint ?? ''}`.trim()
    : `The ${covered.length > 1 ? 'configs have' : 'config has'} ${count}.`;
  return { ...headerOf(report, headline), lists: rulesAndTimes(report), tried };
}

function rulesAndTimes(report: RulesReport): ReportView['lists'] {
  const { rules, loaderTimes, outsideLoadersMs } = report;
  return {
    rules: ruleRows(rules, rootOf(report)),
    loaders: loaderTimes && [
      ...timeRows(loaderTimes, rootOf(report)),
      ...outsideRow(outsideLoadersMs),
    ],
  };
}

function headerOf(report: RulesReport, headline: string) {
  const { error, notices, details } = report;
  return {
    headline: withoutRoot(headline, rootOf(report)),
    failed: error !== undefined,
    covers: describeCoverage(report),
    notices,
    details,
  };
}
