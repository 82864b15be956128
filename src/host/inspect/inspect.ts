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
import { withBuildNames } from './build-configs';
import { addFromKeptGraphs, addFromNewGraphs, configsInDoubt } from './graph-uses';
import {
  describeOtherScript,
  defaultBuildConfig,
  makePlan,
  withUsableScript,
  type Plan,
  type BuildConfig,
} from './plan';
import { runChecked } from './run-checked';
import { searchBuilds, type UseInConfig, type UseSearchResult } from './search-builds';
import { withShippedNames } from './shipped-names';
import { queryFor } from './use-query';
import { asUnused, counterpartOf, describeRun, distinctRuns, type InspectedUse } from './use-runs';

export interface InspectOptions extends RunOptions {
  /** The `number` of the use to show. */
  use?: number;
  /** A use in another build. The matching use in this build is shown. */
  like?: FileUse;
  /** Caches the search for uses between calls, for as long as the caller keeps this object. */
  memory?: SearchMemory;
  /** Keep silenced findings in the trace. A check applies the silencing itself, file by file. */
  keepsSilenced?: boolean;
  /** Search only the project's text for uses, and never build the whole module graph. */
  isByTextOnly?: boolean;
}

export interface SearchMemory {
  discovery?: Discovery;
  plan?: Plan;
  useSearch?: UseSearchResult;
  /** The uses that a search with the depth `exact` has confirmed. */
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
  // Start reading the project's files now, while the worker starts.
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
  private readonly withoutUpdates: RunOptions;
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
    this.withoutUpdates = { ...options, onUpdate: undefined };
  }

  /** Once the text has been searched, `shortfall` returns what the search had to leave out. */
  async run(shortfall: () => string | undefined): Promise<Trace> {
    const { dispatcher, plan, job, query, memory } = this;
    const found =
      query &&
      (memory.useSearch ?? (await searchBuilds(dispatcher, plan, job, query, this.withoutUpdates)));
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

  /**
   * Builds the module graphs, and meanwhile shows the uses that the text search found. Returns a
   * trace only if the user cancels.
   */
  private async askGraphs(found: UseSearchResult, file: string): Promise<Trace | undefined> {
    const { onUpdate, onProgress } = this.options;
    let meanwhile: Trace | undefined;
    const show = ({ message }: Progress) => {
      const notice = `Building the project's modules in memory, to find every use of this file: ${message}.`;
      if (meanwhile) onUpdate?.({ ...meanwhile, notices: [notice, ...meanwhile.notices] });
    };
    const building = addFromNewGraphs(this.dispatcher, found, file, {
      ...this.withoutUpdates,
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
      // When debugging, only the shown use is run.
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
    // None of the uses in the text survived the importers' loaders, so fall back on the module
    // graph.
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
      // No build has this file, so its bundled output is shown only if the user asked for it.
      const shipped = job.bundle === true ? trace.shipped : undefined;
      return asUnused(this.withContext({ ...trace, shipped }, buildConfig, []), found, isCertain);
    };
    // A request that a loader has rewritten, as css-loader does for an `@import`, does not show the
    // chain that the file would get by itself.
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
    const realRequest = use && {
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
      { ...job, ...realRequest, part },
      { ...this.withoutUpdates, onUpdate },
    ] as const;
    const trace =
      this.command === 'resolve'
        ? examine(await dispatcher.resolve(...order))
        : await runChecked(dispatcher, ...order);
    const chain = trace.loaders.map(({ name }) => name).join(' ! ');
    // A child compiler may have plugins of its own, which do not apply to a request that is
    // replayed from the graph.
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

  /**
   * A use that was read from an importer's text may be removed by that importer's loaders. Returns
   * false if it is.
   */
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
      this.withoutUpdates,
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
