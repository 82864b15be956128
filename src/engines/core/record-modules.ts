// Tells the recorder of a whole build what webpack or Rspack has made of each module.
import path from 'node:path';
import { parseRequest, splitResource } from '../../model/request';
import { realPathOf } from '../../source/files';
import type { LoaderItem, ResolvedChain, Traits } from '../chain';
import type { ChainRecord } from '../recorder/chain-record';
import type { ModuleRecorder } from '../recorder/module-recorder';
import { untracked } from '../recorder/untracked';
import type { Subject } from '../rules/rule';
import { LAST, type Compilation, type Factory, type Module } from './api';
import { attributeByRules, linkItems, type RuleSource } from './attribution';
import { pathAsImported } from './imported-path';
import { onLateSources } from './late-sources';

export interface RecordedConfig extends RuleSource {
  traits: Traits;
  resolvers: Pick<Factory, 'getResolver'>;
  loadersOf(module: Module): LoaderItem[];
  /** The bundler may give a module's code only once all are built. */
  hasLateSources?: boolean;
  /** Adds the steps that the bundler ran by itself. */
  complete?(record: ChainRecord, module: Module): void;
}

/** A child compiler has modules of its own, with the same identifiers. */
export function keyOf({ compiler }: Compilation, module: Module): string {
  return `${compiler.isChild() ? (compiler.name ?? '') : ''}\n${module.identifier()}`;
}

export function recordModules(
  compilation: Compilation,
  recorder: ModuleRecorder,
  config: RecordedConfig,
): void {
  const add = (module: Module) => {
    const { resource, rawRequest = resource } = module;
    if (resource === undefined || rawRequest === undefined) return;
    const key = keyOf(compilation, module);
    const record = recorder.steps.take(key);
    config.complete?.(record, module);
    const chain = chainOf(module, rawRequest, recorder.subjectsOf(resource), config);
    const facts = {
      rawRequest,
      chain,
      name: module.nameForCondition?.() ?? '',
      layer: module.layer ?? undefined,
      traits: config.traits,
      sourceMaps: Boolean(module.useSourceMap),
      result: module.error ? undefined : module.originalSource?.()?.source(),
    };
    recorder.add(key, record, facts, lookUpLink(chain, rawRequest, config));
  };
  compilation.hooks.succeedModule.tap(LAST, (module) => {
    if (!config.hasLateSources || module.originalSource?.()) add(module);
  });
  if (config.hasLateSources) onLateSources(compilation, add);
}

/** A file may be requested in several ways. This module's is the one by which the rules give its loaders. */
function chainOf(
  module: Module,
  request: string,
  subjects: Subject[],
  config: RecordedConfig,
): ResolvedChain {
  const { resource = '', type: moduleType } = module;
  const items = config.loadersOf(module);
  const { query } = splitResource(parseRequest(request).matchResource ?? resource);
  const skipsRules = /\.(web|rs)pack\[[^\]]+\]!=!/.test(request);
  const read = (subject: Subject | undefined) => {
    const attribution = attributeByRules({ request }, subject, config);
    const { links, changes } = linkItems(attribution, items);
    const type = attribution.matching?.match.matched.findLast(({ written }) => written.type)
      ?.written.type;
    const fits = changes.length === 0 && (type ?? 'javascript/auto') === moduleType;
    return { fits, chain: { links, resource, moduleType, matching: attribution.matching } };
  };
  let first: ResolvedChain | undefined;
  for (const subject of skipsRules ? [] : subjects) {
    if ((subject.resourceQuery ?? '') !== query) continue;
    const { fits, chain } = read(subject);
    if (fits || request.startsWith('!!')) return chain;
    first ??= chain;
  }
  return first ?? read(undefined).chain;
}

/** A rule that has missed a module may fit the path by which it was imported, before a link was followed. */
function lookUpLink(
  { links, resource, matching }: ResolvedChain,
  request: string,
  { resolvers, compiler }: RecordedConfig,
): Promise<string | undefined> | undefined {
  const { issuer, dependency } = matching?.subject ?? {};
  const file = splitResource(resource).path;
  const context = issuer ? path.dirname(issuer) : compiler.context;
  const written = path.resolve(context, splitResource(parseRequest(request).resource.text).path);
  const isTaken = links.some(({ origin, enforce }) => origin === 'config' && !enforce);
  const hasMissed = [...(matching?.match.missed.keys() ?? [])].some(
    ({ author }) => author === 'user',
  );
  if (isTaken || !hasMissed || !path.isAbsolute(file) || file.startsWith(written)) return undefined;
  return pathAsImported(resolvers, { request, context }, dependency, file).then((found) =>
    // The request may be another importer's, and lead elsewhere from this one.
    found !== undefined && found !== file && untracked(() => realPathOf(found)) === file
      ? found
      : undefined,
  );
}
