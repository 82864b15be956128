import path from 'node:path';
import { asList, isFunction } from '../../model/guards';
import { requestForFile, splitResource } from '../../model/request';
import {
  LAST,
  type Compilation,
  type Compiler,
  type CreateData,
  type Dependency,
  type Factory,
  type Module,
} from '../core/api';
import { splitsEntries } from '../core/output';
import { ownerOf } from '../core/plugin-taps';
import { aliasesOf, providedBy } from '../core/plugins';
import { keyOf } from '../core/record-modules';
import type { Explorer, Reached } from '../explorer';
import { loaderName } from '../recorder/loader-name';
import type { ModuleRecorder } from '../recorder/module-recorder';
import type { RunnerContext } from '../recorder/watch-calls';
import type { InspectionCompiler } from './compiler';
import type { Creation } from './factory';
import { create, factoryFor, groupDependencies, requestFrom } from './requests';
import type { EntryCollector, RootRequest } from './roots';
import { keepInProcess } from './threads';
import type { Version } from './version';

/** webpack's own objects behind a `Reached`. */
export interface FactoryRequest {
  compilation: Compilation;
  data: CreateData;
  module?: Module;
}

const factoryRequests = new WeakMap<Reached, FactoryRequest>();

export const factoryRequestOf = (reached: Reached): FactoryRequest | undefined =>
  factoryRequests.get(reached);

type Wants = (request: string) => boolean;

/** One search: a compilation in which only the importers on the way to one file are built. */
export class Exploration implements Explorer {
  private readonly compilations = new Map<unknown, Compilation>();
  private readonly sealed = new WeakSet<Compilation>();
  private readonly contexts = new Map<string, RunnerContext>();
  private readonly creations = new Map<Dependency[], Creation>();
  /** Requests that loaders made while the last module was built. */
  private awaited: Creation[] = [];

  constructor(
    private readonly setup: InspectionCompiler,
    private readonly version: Version,
    private readonly compilation: Compilation,
    private readonly entryCollector: EntryCollector,
    private readonly host: {
      recorder?: ModuleRecorder;
      observeLoaders(compilation: Compilation, factory: Factory): void;
      start(child: Compiler): Promise<Compilation>;
    },
  ) {}

  get rules() {
    return this.setup.rules;
  }

  get outputFolder(): string {
    return this.setup.compiler.outputPath;
  }

  get aliases(): [string, string][] {
    return aliasesOf(this.setup.compiler.options.resolve);
  }

  get provided(): [string, string][] {
    return providedBy(this.setup.compiler);
  }

  onCompilation(compilation: Compilation, factory: Factory): void {
    this.compilations.set(factory, compilation);
    compilation.hooks.seal.tap(LAST, () => {
      this.sealed.add(compilation);
    });
    this.version.beforeLoaders(compilation, (module, context) => {
      keepInProcess(module, compilation);
      this.contexts.set(module.identifier(), context);
    });
    this.host.observeLoaders(compilation, factory);
  }

  onCreation(creation: Creation): Promise<void> {
    this.creations.set(creation.data.dependencies, creation);
    this.awaited.push(creation);
    return Promise.resolve();
  }

  async roots(kind: 'entry' | 'plugin'): Promise<Reached[]> {
    const { setup } = this;
    const taps = [...setup.skippedTaps.make, ...setup.compiler.hooks.make.taps].filter(
      (tap) => (ownerOf(tap) === undefined) === (kind === 'entry'),
    );
    const ask = () => this.entryCollector.run(this.compilation, taps);
    // A plugin whose request was never built does not make it a second time.
    return this.reachRoots(
      kind === 'entry' ? await ask() : (setup.pluginRoots ??= await ask()),
      kind,
    );
  }

  private async reachRoots(requests: RootRequest[], kind: 'entry' | 'plugin'): Promise<Reached[]> {
    const all: Reached[] = [];
    for (const { compiler, data, plugin, entryName } of requests) {
      const root = { kind, plugin, entryName: splitsEntries(compiler) ? undefined : entryName };
      const found = await this.request(await this.openIn(compiler), data, undefined, () => true);
      all.push(...found.map((it) => Object.assign(it, { root })));
    }
    return all;
  }

  /** A child that a loader has run to its end builds no more, so its compiler is started again. */
  private async openIn(compiler: Compiler): Promise<Compilation> {
    const isOpen = (it: Compilation) => it.compiler === compiler && !this.sealed.has(it);
    return [...this.compilations.values()].find(isOpen) ?? this.host.start(compiler);
  }

  alone(file: string, layer?: string): Promise<Reached[]> {
    return this.request(
      this.compilation,
      this.plainRequest(requestForFile(file), path.dirname(file), layer),
      undefined,
      () => true,
    );
  }

  async parse(reached: Reached, code: string, wants: Wants): Promise<Reached[]> {
    const origin = factoryRequestOf(reached);
    if (!origin || reached.file === undefined) return [];
    const { data } = origin;
    const compilation = await this.openIn(origin.compilation.compiler);
    const factory = factoryFor(compilation, data.dependencies);
    if (!factory) return [];
    // A second module for the same request has the same layer, parser and resolve options.
    const bare = {
      ...data,
      dependencies: [this.version.entryDependency(`!!${requestForFile(reached.file)}`)],
    };
    const isScript = reached.moduleType.startsWith('javascript');
    const { module } = await create(factory, isScript ? data : bare);
    if (!module?.loaders) return [];
    module.loaders = [{ loader: path.join(__dirname, 'excerpt-loader.js'), options: { code } }];
    await this.version.buildAside(compilation, module);
    return this.follow(compilation, module, reached.file, wants);
  }

  async run(reached: Reached, wants: Wants) {
    const { compilation: first, data, module: made } = factoryRequestOf(reached) ?? {};
    if (!first || !data || !made) return { reached: [], reads: [], failed: true };
    const compilation = await this.openIn(first.compiler);
    this.awaited = [];
    const module = await this.version.build(compilation, made, undefined, data.dependencies);
    // A child compiler for the module's own file is its loader's. Any other is some plugin's.
    const isForOwnFile = ({ data: { dependencies } }: RootRequest) =>
      dependencies[0]?.request?.includes(path.basename(reached.file ?? ''));
    const ofPlugins = this.entryCollector.childEntries.splice(0).filter((it) => !isForOwnFile(it));
    const awaited = this.awaited.flatMap(({ factory, data: asked, module: result }) => {
      const within = this.compilations.get(factory);
      const { issuer } = asked.contextInfo;
      if (!within || ofPlugins.some((it) => it.data.dependencies[0] === asked.dependencies[0])) {
        return [];
      }
      return [this.describe(within, asked, result, issuer?.length ? issuer : reached.file)];
    });
    awaited.push(...(await this.reachRoots(ofPlugins, 'plugin')));
    const { getDependencies } = this.contexts.get(module.identifier()) ?? {};
    return {
      reached: [...awaited, ...(await this.follow(compilation, module, reached.file, wants))],
      reads: isFunction(getDependencies) ? asList(getDependencies()).map(String) : [],
      failed: Boolean(module.error),
    };
  }

  private plainRequest(request: string, context: string, issuerLayer?: string): CreateData {
    const contextInfo = { issuer: '', issuerLayer, compiler: this.compilation.compiler.name };
    return { context, contextInfo, dependencies: [this.version.entryDependency(request)] };
  }

  private async follow(
    compilation: Compilation,
    module: Module,
    issuer: string | undefined,
    wants: Wants,
  ) {
    const found: Reached[] = [];
    for (const group of groupDependencies(module)) {
      // Only a request for one file says which file that is.
      const isForOne = factoryFor(compilation, group)?.ruleSet !== undefined;
      if (isForOne && !wants(group[0]?.request ?? '')) continue;
      found.push(
        ...(await this.request(
          compilation,
          requestFrom(compilation, module, group),
          issuer,
          wants,
        )),
      );
    }
    return found;
  }

  /** A context, a container or a list of entries has no file, and stands for the requests that it makes. */
  private async request(
    compilation: Compilation,
    data: CreateData,
    issuer: string | undefined,
    wants: Wants,
  ): Promise<Reached[]> {
    const factory = factoryFor(compilation, data.dependencies);
    if (!factory) return [];
    const { module } = await create(factory, data);
    if (!module || module.resource !== undefined) {
      return [this.describe(compilation, data, module, issuer)];
    }
    const built = await this.version.build(compilation, module, undefined, data.dependencies);
    return this.follow(compilation, built, issuer, factory.ruleSet ? () => true : wants);
  }

  private describe(
    compilation: Compilation,
    data: CreateData,
    module: Module | undefined,
    issuer: string | undefined,
  ): Reached {
    const [{ request = '', category } = {}] = data.dependencies;
    const named = module?.resource
      ? splitResource(module.resource).path
      : this.creations.get(data.dependencies)?.ruleResult?.subject.realResource;
    const compiler = compilation === this.compilation ? undefined : compilation.compiler.name;
    const reached: Reached = {
      request,
      issuer,
      compiler,
      context: data.context,
      dependency: category,
      file: named && path.isAbsolute(named) ? named : undefined,
      identity: `${compiler ?? ''}\n${module?.identifier() ?? `${data.context} ${request}`}`,
      id: module && this.host.recorder?.idOf(keyOf(compilation, module)),
      layer: module?.layer ?? undefined,
      moduleType: module?.type ?? '',
      loaders: (module?.loaders ?? []).map(({ loader }) => loaderName(loader)),
    };
    factoryRequests.set(reached, { compilation, data, module });
    return reached;
  }
}
