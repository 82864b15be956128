import type { Progress } from '../../model/build-report';
import { inRunOrder } from '../../model/format';
import type { InspectJob } from '../../model/job';
import { LIMITS } from '../../model/limits';
import type { Discovery } from '../../model/project';
import type { FileUse, UseQuery } from '../../model/search';
import type { Trace } from '../../model/trace';
import { examine } from '../checks/examine';
import { withoutSilenced } from '../checks/silenced';
import { TextSearch } from '../project/search/text-search';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { addFromKeptGraphs, addFromNewGraphs, configsInDoubt } from './graph-uses';
import {
  describeOtherScript,
  defaultBuildConfig,
  makePlan,
  withBuildNames,
  withUsableScript,
  type Plan,
  type BuildConfig,
} from './plan';
import { runChecked } from './run-checked';
import { searchBuilds, type UseInConfig, type UseSearchResult } from './search-builds';
import { queryFor } from './use-query';
import {
  asUnused,
  counterpartOf,
  describeRun,
  distinctRuns,
  withShippedNames,
  type InspectedUse,
} from './use-runs';

export interface InspectOptions extends RunOptions {
  /** The `number` of the use to show. */
  use?: number;
  /** A use in another build, whose counterpart is to be shown. */
  like?: FileUse;
  /** Keeps the search for the next call, for as long as the caller keeps it. */
  memory?: SearchMemory;
  /** For a check, which silences a finding file by file. */
  keepsSilenced?: boolean;
  /** A use that the text does not show is not worth a whole graph. */
  isByTextOnly?: boolean;
}

export interface SearchMemory {
  discovery?: Discovery;
  plan?: Plan;
  useSearch?: UseSearchResult;
  /** The uses that an exact search has been made for. */
  verified?: Set<UseInConfig>;
}

type Command = 'inspect' | 'resolve';

/** Runs or resolves a request as the project's builds really make it. */
export async function inspect(
  dispatcher: Dispatcher,
  discovery: Discovery,
  command: Command,
  job: InspectJob,
  given: InspectOptions = {},
): Promise<Trace> {
  const query = queryFor(job, command);
  const files = [query?.file, query?.issuer].filter((it) => it !== undefined);
  let text: TextSearch | undefined;
  const textSearch = () =>
    (text ??= new TextSearch(defaultBuildConfig(discovery).build.project.root, files));
  // It reads while the worker starts.
  if (query && !given.memory?.useSearch) textSearch();
  const options: InspectOptions = { ...given, whoMentions: (it) => textSearch().whoMentions(it) };

  const plan =
    given.memory?.plan ??
    (await makePlan(dispatcher, discovery, { ...options, onUpdate: undefined }));
  const trace = await withUsableScript(plan, (each) =>
    new Inspection(dispatcher, each, command, job, query, options).run(() => text?.shortfall),
  );
  return given.keepsSilenced ? trace : withoutSilenced(trace, query?.file);
}

/** Finds a request's uses in one plan's builds, and runs each. */
class Inspection {
  private readonly memory: SearchMemory;
  private readonly quiet: RunOptions;
  private found?: UseSearchResult;

  constructor(
    private readonly dispatcher: Dispatcher,
    private readonly plan: Plan,
    private readonly command: Command,
    private readonly job: InspectJob,
    private readonly query: UseQuery | undefined,
    private readonly options: InspectOptions,
  ) {
    this.memory = options.memory ?? {};
    this.quiet = { ...options, onUpdate: undefined };
  }

  /** `shortfall` tells, once the text has been searched, what was left out of it. */
  async run(shortfall: () => string | undefined): Promise<Trace> {
    const { dispatcher, plan, job, query, memory } = this;
    const found =
      query && (memory.useSearch ?? (await searchBuilds(dispatcher, plan, job, query, this.quiet)));
    this.found = found;
    if (found?.failure) return this.withContext(found.failure, defaultBuildConfig(plan));

    const file = query?.request === undefined ? query?.file : undefined;
    if (found && file !== undefined && !memory.useSearch) {
      addFromKeptGraphs(dispatcher, found, file);
    }
    if (!this.options.signal?.aborted) Object.assign(memory, { plan, useSearch: found });
    const mayBuild =
      found && file !== undefined && this.command === 'inspect' && !this.options.isByTextOnly;
    if (mayBuild && configsInDoubt(found).length > 0) {
      const cancelled = await this.askGraphs(found, file);
      if (cancelled) return cancelled;
    } else if (!mayBuild && found?.uses.length === 0 && shortfall()) {
      found.notices.push(`The search for uses is incomplete: ${shortfall() ?? ''}.`);
    }
    return this.runUses(this.options.onUpdate, mayBuild === true);
  }

  /** Meanwhile, the view gets what the text alone has shown. Gives that trace if the user cancels. */
  private async askGraphs(found: UseSearchResult, file: string): Promise<Trace | undefined> {
    const { onUpdate, onProgress } = this.options;
    let meanwhile: Trace | undefined;
    const show = ({ message }: Progress) => {
      const notice = `Building the project's modules in memory, to find every use of this file: ${message}.`;
      if (meanwhile) onUpdate?.({ ...meanwhile, notices: [notice, ...meanwhile.notices] });
    };
    const building = addFromNewGraphs(this.dispatcher, found, file, {
      ...this.quiet,
      onProgress(progress) {
        onProgress?.(progress);
        show(progress);
      },
    });
    if (onUpdate && !this.job.debug) {
      meanwhile = await this.runUses(undefined, false, { ...found, uses: [...found.uses] });
      show({ message: 'starting' });
    }
    const error = await building;
    if (!error) return undefined;
    return { ...(meanwhile ?? (await this.runUses(undefined, false))), error };
  }

  private async runUses(
    onUpdate: RunOptions['onUpdate'],
    isCertain: boolean,
    found = this.found,
  ): Promise<Trace> {
    const { job, query, options } = this;
    const runs: InspectedUse[] = [];
    const candidates = (found?.uses ?? []).filter(({ use }, _, all) => isInLayer(use, job, all));
    for (const [index, each] of candidates.slice(0, LIMITS.uses).entries()) {
      const number = index + 1;
      const isShown = number === (options.use ?? 1);
      // A debugger is for the use on show alone.
      if (job.debug && !isShown) continue;
      const annotate = (trace: Trace) =>
        this.withContext(trace, each.buildConfig, [describeRun({ ...each, trace, number })]);
      const trace = await this.runOne(
        each.buildConfig,
        each,
        isShown && onUpdate ? (it) => onUpdate(annotate(it)) : undefined,
      );
      if (trace.error?.kind === 'cancelled') return annotate(trace);
      const isWrong = trace.error !== undefined || trace.findings.length > 0;
      if (!isWrong || (await this.confirmUse(each))) runs.push({ ...each, trace, number });
    }
    if (candidates.length > LIMITS.uses) {
      found?.notices.push(`Only the first ${LIMITS.uses} uses were run.`);
    }

    const wanted = options.use ?? counterpartOf(options.like, runs);
    const [shown, ...others] = distinctRuns(runs, wanted, options.memory !== undefined);
    if (shown) {
      return this.withContext(shown.trace, shown.buildConfig, [shown, ...others].map(describeRun));
    }
    // The text has promised uses that the importers' loaders do not make, so it has found nothing.
    if (
      isCertain &&
      found &&
      query?.file !== undefined &&
      candidates.some(({ use }) => use.isPresumed)
    ) {
      found.uses = [];
      return (await this.askGraphs(found, query.file)) ?? this.runUses(onUpdate, true);
    }

    const { unreachedImport } = found ?? {};
    const buildConfig = unreachedImport?.buildConfig ?? defaultBuildConfig(this.plan);
    const isUnused = query?.request === undefined && found?.isIncomplete === false;
    const annotate = (trace: Trace) => {
      if (!isUnused) return this.withContext(trace, buildConfig);
      // Nothing of it ships, so only a user who asks is shown what would.
      const shipped = job.bundle === true ? trace.shipped : undefined;
      return asUnused(this.withContext({ ...trace, shipped }, buildConfig, []), found, isCertain);
    };
    // What css-loader makes of an `@import` is no chain that the file would get by itself.
    const { use } = unreachedImport ?? {};
    const isRepresentative =
      !isUnused || use?.kind === 'read-by-loader' || use?.request === use?.written;
    const streamed = onUpdate && ((trace: Trace) => onUpdate(annotate(trace)));
    return annotate(
      await this.runOne(buildConfig, isRepresentative ? unreachedImport : undefined, streamed),
    );
  }

  private async runOne(
    { build, part }: BuildConfig,
    found: UseInConfig | undefined,
    onUpdate: RunOptions['onUpdate'],
  ): Promise<Trace> {
    const { dispatcher, job, query } = this;
    const { use, importer } = found ?? {};
    const asTheBuildAsks = use && {
      request: use.request,
      context: use.context,
      dependency: use.dependency,
      issuer: use.kind === 'import' ? use.issuer : undefined,
      entryName: use.entryName,
      ...importer,
      use: importer ? { kind: use.kind } : { kind: use.kind, key: use.key, query },
    };
    const order = [
      build.project,
      { ...job, ...asTheBuildAsks, part },
      { ...this.quiet, onUpdate },
    ] as const;
    const trace =
      this.command === 'resolve'
        ? examine(await dispatcher.resolve(...order))
        : await runChecked(dispatcher, ...order);
    const chain = trace.loaders.map(({ name }) => name).join(' ! ');
    // A child compiler may have plugins of its own, which a request from the graph does not meet.
    if (
      importer &&
      use &&
      !trace.experiment &&
      trace.moduleType !== '' &&
      chain !== use.loaders.join(' ! ')
    ) {
      trace.notices.push(
        `In the whole build, this file gets another chain: ${inRunOrder(use.loaders) || 'no loaders'}.`,
      );
    }
    if (!trace.shipped?.some(({ from }) => from === undefined)) return trace;
    return withShippedNames(
      trace,
      use?.entryName,
      dispatcher.graphs.freshFor(build.project, part, ''),
    );
  }

  /** A use that was read from its importers' text may not survive their loaders. False if it does not. */
  private async confirmUse(each: UseInConfig): Promise<boolean> {
    const { query, memory } = this;
    const { buildConfig, use } = each;
    if (!query || !use.isPresumed || query.depth === 'dry' || memory.verified?.has(each)) {
      return true;
    }
    const { found } = await this.dispatcher.find(
      buildConfig.build.project,
      { ...this.job, debug: undefined, part: buildConfig.part },
      { ...query, depth: 'exact' },
      this.quiet,
    );
    const isConfirmed =
      !found ||
      found.isUnsure ||
      found.uses.some(({ loaders }) => loaders.join() === use.loaders.join());
    if (isConfirmed) (memory.verified ??= new Set()).add(each);
    return isConfirmed;
  }

  private withContext(trace: Trace, { build }: BuildConfig, uses?: FileUse[]): Trace {
    const { plan, found } = this;
    return {
      ...trace,
      uses,
      setup: withBuildNames(trace.setup, build, plan, found?.builds),
      notices: [
        ...new Set([
          ...plan.notices,
          ...describeOtherScript(plan, build),
          ...(found?.notices ?? []),
          ...trace.notices,
        ]),
      ],
    };
  }
}

function isInLayer({ layer }: UseInConfig['use'], job: InspectJob, all: UseInConfig[]): boolean {
  return (
    layer === job.layer ||
    job.layer === undefined ||
    all.every(({ use }) => use.layer !== job.layer)
  );
}
