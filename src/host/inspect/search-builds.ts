import type { Importer } from '../../model/build-report';
import { isOneOf } from '../../model/guards';
import type { InspectJob } from '../../model/job';
import type { Build } from '../../model/project';
import type { FoundUse, UseQuery } from '../../model/search';
import type { Trace } from '../../model/trace';
import { examine } from '../checks/examine';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { isPastLastCall, nameOf, nextCall } from './build-configs';
import { defaultBuildConfig, type Plan, type BuildConfig } from './plan';

export interface UseInConfig {
  buildConfig: BuildConfig;
  use: FoundUse;
  /**
   * How to request a use that came from a module graph, and that therefore has no `key` in any
   * worker.
   */
  importer?: Importer;
}

export interface SearchedConfig extends BuildConfig {
  /**
   * The config belongs to the chosen script, or to a package that depends on the file's package.
   */
  isChosen: boolean;
  /** The search by text may have missed a use with another chain. */
  isUnsure: boolean;
  /** The config's whole module graph has been searched, or would tell no more. */
  isSettled?: boolean;
}

/** The result of searching a project's builds for the uses of one file. */
export interface UseSearchResult {
  uses: UseInConfig[];
  /** An import of the file from another file that no build was found to reach. */
  unreachedImport?: UseInConfig;
  searched: SearchedConfig[];
  /** The code that a whole build has shown to read the file. */
  readBy?: string;
  /** A module graph lacks the file but has errors, so a failing module may import the file. */
  hasBuildErrors?: boolean;
  notices: string[];
  noticesIfUnused: string[];
  /**
   * The names of the builds that were searched, some of which are known only from running another.
   */
  builds: string[];
  /** A build that should have been searched was not, so the file cannot be called unused. */
  isIncomplete: boolean;
  /** Set if the first build cannot be used at all, or if the search was cancelled. */
  failure?: Trace;
}

/**
 * Other scripts are tried only for a file that the chosen one does not reach. Each has to be
 * launched, which is slow.
 */
const MOST_ALTERNATIVES = 6;

/**
 * Searches each config of the chosen script, and then those of other scripts until one uses the
 * file.
 */
export async function searchBuilds(
  dispatcher: Dispatcher,
  plan: Plan,
  job: InspectJob,
  query: UseQuery,
  options: RunOptions,
): Promise<UseSearchResult> {
  const result: UseSearchResult = {
    uses: [],
    searched: [],
    notices: [],
    noticesIfUnused: [],
    builds: [],
    isIncomplete: false,
  };
  const { noticesIfUnused } = result;
  const asked = new Set<string>();
  const chosen = [...plan.chosen, ...(plan.isExclusive ? [] : (plan.consumers ?? []))];
  const picked = defaultBuildConfig(plan);
  const isPicked = plan.preferred !== undefined || plan.part !== undefined;

  const ask = async (
    build: Build,
    part: string | undefined,
    includesSiblings: boolean,
  ): Promise<void> => {
    const isFirst = asked.size === 0;
    const key = JSON.stringify([build.project, part]);
    if (asked.has(key) || result.failure) return;
    asked.add(key);
    const { run, found, mayCallAgain } = await dispatcher.find(
      build.project,
      { ...job, part },
      query,
      { ...options, onUpdate: undefined },
    );
    const { error, setup } = run.trace;
    if (
      error &&
      (error.kind === 'cancelled' ||
        (isFirst && !isOneOf(error.kind, ['timeout', 'crash', 'plugin', 'build', 'internal'])))
    ) {
      result.failure = examine(run);
      return;
    }
    // We only guess that the program calls webpack again. It may also fail there because its
    // earlier calls built nothing.
    if (error?.kind === 'config' && build.project.launch?.call) {
      if (!isPastLastCall(build, error)) {
        noticesIfUnused.push(
          `There may be a build ${nameOf(build)}, which could not be reached. ${error.message}`,
        );
      }
      return;
    }
    const isChosen =
      chosen.some(({ name }) => name === build.name) || (isPicked && build === picked.build);
    if (error) {
      result.isIncomplete ||= isChosen;
      (isChosen ? result.notices : noticesIfUnused).push(
        `The build "${nameOf(build, part)}" could not be searched for uses of this file. ${error.message}`,
      );
    }

    const buildConfig = {
      build,
      part,
      isChosen,
      isUnsure: found?.isUnsure ?? false,
      isSettled: found?.isSettled,
    };
    if (!error) result.searched.push(buildConfig);
    result.builds.push(nameOf(build, setup?.configNames && setup.configName));
    result.uses.push(...(found?.uses ?? []).map((use) => ({ buildConfig, use })));
    result.unreachedImport ??= found?.unreachedImport && {
      buildConfig,
      use: found.unreachedImport,
    };
    if (!includesSiblings) return;
    const isNamed = build.project.overrides.configName !== undefined;
    for (const other of isNamed ? [] : (setup?.configNames?.slice(1) ?? [])) {
      await ask(build, other, false);
    }
    if (mayCallAgain) await ask(nextCall(build), undefined, true);
  };

  // Skip a tool's default command if a script runs that tool, since the two may differ:
  // `next build` runs Turbopack where the script says `--webpack`.
  const alternatives = plan.alternatives.filter(([it]) => !it.isCoveredByScript);
  if (isPicked) await ask(picked.build, picked.part, plan.part === undefined);
  const isOnlyPicked = plan.isExclusive && isPicked;
  const groups = isOnlyPicked ? [] : [chosen, ...alternatives.slice(0, MOST_ALTERNATIVES)];
  for (const group of groups) {
    if (result.uses.length > 0) break;
    for (const build of group) {
      await ask(build, undefined, !(plan.isExclusive && build.project.launch?.call));
    }
  }
  const skipped = alternatives.slice(MOST_ALTERNATIVES).map(([{ name }]) => name);
  if (skipped.length > 0) {
    noticesIfUnused.push(`The search for uses did not reach these builds: ${skipped.join(', ')}.`);
  }
  return result;
}
