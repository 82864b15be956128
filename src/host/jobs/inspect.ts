import fs from 'node:fs';
import path from 'node:path';
import { sameContent } from '../../model/content';
import { FailureError } from '../../model/failure';
import type { InspectJob } from '../../model/job';
import { LIMITS } from '../../model/limits';
import type { Discovery } from '../../model/project';
import { parseRequest, splitResource } from '../../model/request';
import type { FileUse, UseQuery } from '../../model/search';
import { allTraces, type Trace } from '../../model/trace';
import { isFile, readText } from '../../source/files';
import { TextSearch } from '../search/text-search';
import type { Dispatcher } from '../workers/dispatcher';
import type { RunOptions } from '../workers/orders';
import { firstSite, makePlan, nameOf, withBuildNames, type Plan, type Site } from './plan';
import { survey, type SiteUse, type Survey } from './survey';

export interface InspectOptions extends RunOptions {
  /** The `number` of the use to show. */
  use?: number;
  /** A use in another build, whose counterpart is to be shown. */
  like?: FileUse;
  /** Keeps the search for the next call, for as long as the caller keeps it. */
  memory?: SearchMemory;
}

export interface SearchMemory {
  discovery?: Discovery;
  plan?: Plan;
  survey?: Survey;
  /** The uses that an exact search has been made for. */
  verified?: Set<SiteUse>;
}

interface Run extends SiteUse {
  trace: Trace;
  number: number;
}

/** Runs or resolves a request as the project's builds really make it. */
export async function inspect(
  dispatcher: Dispatcher,
  discovery: Discovery,
  command: 'inspect' | 'resolve',
  job: InspectJob,
  given: InspectOptions = {},
): Promise<Trace> {
  const { memory = {}, onUpdate } = given;
  const query = queryFor(job, command);
  const files = [query?.file, query?.issuer].filter((it) => it !== undefined);
  let text: TextSearch | undefined;
  const textSearch = () =>
    (text ??= new TextSearch(firstSite(discovery).build.project.root, files));
  if (query && !memory.survey) textSearch();
  const options: RunOptions = {
    ...given,
    onUpdate: undefined,
    whoMentions: (it) => textSearch().whoMentions(it),
  };

  const plan = memory.plan ?? (await makePlan(dispatcher, discovery, options));
  const found = query && (memory.survey ?? (await survey(dispatcher, plan, job, query, options)));
  if (found && text?.shortfall) {
    found.notices.push(`The search for uses stopped short: ${text.shortfall}.`);
  }
  if (!found?.failure && !options.signal?.aborted) Object.assign(memory, { plan, survey: found });

  const withContext = (trace: Trace, { build }: Site, uses?: FileUse[]): Trace => ({
    ...trace,
    uses,
    setup: withBuildNames(trace.setup, build, plan, found?.builds),
    notices: [...new Set([...plan.notices, ...(found?.notices ?? []), ...trace.notices])],
  });
  const run = (site: Site, use: SiteUse['use'] | undefined, annotate?: (trace: Trace) => Trace) => {
    const real = use &&
      query && {
        request: use.request,
        context: use.context,
        dependency: use.dependency,
        issuer: use.kind === 'import' ? use.issuer : undefined,
        use: { key: use.key, kind: use.kind, query },
      };
    const streamed = annotate && onUpdate && ((trace: Trace) => onUpdate(annotate(trace)));
    return dispatcher[command](
      site.build.project,
      { ...job, ...real, part: site.part },
      { ...options, onUpdate: streamed },
    );
  };
  if (found?.failure) return withContext(found.failure, firstSite(plan));

  const runs: Run[] = [];
  const candidates = (found?.uses ?? []).filter(({ use }, _, all) => isInLayer(use, job, all));
  for (const [index, each] of candidates.slice(0, LIMITS.uses).entries()) {
    const number = index + 1;
    // A debugger is for the use on show alone.
    if (job.debug && number !== (given.use ?? 1)) continue;
    const isShown = number === (given.use ?? 1);
    const annotate = (trace: Trace) =>
      withContext(trace, each.site, [describe({ ...each, trace, number })]);
    const trace = await run(each.site, each.use, isShown ? annotate : undefined);
    if (trace.error?.kind === 'cancelled') return annotate(trace);
    const isWrong = trace.error !== undefined || trace.findings.length > 0;
    if (query && isWrong && !(await confirmUse(dispatcher, each, job, query, options, memory))) {
      continue;
    }
    runs.push({ ...each, trace, number });
  }
  if (candidates.length > LIMITS.uses) {
    found?.notices.push(`Only the first ${LIMITS.uses} uses were run.`);
  }

  const [shown, ...others] = distinctRuns(
    runs,
    given.use ?? counterpartOf(given.like, runs),
    given.memory !== undefined,
  );
  if (shown) return withContext(shown.trace, shown.site, [shown, ...others].map(describe));

  const site = found?.stray?.site ?? firstSite(plan);
  const isUnused = query?.request === undefined && found?.isIncomplete === false;
  const annotate = (trace: Trace) =>
    isUnused ? asUnused(withContext(trace, site, []), found.stray) : withContext(trace, site);
  // What css-loader makes of an `@import` is no chain that the file would get by itself.
  const { use } = found?.stray ?? {};
  const isRepresentative =
    !isUnused || use?.kind === 'read-by-loader' || use?.request === use?.written;
  return annotate(await run(site, isRepresentative ? use : undefined, annotate));
}

/** What to search for. Undefined for a request that the user has made up, which is run as it stands. */
function queryFor(
  { request, issuer, context, dependency }: InspectJob,
  command: string,
): UseQuery | undefined {
  const { resource } = parseRequest(request);
  const { path: written, query, fragment } = splitResource(resource.text);
  const named =
    /^\.\.?[\\/]/.test(written) || path.isAbsolute(written) ? path.resolve(context, written) : '';
  const file = isFile(named) ? fs.realpathSync(named) : undefined;
  const depth = command === 'resolve' ? 'dry' : 'quick';
  if (issuer !== undefined) {
    // Without loaders, only a request that the text has can be found.
    const isWritten = () => readText(issuer)?.includes(file ? path.parse(file).name : request);
    return isFile(issuer) && (depth !== 'dry' || isWritten())
      ? { file, issuer: fs.realpathSync(issuer), request, depth }
      : undefined;
  }
  if (file === undefined) return undefined;
  if (resource.start === 0 && query + fragment === '') return { file, depth };
  // A request with a dependency type comes from a build's module list, so the build makes it.
  return dependency === undefined ? undefined : { file, request, depth };
}

function isInLayer({ layer }: SiteUse['use'], job: InspectJob, all: SiteUse[]): boolean {
  return (
    layer === job.layer ||
    job.layer === undefined ||
    all.every(({ use }) => use.layer !== job.layer)
  );
}

/** A use that was read from its importers' text may not survive their loaders. False if it does not. */
async function confirmUse(
  dispatcher: Dispatcher,
  each: SiteUse,
  job: InspectJob,
  query: UseQuery,
  options: RunOptions,
  memory: SearchMemory,
): Promise<boolean> {
  const { site, use } = each;
  if (!use.isPresumed || query.depth === 'dry' || memory.verified?.has(each)) return true;
  const { found } = await dispatcher.find(
    site.build.project,
    { ...job, debug: undefined, part: site.part },
    { ...query, depth: 'exact' },
    options,
  );
  const isConfirmed =
    !found ||
    found.notices.length > 0 ||
    found.uses.some(({ loaders }) => loaders.join() === use.loaders.join());
  if (isConfirmed) (memory.verified ??= new Set()).add(each);
  return isConfirmed;
}

function counterpartOf(like: FileUse | undefined, runs: Run[]): number | undefined {
  const keyOf = (use: Partial<FileUse> = {}) =>
    JSON.stringify([use.kind, use.written ?? use.request, use.issuer, use.layer, use.role]);
  return runs.find(({ use }) => keyOf(use) === keyOf(like))?.number;
}

/** One run for each distinct chain, with the one that was asked for or else a failing one, first. */
function distinctRuns(runs: Run[], wanted: number | undefined, allowsMissing: boolean): Run[] {
  const rank = ({ number, trace }: Run) =>
    number === wanted ? 0 : trace.error ? 1 : trace.findings.length > 0 ? 2 : 3;
  const distinct = runs
    .toSorted((a, b) => rank(a) - rank(b))
    .filter((run, index, all) => all.findIndex((other) => isSameChain(run, other)) === index);
  if (wanted === undefined || allowsMissing || distinct[0]?.number === wanted) return distinct;
  throw new FailureError({
    kind: 'usage',
    message: `There is no use ${wanted}.`,
    hint: `The uses are: ${distinct.map(({ number }) => number).join(', ') || 'none'}.`,
  });
}

function isSameChain(a: Run, b: Run): boolean {
  const [ours, theirs] = [allTraces(a.trace), allTraces(b.trace)];
  const factsOf = ({ resource, moduleType, loaders, error }: Trace) =>
    JSON.stringify([
      resource,
      moduleType,
      loaders.map((it) => [it.path, it.options]),
      error?.message,
    ]);
  return (
    a.use.layer === b.use.layer &&
    a.use.role === b.use.role &&
    ours.length === theirs.length &&
    ours.every((own, index) => {
      const other = theirs[index] ?? own;
      const hasSameBytes =
        own.result && other.result
          ? sameContent(own.result, other.result)
          : own.result === other.result;
      return hasSameBytes && factsOf(own) === factsOf(other);
    })
  );
}

function describe({ use, site, trace, number }: Run): FileUse {
  const { kind, request, issuer, dependency, layer, role, plugin, location, written, loaders } =
    use;
  const build = nameOf(site.build, trace.setup?.configNames && trace.setup.configName);
  const failed = trace.error ? true : undefined;
  return {
    kind,
    build,
    request,
    issuer,
    dependency,
    layer,
    role,
    plugin,
    location,
    written,
    loaders,
    number,
    failed,
  };
}

/** No build runs this chain, so nothing in it is an error. */
function asUnused(trace: Trace, stray: SiteUse | undefined): Trace {
  const soften = (each: Trace): Trace => ({
    ...each,
    findings: each.findings.map((it) => ({ ...it, severity: 'warning' })),
    children: each.children.map(soften),
  });
  const namer = stray?.use.location?.file ?? stray?.use.issuer;
  const notices = namer ? [`${namer} names it, but nothing was found to import that file.`] : [];
  return { ...soften(trace), notices: [...notices, ...trace.notices] };
}
