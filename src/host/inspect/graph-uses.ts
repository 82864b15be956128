// A file's uses, read from the graph of a whole build.
import type { BuiltModule, Importer } from '../../model/build-report';
import { CANCELLED, type Failure } from '../../model/failure';
import { parseRequest, splitResource } from '../../model/request';
import { locateRequest } from '../../source/request-position';
import type { Dispatcher } from '../workers/dispatcher';
import type { ModuleGraph } from '../workers/module-graph';
import type { RunOptions } from '../workers/orders';
import { nameOf, type Site } from './plan';
import type { SearchedSite, SiteUse, Survey } from './survey';

/** Adds what the graphs that are already at hand have. That costs nothing, so it is always done. */
export function addFromKeptGraphs({ graphs }: Dispatcher, survey: Survey, file: string): void {
  for (const site of survey.searched) {
    const graph = graphs.freshFor(site.build.project, site.part, file);
    if (graph) addFromGraph(survey, site, graph, file);
  }
}

/** The configs whose graph must still be built, since the text has found nothing or is unsure. */
export function sitesInDoubt({ searched, uses }: Survey): SearchedSite[] {
  const open = searched.filter(({ isSettled }) => !isSettled);
  if (uses.length > 0) return open.filter(({ isUnsure }) => isUnsure);
  // Another script with the same tool builds much the same files, and each graph costs a build.
  const toolOf = ({ build }: Site) => build.project.launch?.tool ?? 'webpack-cli';
  const firstWith = (site: Site) => searched.find((it) => toolOf(it) === toolOf(site));
  return open.filter(
    (site) => site.isChosen || firstWith(site)?.build.script === site.build.script,
  );
}

/** Builds the graphs that are in doubt. Gives a failure only if the user has cancelled. */
export async function addFromNewGraphs(
  dispatcher: Dispatcher,
  survey: Survey,
  file: string,
  options: RunOptions,
): Promise<Failure | undefined> {
  for (const site of sitesInDoubt(survey)) {
    if (!site.isChosen && !site.isUnsure && survey.uses.length > 0) continue;
    const { graph, error } = await dispatcher.buildGraph(site.build.project, site.part, options);
    if (error?.kind === 'cancelled') return CANCELLED;
    if (graph) addFromGraph(survey, site, graph, file);
    else {
      site.isSettled = true;
      survey.isIncomplete ||= site.isChosen;
      survey.notices.push(
        `The modules of the build "${nameOf(site.build, site.part)}" could not be listed, so this file may have other uses. ${error?.message ?? ''}`,
      );
    }
  }
  return undefined;
}

function addFromGraph(survey: Survey, site: SearchedSite, graph: ModuleGraph, file: string): void {
  const reads = graph.reads?.filter((it) => it.file === file);
  const own = usesOf(file, graph, site);
  const forOthers = [...new Set(reads?.flatMap(({ module }) => module ?? []))].flatMap((module) =>
    usesOf(module, graph, site).map((it) => asRead(it, module)),
  );
  // A loader also declares a file that it imports, such as a sheet that it has extracted.
  for (const found of own.length > 0 ? own : forOthers) {
    const isKnown = ({ site: other, use }: SiteUse) =>
      other === site &&
      use.layer === found.use.layer &&
      use.loaders.join() === found.use.loaders.join() &&
      (use.kind === 'read-by-loader' || queryOf(use.request) === queryOf(found.use.request));
    if (!survey.uses.some(isKnown)) survey.uses.push(found);
  }
  // A real build does not tell which files its loaders read.
  site.isSettled ||= reads !== undefined || own.length > 0;
  survey.readBy ??= reads?.[0]?.reader;
  if (graph.errors.some(({ module }) => module !== file) && own.length + forOthers.length === 0) {
    survey.hasBuildErrors = true;
  }
}

const queryOf = (request: string) => splitResource(parseRequest(request).resource.text).query;

function usesOf(file: string, { modules }: ModuleGraph, site: Site): SiteUse[] {
  const all = modules
    .filter(({ resourcePath, extracted }) => resourcePath === file && !extracted)
    // A pitch or a block is a part of its file's chain.
    .flatMap((module) =>
      module.importers
        .filter(({ issuer, isFromSameFile }) => issuer !== file && !isFromSameFile)
        .map((importer) => ({ module, importer })),
    );
  // So is the child compiler that one of the file's own loaders starts for it.
  const isNested = ({ compiler, issuer, request }: Importer) =>
    compiler !== undefined && issuer === undefined && request.startsWith('!!');
  const outer = all.filter(({ importer }) => !isNested(importer));
  return (outer.length > 0 ? outer : all).map(({ module, importer }) =>
    toUse(site, module, importer),
  );
}

function toUse(site: Site, { loaders }: BuiltModule, importer: Importer): SiteUse {
  const { request, issuer, context, dependency, layer, compiler, isFromContext } = importer;
  const rootKind = compiler === undefined ? 'entry' : 'plugin';
  const kind = issuer !== undefined || isFromContext ? 'import' : rootKind;
  const location = issuer === undefined ? undefined : locateRequest(issuer, request);
  const use = {
    ...({ kind, request, issuer, context, dependency, layer, loaders, location } as const),
    plugin: kind === 'plugin' ? compiler : undefined,
    written: location && request,
    key: '',
    isPresumed: false,
  };
  return { site, use, importer };
}

function asRead({ use, ...rest }: SiteUse, module: string): SiteUse {
  return {
    ...rest,
    use: {
      ...use,
      kind: 'read-by-loader',
      issuer: module,
      location: undefined,
      written: undefined,
      plugin: undefined,
    },
  };
}
