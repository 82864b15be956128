// The rows for rules and for loader times, which the views of a build, a check and the rules share.
import type { BundleRow } from '../../model/bundle-view';
import type { TimeChange } from '../../model/check-report';
import { withApp, type OfApp } from '../../model/coverage';
import { elideRoot, formatDuration, isInstalled, plural, withoutRoot } from '../../model/format';
import { groupBy } from '../../model/lists';
import {
  OUTSIDE_LOADERS,
  OWN_FILES,
  timeByPackage,
  totalOf,
  type FileTime,
  type LoaderTime,
} from '../../model/loader-times';
import {
  describeAuthor,
  describeBuild,
  describeEffect,
  describeFigures,
  describeOptions,
  isBackground,
  marksOf,
  type ListedRule,
} from '../../model/rules-report';
import { importerOfFile } from '../../source/importer';
import { describeChange, describeLoss, lossOf } from './time-changes';

const MOST_SLOWEST = 5;

/**
 * A path for display. For a package that is installed above the project's folder, it starts at
 * `node_modules`.
 */
export function shortPath(resource: string, root: string | undefined): string {
  return withoutRoot(resource, root).replace(/^[^?]*[\\/](?=node_modules[\\/])/, '…/');
}

function fileRow(file: string, root: string | undefined, { app }: OfApp = {}): BundleRow {
  return { name: shortPath(file, root), opens: { importer: importerOfFile(file), app } };
}

export function ruleRows(rules: ListedRule[], root: string | undefined): BundleRow[] {
  const builds = groupBy(rules, describeBuild).map(([name, all], index) => {
    const top = all.filter(({ parent }) => parent === undefined);
    // The bundler's default rules are folded away, except one that matches the path that the user
    // tries.
    const isFolded = (it: ListedRule) => isBackground(it) && it.verdict?.outcome !== 'matched';
    const rowsOf = (some: ListedRule[]) => some.map((it) => ruleRow(it, all, root));
    const folded = rowsOf(top.filter(isFolded));
    const children = [
      ...rowsOf(top.filter((it) => !isFolded(it))),
      ...(folded.length > 0
        ? [
            {
              name: "The bundler's defaults, and copies made by plugins",
              figure: plural(folded.length, 'rule'),
              children: folded,
            },
          ]
        : []),
    ];
    return {
      name,
      figure: plural(all.length, 'rule'),
      children,
      isOpen: index === 0 || all[0].verdict !== undefined,
    };
  });
  return builds.length === 1 ? (builds[0]?.children ?? []) : builds;
}

function ruleRow(rule: ListedRule, all: ListedRule[], root: string | undefined): BundleRow {
  const { conditions, verdict, location, files = [], shared = [] } = rule;
  const inner = all.filter(({ parent }) => parent === rule.path);
  const when = verdict?.reason ?? conditions.join(', ');
  const sharers = new Map(shared.flatMap((it) => it.files.map((file) => [file, it.rule])));
  const about: BundleRow[] = [
    { name: describeAuthor(rule, root), opens: location && { location } },
    ...describeOptions(rule).map(({ name, text }) => ({ name, detail: withoutRoot(text, root) })),
  ];
  const fileRows = () =>
    files.map((file) => {
      const other = sharers.get(file);
      return { ...fileRow(file, root, rule), warning: other && `also ${other}` };
    });
  return {
    name: rule.parent === undefined ? rule.path : rule.path.replace(`${rule.parent}.`, ''),
    detail: [elideRoot(when, root), describeEffect(rule)].filter(Boolean).join(' · '),
    figure: describeFigures(rule),
    isMatch: verdict && verdict.outcome === 'matched',
    warning: marksOf(rule).join(', '),
    isOpen: inner.length > 0 && !isBackground(rule),
    children: [
      ...about.filter(({ name }) => name !== ''),
      ...(inner.length > 0 ? inner.map((it) => ruleRow(it, all, root)) : fileRows()),
    ],
  };
}

/**
 * One row for each loader. It expands into its time on the project and on each package, and its
 * slowest files.
 */
export function timeRows(times: LoaderTime[], root: string | undefined): BundleRow[] {
  const figures = (files: FileTime[]) => ({
    figure: formatDuration(totalOf(files)),
    amount: totalOf(files),
    amountInPackages: totalOf(files.filter(({ file }) => isInstalled(file))),
  });
  return times.map((time, index) => {
    const timedRow = (it: FileTime): BundleRow => ({
      ...fileRow(it.file, root, time),
      ...figures([it]),
      detail: it.isFirst && "includes the loader's start-up",
    });
    const { name, path: file, calls, slowest } = time;
    const packages = timeByPackage(time);
    const isSplit = packages.some((it) => it.name !== OWN_FILES);
    const parts = packages.map((it) => ({
      name: it.name === OWN_FILES ? 'In the project' : `In the package ${it.name}`,
      detail: plural(it.files.length, 'file'),
      ...figures(it.files),
      children: it.files.map(timedRow),
    }));
    const files = slowest.slice(0, MOST_SLOWEST).map(timedRow);
    return {
      name: withApp(name, time),
      detail: plural(calls, 'call'),
      ...figures(slowest),
      isOpen: index === 0,
      children: [
        ...(isSplit || slowest.length > MOST_SLOWEST ? parts : []),
        ...files,
        { name: "The loader's code", detail: shortPath(file, root), opens: { location: { file } } },
      ],
    };
  });
}

/**
 * The row for the time outside loaders. With it, the loaders' bars show their share of the whole
 * build.
 */
export function outsideRow(ms: number | undefined): BundleRow[] {
  const { name, about } = OUTSIDE_LOADERS;
  return ms
    ? [{ name, detail: about, figure: formatDuration(ms), amount: ms, isRemainder: true }]
    : [];
}

export function changeRows(changes: TimeChange[], root: string | undefined): BundleRow[] {
  const figures = (change: { before?: number; after: number }) => ({
    detail: describeChange(change),
    figure: describeLoss(change),
    amount: Math.max(0, lossOf(change)),
  });
  return changes.map((change, index) => ({
    name: change.name,
    ...figures(change),
    isOpen: index === 0,
    children: change.files.map((it) => ({ ...fileRow(it.file, root), ...figures(it) })),
  }));
}
