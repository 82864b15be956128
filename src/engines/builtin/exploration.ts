import path from 'node:path';
import { asList, asRecord } from '../../model/guards';
import { requestForFile } from '../../model/request';
import type { Explorer, Reached } from '../explorer';
import { loaderName } from '../recorder/loader-name';
import { loadModuleFor, resolveModule, type GraphHost } from './bundle/graph';
import { Module } from './module';
import { ResolveError, type Request } from './resolve';
import { readEntries } from './settings';

const origins = new WeakMap<Reached, { request: Request; module?: Module }>();

export const requestOf = (reached: Reached): Request | undefined => origins.get(reached)?.request;

type Wants = (request: string) => boolean;

/** The pipeline for the importers on the way to one file. */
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
    const pairs = Object.entries(asRecord(asRecord(this.host.settings.config.resolve).alias));
    return pairs.flatMap(([name, to]) =>
      asList(to).map((it): [string, string] => [name, String(it)]),
    );
  }

  async roots(kind: 'entry' | 'plugin'): Promise<Reached[]> {
    const { config, context } = this.host.settings;
    const entries = kind === 'entry' ? await readEntries(config) : [];
    const requests = entries.flatMap(({ requests: all, layer }) =>
      all.map((request) => this.request({ request, context, category: 'esm', issuerLayer: layer })),
    );
    return (await Promise.all(requests)).map((it) => Object.assign(it, { root: { kind } }));
  }

  async alone(file: string): Promise<Reached[]> {
    return [
      await this.request({
        request: requestForFile(file),
        context: path.dirname(file),
        category: 'esm',
      }),
    ];
  }

  async parse(reached: Reached, code: string, wants: Wants): Promise<Reached[]> {
    const { chain, layer } = origins.get(reached)?.module ?? {};
    const resource = requestForFile(reached.file ?? '');
    const twin = new Module(
      { ...chain, resource, links: [], moduleType: 'javascript/auto' },
      layer,
    );
    await this.compile(twin, [], [], () => Promise.resolve(code));
    return this.follow(twin, wants);
  }

  async run(reached: Reached, wants: Wants) {
    const made = origins.get(reached)?.module;
    if (!made) return { reached: [], reads: [], failed: true };
    const module = this.compiled.get(made.key) ?? made;
    const awaited: Reached[] = [];
    if (!this.compiled.has(made.key)) await this.compile(module, [], awaited, this.host.read);
    this.compiled.set(made.key, module);
    return {
      reached: [...awaited, ...(await this.follow(module, wants))],
      reads: module.loaded?.fileDependencies ?? [],
      failed: module.parsed === undefined,
    };
  }

  private async compile(
    module: Module,
    waiting: Module[],
    awaited: Reached[],
    read: GraphHost['read'],
  ) {
    const loadModule = loadModuleFor(
      [...waiting, module],
      this.host.chains,
      (loaded, above, request) => {
        awaited.push(describe(request, loaded));
        return this.compile(loaded, above, awaited, read);
      },
    );
    await module.compile({ ...this.host, read, loadModule });
  }

  private follow(module: Module, wants: Wants): Promise<Reached[]> {
    const wanted = (module.parsed?.dependencies ?? []).filter(({ request }) => wants(request));
    return Promise.all(wanted.map((it) => this.request(module.requestFor(it))));
  }

  private async request(request: Request): Promise<Reached> {
    try {
      return describe(request, await resolveModule(this.host.chains, request));
    } catch (error) {
      if (!(error instanceof ResolveError)) throw error;
      return describe(request, undefined, error.details.matching?.subject.realResource);
    }
  }
}

function describe(request: Request, module: Module | undefined, file = module?.file): Reached {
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
  origins.set(reached, { request, module });
  return reached;
}
