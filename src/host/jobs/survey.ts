import type { InspectJob } from '../../model/job';
import type { Build } from '../../model/project';
import type { FoundUse, UseQuery } from '../../model/search';
import type { Trace } from '../../model/trace';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { firstSite, nameOf, nextCall, type Plan, type Site } from './plan';

export interface SiteUse {
  site: Site;
  use: FoundUse;
}

/** What searching a project's builds for one file has given. */
export interface Survey {
  uses: SiteUse[];
  /** An import of the file from another file that no build was found to reach. */
  stray?: SiteUse;
  notices: string[];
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
export async function survey(
  dispatcher: Dispatcher,
  plan: Plan,
  job: InspectJob,
  query: UseQuery,
  options: RunOptions,
): Promise<Survey> {
  const result: Survey = { uses: [], notices: [], builds: [], isIncomplete: false };
  const noticesIfUnused: string[] = [];
  const asked = new Set<string>();

  const ask = async (
    build: Build,
    part: string | undefined,
    includesSiblings: boolean,
  ): Promise<void> => {
    const isFirst = asked.size === 0;
    const key = JSON.stringify([build.project, part]);
    if (asked.has(key) || result.failure) return;
    asked.add(key);
    const { trace, found, mayCallAgain } = await dispatcher.find(
      build.project,
      { ...job, part },
      query,
      { ...options, onUpdate: undefined },
    );
    const { error, setup } = trace;
    if (
      error &&
      (error.kind === 'cancelled' ||
        (isFirst && !/^(timeout|crash|plugin|internal)$/.test(error.kind)))
    ) {
      result.failure = trace;
      return;
    }
    // A program's later call of webpack is only a guess, and it may fail on the empty earlier builds.
    if (error?.kind === 'config' && build.project.launch?.call) {
      if (error.code !== 'bundler-not-called') {
        noticesIfUnused.push(
          `There may be a build ${nameOf(build)}, which could not be reached. ${error.message}`,
        );
      }
      return;
    }
    if (error) {
      const isChosen = plan.chosen.includes(build);
      result.isIncomplete ||= isChosen;
      (isChosen ? result.notices : noticesIfUnused).push(
        `The build "${nameOf(build, part)}" could not be searched for uses of this file. ${error.message}`,
      );
    }

    const site = { build, part };
    result.builds.push(nameOf(build, setup?.configNames && setup.configName));
    result.uses.push(...(found?.uses ?? []).map((use) => ({ site, use })));
    result.stray ??= found?.stray && { site, use: found.stray };
    result.notices.push(...(found?.notices ?? []));
    if (!includesSiblings) return;
    const isNamed = build.project.overrides.configName !== undefined;
    for (const other of isNamed ? [] : (setup?.configNames?.slice(1) ?? [])) {
      await ask(build, other, false);
    }
    if (mayCallAgain) await ask(nextCall(build), undefined, true);
  };

  const picked = firstSite(plan);
  const isPicked = plan.preferred !== undefined || plan.part !== undefined;
  if (isPicked) await ask(picked.build, picked.part, plan.part === undefined);
  for (const group of plan.isExclusive && isPicked
    ? []
    : [plan.chosen, ...plan.alternatives.slice(0, MOST_ALTERNATIVES)]) {
    if (result.uses.length > 0) break;
    for (const build of group) {
      await ask(build, undefined, !(plan.isExclusive && build.project.launch?.call));
    }
  }
  const skipped = plan.alternatives.slice(MOST_ALTERNATIVES).map(([{ name }]) => name);
  if (skipped.length > 0) {
    noticesIfUnused.push(
      `The search for uses stopped short of these builds: ${skipped.join(', ')}.`,
    );
  }
  if (result.uses.length === 0) result.notices.push(...noticesIfUnused);
  return result;
}
