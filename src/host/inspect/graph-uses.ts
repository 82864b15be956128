// A file's uses, read from the graph of a whole build.
import type { BuiltModule, Importer } from '../../model/build-report';
import { CANCELLED, type Failure } from '../../model/failure';
import { parseRequest, splitResource } from '../../model/request';
import { locateRequest } from '../../source/request-position';
import type { Dispatcher } from '../workers/dispatcher';
import type { BuildGraph } from '../workers/module-graph';
import type { RunOptions } from '../workers/orders';
import { nameOf } from './build-configs';
import type { BuildConfig } from './plan';
import type { SearchedConfig, UseInConfig, UseSearchResult } from './search-builds';

/**
 * Adds the uses from module graphs that are already cached. That costs nothing, so it is always
 * done.
 */
export function addFromKeptGraphs(
  { graphs }: Dispatcher,
  useSearch: UseSearchResult,
  file: string,
): void {
  for (const buildConfig of useSearch.searched) {
    const graph = graphs.freshFor(buildConfig.build.project, buildConfig.part, file);
    if (graph) addFromGraph(useSearch, buildConfig, graph, file);
  }
}

/**
 * The configs whose module graph must be built, because the text search found nothing or is unsure.
 */
export function configsInDoubt({ searched, uses }: UseSearchResult): SearchedConfig[] {
  const open = searched.filter(({ isSettled }) => !isSettled);
  if (uses.length > 0) return open.filter(({ isUnsure }) => isUnsure);
  // Another script with the same tool builds much the same files, and each graph costs a build.
  const toolOf = ({ build }: BuildConfig) => build.project.launch?.tool ?? 'webpack-cli';
  const firstWith = (buildConfig: BuildConfig) =>
    searched.find((it) => toolOf(it) === toolOf(buildConfig));
  return open.filter(
    (buildConfig) =>
      buildConfig.isChosen || firstWith(buildConfig)?.build.script === buildConfig.build.script,
  );
}

/**
 * Builds the graphs of `configsInDoubt`, and adds their uses. Returns a failure only if the user
 * cancels.
 */
export async function addFromNewGraphs(
  dispatcher: Dispatcher,
  useSearch: UseSearchResult,
  file: string,
  options: RunOptions,
): Promise<Failure | undefined> {
  for (const buildConfig of configsInDoubt(useSearch)) {
    if (!buildConfig.isChosen && !buildConfig.isUnsure && useSearch.uses.length > 0) continue;
    const { graph, error } = await dispatcher.buildGraph(
      buildConfig.build.project,
      buildConfig.part,
      options,
    );
    if (error?.kind === 'cancelled') return CANCELLED;
    if (graph) addFromGraph(useSearch, buildConfig, graph, file);
    else {
      buildConfig.isSettled = true;
      useSearch.isIncomplete ||= buildConfig.isChosen;
      useSearch.notices.push(
        `The modules of the build "${nameOf(buildConfig.build, buildConfig.part)}" could not be listed, so this file may have other uses. ${error?.message ?? ''}`,
      );
    }
  }
  return undefined;
}

function addFromGraph(
  useSearch: UseSearchResult,
  buildConfig: SearchedConfig,
  graph: BuildGraph,
  file: string,
): void {
  const reads = graph.reads?.filter((it) => it.file === file);
  const own = usesOf(file, graph, buildConfig);
  const readByLoaders = [...new Set(reads?.flatMap(({ module }) => module ?? []))].flatMap(
    (module) => usesOf(module, graph, buildConfig).map((it) => asRead(it, module)),
  );
  // Direct uses win, because a loader also lists a file that it imports as a dependency, such as a
  // style sheet that it has extracted.
  for (const found of own.length > 0 ? own : readByLoaders) {
    const isKnown = ({ buildConfig: other, use }: UseInConfig) =>
      other === buildConfig &&
      use.layer === found.use.layer &&
      use.loaders.join() === found.use.loaders.join() &&
      (use.kind === 'read-by-loader' || queryOf(use.request) === queryOf(found.use.request));
    if (!useSearch.uses.some(isKnown)) useSearch.uses.push(found);
  }
  // A real build does not tell which files its loaders read.
  buildConfig.isSettled ||= reads !== undefined || own.length > 0;
  useSearch.readBy ??= reads?.[0]?.reader;
  if (
    graph.errors.some(({ module }) => module !== file) &&
    own.length + readByLoaders.length === 0
  ) {
    useSearch.hasBuildErrors = true;
  }
}

const queryOf = (request: string) => splitResource(parseRequest(request).resource.text).query;

function usesOf(file: string, { modules }: BuildGraph, buildConfig: BuildConfig): UseInConfig[] {
  const all = modules
    .filter(({ resourcePath, extracted }) => resourcePath === file && !extracted)
    // A request from a pitching loader or for a Vue block is part of the file's own chain, and no
    // separate use.
    .flatMap((module) =>
      module.importers
        .filter(({ issuer, isFromSameFile }) => issuer !== file && !isFromSameFile)
        .map((importer) => ({ module, importer })),
    );
  // The same goes for the entry of a child compiler that one of the file's own loaders starts.
  const isNested = ({ compiler, issuer, request }: Importer) =>
    compiler !== undefined && issuer === undefined && request.startsWith('!!');
  const outer = all.filter(({ importer }) => !isNested(importer));
  return (outer.length > 0 ? outer : all).map(({ module, importer }) =>
    toUse(buildConfig, module, importer),
  );
}

function toUse(
  buildConfig: BuildConfig,
  { loaders }: BuiltModule,
  importer: Importer,
): UseInConfig {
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
  return { buildConfig, use, importer };
}

function asRead({ use, ...rest }: UseInConfig, module: string): UseInConfig {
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
