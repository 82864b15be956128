import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Evidence } from '../model/evidence';
import { asList, asString } from '../model/guards';
import type { InspectJob } from '../model/job';
import { splitResource } from '../model/request';
import type { Loader, Trace } from '../model/trace';
import { nearestManifest } from '../source/manifest';
import type { ChainRecord } from './recorder/chain-record';
import { loaderName } from './recorder/loader-name';
import { displayOptions, reviveOptions } from './recorder/options';
import { catchAllRules, explainRules, explainType, type Matching } from './rules/explain';
import { matchesNoParse } from './rules/condition';

/** A resolved loader, as the runner takes it. */
export interface LoaderItem {
  loader: string;
  options?: unknown;
  ident?: string;
  type?: string;
}

export type LoaderOrigin = Pick<Loader, 'origin' | 'rule' | 'enforce' | 'baseIndex'>;

export interface Link extends LoaderOrigin {
  item: LoaderItem;
}

export interface ResolvedChain {
  links: Link[];
  resource: string;
  moduleType: string;
  /** Absent where rules were never consulted: `name.webpack[type]!=!`. */
  matching?: Matching;
}

/** What a config says of all its modules. */
export interface Traits extends Pick<
  Evidence,
  'skipsUnused' | 'isForServer' | 'cssExtractor' | 'globalNames'
> {
  noParse?: unknown;
}

export function traitsOf(target: unknown, skipsUnused: unknown): Traits {
  return {
    skipsUnused: Boolean(skipsUnused),
    isForServer: asList(target).some(
      (it) => it === false || /^((async-)?node|electron-main|webworker)/.test(String(it)),
    ),
  };
}

export function stringifyChain(items: LoaderItem[], resource: string): string {
  const loaders = items.map(({ loader, options, ident }) => {
    if (!options) return loader;
    if (typeof options === 'string') return `${loader}?${options}`;
    return ident ? `${loader}??${ident}` : `${loader}?${JSON.stringify(displayOptions(options))}`;
  });
  return [...loaders, resource].join('!');
}

/** Writes a chain and the reasons for it to its record. */
export function describeChain(
  record: ChainRecord,
  chain: ResolvedChain,
  { noParse, ...traits }: Traits,
): void {
  const { links, resource, moduleType, matching } = chain;
  const resourcePath = splitResource(resource).path;
  const type = matching
    ? explainType(matching, moduleType)
    : { reason: 'named by the request, so no rule was tried' };
  const manifest = path.isAbsolute(resourcePath)
    ? nearestManifest(path.dirname(resourcePath))
    : undefined;
  const inheritedRule = inheritRules(record.parent?.trace);
  const request = stringifyChain(
    links.map(({ item }) => item),
    resource,
  );
  record.update({
    request,
    resource,
    resourcePath,
    moduleType,
    moduleTypeReason: type.reason,
    loaders: links.map(({ item, ...origin }) => ({
      name: loaderName(item.loader),
      path: item.loader.replaceAll('\0', ''),
      options: displayOptions(item.options),
      ...origin,
      rule: origin.rule ?? (origin.origin === 'inline' ? inheritedRule(item) : undefined),
    })),
    rules: matching ? explainRules(matching) : [],
    evidence: {
      ...traits,
      isUnparsed: matchesNoParse(noParse, request) || undefined,
      typeRule: type.rule,
      catchAllRules: matching && catchAllRules(matching),
      importedPath: matching?.importedPath,
      packageJson: manifest && {
        path: manifest.path,
        type: asString(manifest.fields.type),
        name: asString(manifest.fields.name),
      },
    },
  });
}

/** A pitch or an `@import` repeats its parent's loaders inline. Each is matched to one, in turn. */
function inheritRules(parent: Trace | undefined): (item: LoaderItem) => string | undefined {
  const answered = parent?.steps.find((step) => step.skipped);
  const unclaimed = parent?.loaders.slice(answered ? answered.loaderIndex + 1 : 0) ?? [];
  return (item) => {
    const index = unclaimed.findIndex((loader) => loader.path === item.loader);
    return index < 0 ? undefined : unclaimed.splice(index, 1)[0]?.rule;
  };
}

/**
 * The chain as the job's experiment wants it. Edited options are registered under a new ident, so
 * that they reach a nested request whole, functions included.
 */
export function applyExperiment(
  links: Link[],
  job: InspectJob,
  record: ChainRecord,
  registerOptions: (ident: string, options: unknown) => void,
): Link[] {
  const experiment = job.experiments?.find((it) => it.rawRequest === record.trace.rawRequest);
  const paths = links.map(({ item }) => item.loader.replaceAll('\0', ''));
  if (!experiment || !isDeepStrictEqual(experiment.baseline ?? paths, paths)) return links;
  record.update({ experiment: true });
  return experiment.loaders.flatMap(({ baseIndex, options }) => {
    const link = links[baseIndex];
    if (!link) return [];
    if (options === undefined) return [{ ...link, baseIndex }];
    const ident = `experiment-${record.id}-${baseIndex}`;
    const item = { ...link.item, ident, options: reviveOptions(options, link.item.options) };
    registerOptions(ident, item.options);
    return [{ ...link, item, baseIndex }];
  });
}
