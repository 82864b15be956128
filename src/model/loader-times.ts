import type { OfApp } from './coverage';
import { installedPackageOf } from './format';
import { groupBy } from './lists';

/** One loader's own work in a whole build. `docs/cli.md` says how it is counted. */
export interface LoaderTime extends OfApp {
  name: string;
  path: string;
  calls: number;
  ms: number;
  /** Every file that it ran on, the slowest first. */
  slowest: FileTime[];
}

export interface FileTime {
  file: string;
  ms: number;
  /** The loader's first call was for this file, so the time includes the loader's start-up. */
  isFirst?: true;
}

/** Where a build's time went. */
export interface BuildTimes {
  loaderTimes?: LoaderTime[];
  /** The time that the build spent outside loaders, counted from the start of its command. */
  outsideLoadersMs?: number;
}

export const OUTSIDE_LOADERS = {
  name: 'Outside loaders',
  about: 'start-up, plugins, the minifier and the bundler itself',
};

export const totalOutsideLoaders = (builds: BuildTimes[]) =>
  builds.reduce((sum, { outsideLoadersMs = 0 }) => sum + outsideLoadersMs, 0);

export const OWN_FILES = 'the project';

export const totalOf = (times: { ms: number }[]) => times.reduce((sum, { ms }) => sum + ms, 0);

export const slowestFirst = <T extends { ms: number }>(times: T[]) =>
  times.toSorted((a, b) => b.ms - a.ms);

/** Adds up the times of several builds, app by app. */
export function joinTimes(all: LoaderTime[]): LoaderTime[] {
  const joined = groupBy(all, ({ app = '', path }) => `${app} ${path}`).map(([, times]) => {
    const [{ name, path, app }] = times;
    const files = times.flatMap(({ slowest }) => slowest);
    const slowest = groupBy(files, ({ file }) => file).map(([file, each]) => ({
      file,
      ms: totalOf(each),
      isFirst: each.find(({ isFirst }) => isFirst)?.isFirst,
    }));
    const calls = times.reduce((sum, it) => sum + it.calls, 0);
    return { name, path, app, calls, ms: totalOf(times), slowest: slowestFirst(slowest) };
  });
  return slowestFirst(joined);
}

/** A loader's time, split between the project's own files and each package. */
export function timeByPackage({ slowest }: LoaderTime) {
  const groups = groupBy(slowest, ({ file }) => installedPackageOf(file)?.name ?? OWN_FILES);
  return slowestFirst(groups.map(([name, files]) => ({ name, ms: totalOf(files), files })));
}
