import path from 'node:path';
import { asRecord } from '../../model/guards';
import { requestForFile } from '../../model/request';
import { aliasesOf } from '../core/plugins';
import type { Explorer, Reached } from '../explorer';
import { loaderName } from '../recorder/loader-name';
import { createLoadModule, resolveModule, type GraphHost } from './bundle/graph';
import { Module } from './module';
import { ResolveError, type ModuleRequest } from './resolve';
import { readEntries } from './settings';

const detailsByReached = new WeakMap<Reached, { request: ModuleRequest; module?: Module }>();

export const requestOf = (reached: Reached): ModuleRequest | undefined =>
  detailsByReached.get(reached)?.request;

type RequestFilter = (request: string) => boolean;

/** Answers the search for a file's uses, by resolving and compiling one importer at a time. */
export class Exploration implements Explorer {
  readonly provided = [];
  private readonly compiled = new Map<string, Module>();

  constructor(private readonly host: GraphHost) {}

  get rules() {
    return this.host.settings.rules;
  }

  get outputFolder(): string {
    return this.host.settings.output.path;
  }

  get aliases(): [string, string][] {
    return aliasesOf(asRecord(this.host.settings.config.resolve));
  }

  async roots(kind: 'entry' | 'plugin'): Promise<Reached[]> {
    const { config, context } = this.host.settings;
    const entries = kind === 'entry' ? await readEntries(config) : [];
    const requests = entries.flatMap(({ requests: all, layer }) =>
      all.map((request) =>
        this.resolveRequest({ request, context, category: 'esm', issuerLayer: layer }),
      ),
    );
    return (await Promise.all(requests)).map((it) => Object.assign(it, { root: { kind } }));
  }

  async alone(file: string): Promise<Reached[]> {
    return [
      await this.resolveRequest({
        request: requestForFile(file),
        context: path.dirname(file),
        category: 'esm',
      }),
    ];
  }

  async parse(reached: Reached, code: string, wants: RequestFilter): Promise<Reached[]> {
    const { chain, layer } = detailsByReached.get(reached)?.module ?? {};
    const resource = requestForFile(reached.file ?? '');
    const withoutLoaders = new Module(
      { ...chain, resource, links: [], moduleType: 'javascript/auto' },
      layer,
    );
    await this.compile(withoutLoaders, [], [], () => Promise.resolve(code));
    return this.resolveDependencies(withoutLoaders, wants);
  }

  async run(reached: Reached, wants: RequestFilter) {
    const resolved = detailsByReached.get(reached)?.module;
    if (!resolved) return { reached: [], reads: [], failed: true };
    const module = this.compiled.get(resolved.key) ?? resolved;
    const loadedByLoaders: Reached[] = [];
    if (!this.compiled.has(resolved.key)) {
      await this.compile(module, [], loadedByLoaders, this.host.read);
    }
    this.compiled.set(resolved.key, module);
    return {
      reached: [...loadedByLoaders, ...(await this.resolveDependencies(module, wants))],
      reads: module.loaded?.fileDependencies ?? [],
      failed: module.parsed === undefined,
    };
  }

  private async compile(
    module: Module,
    waiting: Module[],
    loadedByLoaders: Reached[],
    read: GraphHost['read'],
  ) {
    const loadModule = createLoadModule(
      [...waiting, module],
      this.host.chains,
      (loaded, waiters, request) => {
        loadedByLoaders.push(toReached(request, loaded));
        return this.compile(loaded, waiters, loadedByLoaders, read);
      },
    );
    await module.compile({ ...this.host, read, loadModule });
  }

  private resolveDependencies(module: Module, wants: RequestFilter): Promise<Reached[]> {
    const wanted = (module.parsed?.dependencies ?? []).filter(({ request }) => wants(request));
    return Promise.all(wanted.map((it) => this.resolveRequest(module.requestFor(it))));
  }

  private async resolveRequest(request: ModuleRequest): Promise<Reached> {
    try {
      return toReached(request, await resolveModule(this.host.chains, request));
    } catch (error) {
      if (!(error instanceof ResolveError)) throw error;
      return toReached(request, undefined, error.details.matching?.subject.realResource);
    }
  }
}

function toReached(
  request: ModuleRequest,
  module: Module | undefined,
  file = module?.file,
): Reached {
  const reached: Reached = {
    request: request.request,
    context: request.context,
    issuer: request.issuer,
    dependency: request.category,
    file: file && path.isAbsolute(file) ? file : undefined,
    identity: module?.key ?? `${request.context} ${request.request}`,
    layer: module?.layer,
    moduleType: module?.chain.moduleType ?? '',
    loaders: (module?.chain.links ?? []).map(({ item }) => loaderName(item.loader)),
  };
  detailsByReached.set(reached, { request, module });
  return reached;
}
