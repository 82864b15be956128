import path from 'node:path';
import { isDeepStrictEqual } from 'node:util';
import type { Evidence } from '../model/evidence';
import { asList, asString } from '../model/guards';
import type { InspectJob } from '../model/job';
import { splitResource } from '../model/request';
import type { Loader } from '../model/trace';
import { nearestManifest } from '../source/manifest';
import { withInheritedRules } from '../source/nested';
import type { ChainRecord } from './recorder/chain-record';
import { loaderName } from './recorder/loader-name';
import { displayOptions, reviveOptions } from './recorder/options';
import { matchesNoParse } from './rules/condition';
import { catchAllRules, explainRules, explainType, type Matching } from './rules/explain';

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
  | 'skipsUnused'
  | 'isForServer'
  | 'cssExtractor'
  | 'globalNames'
  | 'isAppForBrowsers'
  | 'browsers'
  | 'copiesFiles'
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
export function describeChain(record: ChainRecord, chain: ResolvedChain, traits: Traits): void {
  const { links, resource, matching } = chain;
  record.update({
    ...describeModule(chain, traits, packageAround),
    resource,
    loaders: withInheritedRules(describeLoaders(links), record.parent?.trace),
    rules: matching ? explainRules(matching) : [],
  });
}

export function describeLoaders(links: Link[]): Loader[] {
  return links.map(({ item, ...origin }) => ({
    name: loaderName(item.loader),
    path: item.loader.replaceAll('\0', ''),
    options: displayOptions(item.options),
    ...origin,
  }));
}

export function describeModule(
  { links, resource, moduleType, matching }: ResolvedChain,
  { noParse, ...traits }: Traits,
  packageOf: typeof packageAround,
) {
  const resourcePath = splitResource(resource).path;
  const type = matching
    ? explainType(matching, moduleType)
    : { reason: 'named by the request, so no rule was tried' };
  const request = stringifyChain(
    links.map(({ item }) => item),
    resource,
  );
  const evidence: Evidence = {
    ...traits,
    isUnparsed: matchesNoParse(noParse, request) || undefined,
    typeRule: type.rule,
    catchAllRules: matching && catchAllRules(matching),
    importedPath: matching?.importedPath,
    packageJson: path.isAbsolute(resourcePath) ? packageOf(path.dirname(resourcePath)) : undefined,
  };
  return { request, resourcePath, moduleType, moduleTypeReason: type.reason, evidence };
}

export function packageAround(folder: string): Evidence['packageJson'] {
  const manifest = nearestManifest(folder);
  const { type, name } = manifest?.fields ?? {};
  return manifest && { path: manifest.path, type: asString(type), name: asString(name) };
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
