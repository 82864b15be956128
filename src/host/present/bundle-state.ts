import path from 'node:path';
import type { BuildReport, Importer, Problem } from '../../model/build-report';
import type { BundleRow, BundleState } from '../../model/bundle-view';
import { checkHeadline, groupProblems, type CheckReport } from '../../model/check-report';
import type { SourceLocation } from '../../model/failure';
import {
  describeEngine,
  describeSetup,
  formatDuration,
  formatSize,
  plural,
  withoutRoot,
} from '../../model/format';
import { requestForFile } from '../../model/request';

/** Largest first. The view's rows keep the report's order, so the report itself is sorted. */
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

/** What the bundle's view shows for a build: its problems, files, chunks, modules, loaders and rules. */
export function bundleState(report: BuildReport): BundleState {
  const { setup, chunks, modules } = report;
  const problems = causesOf(report).map(({ row }) => row);
  const short = (text: string) => withoutRoot(text, setup?.root);
  const chunkIndexes = new Map(chunks.map(({ id }, index) => [id, index]));
  const moduleCounts = new Map<string, number>();
  for (const id of modules.flatMap((module) => module.chunks)) {
    moduleCounts.set(id, (moduleCounts.get(id) ?? 0) + 1);
  }

  return {
    ...headerOf(report, buildHeadline(report)),
    isCheck: false,
    problemCount: report.errors.length + report.warnings.length,
    lists: {
      problems: problems.length > 0 ? problems : undefined,
      files: rowsWithSize(report.assets, ({ path }) => ({ name: short(path), detail: '' })),
      chunks: rowsWithSize(chunks, ({ id, name, initial, files }) => ({
        name: name ?? id,
        detail: [
          initial ? 'initial' : 'on demand',
          plural(moduleCounts.get(id) ?? 0, 'module'),
          ...files,
        ].join(' · '),
      })),
      modules: rowsWithSize(modules, (module) => ({
        name: short(module.resource).replace(/^[^?]*[\\/](?=node_modules[\\/])/, '…/'),
        detail: [
          module.extracted && 'extracted CSS',
          module.loaders.join(' ! '),
          module.chunks.length === 0 && 'in no chunk',
        ]
          .filter(Boolean)
          .join(' · '),
        chunks: module.chunks.flatMap((id) => chunkIndexes.get(id) ?? []),
      })),
      loaders: report.loaderTimes.map(({ name, calls, ms }) => ({
        name,
        detail: plural(calls, 'call'),
        figure: formatDuration(ms),
        amount: ms,
      })),
      rules: report.unusedRules.map(({ path, summary }) => ({
        name: path,
        detail: short(summary),
        figure: '',
        amount: 0,
      })),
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

/** A row of the list of problems, and the request to inspect when it is opened. */
export interface Cause {
  row: BundleRow;
  importer?: Importer;
  location?: SourceLocation;
}

/** The findings, and the bundler's errors and warnings in groups. Errors come first. */
export function causesOf(report: BuildReport | CheckReport): Cause[] {
  const short = (text: string) => withoutRoot(text, report.setup?.root);
  const row = (severity: BundleRow['severity'], name: string, files: string[]): BundleRow => ({
    severity,
    name: short(name),
    detail: files.slice(0, 5).map(short).join(', '),
    figure: files.length > 1 ? plural(files.length, 'file') : '',
    amount: 0,
  });
  const findings = ('findings' in report ? report.findings : []).map(
    ({ severity, problem, modules, location }) => {
      const { request = '', context = '', issuer, dependency, layer } = modules[0] ?? {};
      const importer = { request, context, issuer, dependency, layer };
      return {
        row: row(
          severity,
          problem,
          modules.map(({ file }) => file),
        ),
        importer,
        location,
      };
    },
  );
  const bundlerCauses = (severity: BundleRow['severity'], problems: Problem[]) =>
    groupProblems(problems).map((group): Cause => {
      const [{ message, module, location }] = group;
      const files = group.flatMap((it) => it.module ?? it.location?.file ?? []);
      const file = module ?? location?.file;
      const importer =
        file !== undefined && file !== report.setup?.config
          ? { request: requestForFile(file), context: path.dirname(file) }
          : undefined;
      return {
        row: row(severity, message.replace(/\s+/g, ' ').slice(0, 300), files),
        importer,
        location,
      };
    });
  return [
    ...findings,
    ...bundlerCauses('error', report.errors),
    ...bundlerCauses('warning', report.warnings),
  ].sort((a, b) => (a.row.severity ?? '').localeCompare(b.row.severity ?? ''));
}

/** What the same view shows for Check Project: only the problems. */
export function checkState(report: CheckReport): BundleState {
  const problems = causesOf(report).map(({ row }) => row);
  return {
    ...headerOf(report, checkHeadline(report)),
    problemCount: problems.length,
    lists: { problems },
    isCheck: true,
  };
}

function headerOf({ engine, setup, error, notices }: BuildReport | CheckReport, headline: string) {
  return {
    headline: withoutRoot(headline, setup?.root),
    failed: error !== undefined,
    setup: [describeEngine(engine), ...(setup ? describeSetup(setup) : [])].join(' · '),
    notices,
  };
}
