// The configs that a plan's builds make: how each is named, and how to visit them all.

import type { Failure } from '../../model/failure';
import type { Build, Discovery, Project, Setup } from '../../model/project';
import type { Opened } from '../../model/protocol';
import type { Dispatcher } from '../workers/dispatcher';
import type { BuildConfig, Plan } from './plan';

/** A build's name, as `--build` takes it. */
export function nameOf({ name, project }: Build, part?: string): string {
  return name + callSuffix(project) + (part === undefined ? '' : `/${part}`);
}

function callSuffix({ launch }: Project): string {
  return launch?.call ? `@${launch.call + 1}` : '';
}

/** A worker's setup, with the names of its build and of the others. */
export function withBuildNames(
  setup: Setup | undefined,
  build: Build,
  { listed }: Plan,
  /** The names of builds that were found only by running another. */
  foundByRunning: string[] = [],
): Setup | undefined {
  if (!setup) return undefined;
  const own = setup.configNames?.map((part) => nameOf(build, part)) ?? [nameOf(build)];
  const builds = listed.flatMap((it) => (it.name === nameOf(build) ? own : [it.name]));
  return {
    ...setup,
    script: build.script,
    build: nameOf(build, setup.configNames && setup.configName),
    builds: [
      ...new Set([
        ...builds.filter((name) => !foundByRunning.some((it) => it.startsWith(`${name}/`))),
        ...own,
        ...foundByRunning,
      ]),
    ],
  };
}

/** The same build, but for the program's next call of webpack. */
export function nextCall({ project, ...build }: Build): Build {
  const { launch } = project;
  return {
    ...build,
    project: { ...project, launch: launch && { ...launch, call: (launch.call ?? 0) + 1 } },
  };
}

/** We only guess that a program calls webpack again, so it is no failure if it does not. */
export function isPastLastCall({ project }: Build, error: Failure | undefined): boolean {
  return Boolean(project.launch?.call) && error?.code === 'bundler-not-called';
}

/** A `Discovery` that has only this one config of one build. */
export function discoveryOf({ build, part }: BuildConfig): Discovery {
  return { chosen: [build], alternatives: [], listed: [], part, isExclusive: true };
}

/**
 * Visits each config of the plan's builds, including each item of an array of configs and each
 * later call of the bundler. `visit` returns what the worker reported about the config, or
 * undefined to skip the rest of that build.
 */
export async function forEachConfig(
  dispatcher: Dispatcher,
  { chosen, part }: Plan,
  visit: (dispatcher: Dispatcher, buildConfig: BuildConfig) => Promise<Opened | undefined>,
  { isWholeBuild }: { isWholeBuild: boolean },
): Promise<void> {
  const visitAll = async (own: Dispatcher, build: Build): Promise<void> => {
    const opened = await visit(own, { build, part });
    if (!opened || part !== undefined) return;
    const isNarrowed = build.project.overrides.configName !== undefined;
    for (const other of isNarrowed ? [] : (opened.setup.configNames?.slice(1) ?? [])) {
      await visit(own, { build, part: other });
    }
    if (opened.mayCallAgain) await visitAll(own, nextCall(build));
  };
  for (const build of chosen) {
    // After a whole build a worker holds a full compilation, so it is ended before the next build
    // begins.
    await (isWholeBuild
      ? dispatcher.aside(undefined, (aside) => visitAll(aside, build))
      : visitAll(dispatcher, build));
  }
}
