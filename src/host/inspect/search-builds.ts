import type { Importer } from '../../model/build-report';
import type { InspectJob } from '../../model/job';
import type { Build } from '../../model/project';
import type { FoundUse, UseQuery } from '../../model/search';
import type { Trace } from '../../model/trace';
import { examine } from '../checks/examine';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import {
  defaultBuildConfig,
  isPastLastCall,
  nameOf,
  nextCall,
  type Plan,
  type BuildConfig,
} from './plan';

export interface UseInConfig {
  buildConfig: BuildConfig;
  use: FoundUse;
  /** For a use from a whole build's graph, which no worker knows by a key: how to request it. */
  importer?: Importer;
}

export interface SearchedConfig extends BuildConfig {
  /** It is of the script in use, or of a package that depends on the file's. */
  isChosen: boolean;
  /** The search by text may have missed a use with another chain. */
  isUnsure: boolean;
  /** Its whole graph has been asked. */
  isSettled?: boolean;
}

/** What searching a project's builds for one file has given. */
export interface UseSearchResult {
  uses: UseInConfig[];
  /** An import of the file from another file that no build was found to reach. */
  unreachedImport?: UseInConfig;
  searched: SearchedConfig[];
  /** The code that a whole build has shown to read the file. */
  readBy?: string;
  /** A graph that lacks the file has errors, and the imports of a failing module are not in it. */
  hasBuildErrors?: boolean;
  notices: string[];
  noticesIfUnused: string[];
  /** Builds that came to light on the way, by name. */
  builds: string[];
  /** Some build that should have been searched was not, so nothing says that the file is unused. */
  isIncomplete: boolean;
  /** The first build cannot be used at all. */
  failure?: Trace;
}

/** Other scripts are tried only for a file that the chosen one does not reach. Each costs a launch. */
const MOST_ALTERNATIVES = 6;

/** Asks each config of the chosen script's steps, and then those of other scripts until one has a use. */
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
        (isFirst && !/^(timeout|crash|plugin|build|internal)$/.test(error.kind)))
    ) {
      result.failure = examine(run);
      return;
    }
    // A program's later call of webpack is only a guess, and it may fail on the empty earlier builds.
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

  // A tool's usual command may build otherwise than the script that stands for it: `next build`
  // runs Turbopack where the script says `--webpack`.
  const alternatives = plan.alternatives.filter(([it]) => !it.isCoveredByScript);
  if (isPicked) await ask(picked.build, picked.part, plan.part === undefined);
  for (const group of plan.isExclusive && isPicked
    ? []
    : [chosen, ...alternatives.slice(0, MOST_ALTERNATIVES)]) {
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
