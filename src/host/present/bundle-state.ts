import type { BuildReport } from '../../model/build-report';
import type { BundleRow, BundleState } from '../../model/bundle-view';
import {
  describeEngine,
  describeSetup,
  formatDuration,
  formatSize,
  plural,
  withoutRoot,
} from '../../model/format';

/** The view's rows keep the report's order, so the report is sorted first: largest on top. */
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

export function bundleState(report: BuildReport): BundleState {
  const { engine, setup, chunks, modules } = report;
  const short = (text: string) => withoutRoot(text, setup?.root);
  const chunkIndexes = new Map(chunks.map(({ id }, index) => [id, index]));
  const moduleCounts = new Map<string, number>();
  for (const id of modules.flatMap((module) => module.chunks)) {
    moduleCounts.set(id, (moduleCounts.get(id) ?? 0) + 1);
  }

  return {
    headline: short(buildHeadline(report)),
    failed: report.error !== undefined,
    setup: [describeEngine(engine), ...(setup ? describeSetup(setup) : [])].join(' · '),
    notices: report.notices,
    problemCount: report.errors.length + report.warnings.length,
    lists: {
      files: bySize(report.assets, ({ path }) => ({ name: short(path), detail: '' })),
      chunks: bySize(chunks, ({ id, name, initial, files }) => ({
        name: name ?? id,
        detail: [
          initial ? 'initial' : 'on demand',
          plural(moduleCounts.get(id) ?? 0, 'module'),
          ...files,
        ].join(' · '),
      })),
      modules: bySize(modules, (module) => ({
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

function bySize<T extends { size: number }>(
  items: T[],
  describe: (item: T) => Omit<BundleRow, 'figure' | 'amount'>,
): BundleRow[] {
  return items.map((item) => ({
    ...describe(item),
    figure: formatSize(item.size),
    amount: item.size,
  }));
}
