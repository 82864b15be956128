import { baseName } from '../../model/format';
import type { InspectJob } from '../../model/job';
import { splitResource } from '../../model/request';
import { handedOn, nestedKind } from '../../source/nested';
import {
  FIRST,
  LAST,
  type Compilation,
  type CreateData,
  type Dependency,
  type Factory,
  type Module,
} from '../core/api';
import { runningPlugin } from '../core/running-plugin';
import type { InputFiles } from '../input-files';
import { cleanMessage } from '../recorder/capture';
import type { ChainRecord } from '../recorder/chain-record';
import { wantsBundle } from '../shipped';
import { failOnImport } from '../unresolved';
import type { InspectionCompiler } from './compiler';
import type { Creation } from './factory';
import { emitsFile, generate } from './generation';
import { checkImport } from './import-check';
import { lacksLoader, ModuleRecord } from './module-record';
import { checkNames, type ResolvedImport } from './name-check';
import { AWAITED_KINDS, type NestedRequest } from './nested-request';
import { rebuiltBy } from './rebuilds';
import { create, factoryFor, groupDependencies, requestFrom } from './requests';
import { keepInProcess } from './threads';
import { watchTypeScript } from './type-errors';
import type { Version } from './version';

/** One job: a new compilation in which only the inspected module and its nested requests are built. */
export class Inspection {
  private readonly entry: Dependency;
  private readonly modules = new Map<Module, ModuleRecord>();
  private readonly nestedRequests = new Map<Dependency, NestedRequest>();
  private readonly shown = new Map<Factory, Map<string, ChainRecord>>();
  /** webpack's own graph cannot be asked: it remembers that a dependency had no module. */
  private readonly requested = new Set<Dependency>();
  private readonly factories: Factory[] = [];
  private readonly editedOptions = new Map<string, unknown>();
  private nestedCount = 0;
  /** The user's own import that is being resolved, to see whether it does. */
  private checked?: { dependency: Dependency; parent: ChainRecord; hasOwnTrace?: boolean };

  constructor(
    private readonly setup: InspectionCompiler,
    private readonly version: Version,
    private readonly files: InputFiles,
    private readonly job: InspectJob,
    private readonly root: ChainRecord,
    private readonly runsLoaders: boolean,
    /** How the build itself asks for the module. Without it, the job's request is a plain one. */
    private readonly real?: CreateData,
  ) {
    this.entry = version.entryDependency(job.request);
    if (version.major === 5) {
      Object.defineProperty(this.entry, 'category', { value: job.dependency ?? 'esm' });
      Object.assign(this.entry, { attributes: job.attributes, assertions: job.attributes });
    }
  }

  async run(compilation: Compilation, factory: Factory): Promise<void> {
    const { issuer = '', layer, context, compiler = compilation.compiler.name } = this.job;
    const contextInfo = { issuer, issuerLayer: layer, compiler };
    const { module } = await create(
      factory,
      this.real ?? { context, contextInfo, dependencies: [this.entry] },
    );
    if (!module) return;
    if (!this.runsLoaders && this.version.major === 4) return this.ready(module);
    await this.version.build(compilation, module, undefined, [this.entry]);

    // Building one of them adds its own nested requests to the map, and the loop reaches those too.
    for (const { origin } of this.nestedRequests.values()) {
      if (origin) await this.follow(compilation, origin.module, origin.dependencies);
    }
    await this.checkImports(compilation);
    if (this.root.trace.error || !wantsBundle(this.job, this.root, () => emitsFile(module))) return;
    await generate(compilation, this.version, {
      module,
      factory,
      entry: this.entry,
      entryName: this.job.entryName ?? 'main',
      context,
      root: this.root,
      shown: this.modules,
      follow: (origin, dependencies) => this.follow(compilation, origin, dependencies),
    }).catch((error: unknown) => {
      // Some plugins fail on a bundle of one module, which says nothing about the chain.
      if (this.job.bundle === true) throw error;
      this.root.notice(`What ships could not be generated: ${cleanMessage(error)}`);
    });
  }

  /** The modules that have a trace. */
  get shownModules(): Map<Module, ModuleRecord> {
    return this.modules;
  }

  onFactory(factory: Factory): void {
    this.factories.push(factory);
    this.registerEditedOptions();
  }

  onCompilation(compilation: Compilation): void {
    this.version.beforeLoaders(compilation, (module, context) => {
      const tracked = this.modules.get(module);
      if (!tracked) return this.root.recording.send({ type: 'heartbeat' });
      this.ready(module);
      // This is the last moment at which a plugin can change the chain, so `resolve` stops here.
      if (!this.runsLoaders) throw new Error('Only resolving.');
      if (keepInProcess(module, compilation)) {
        tracked.record.notice(
          'Its rule asks for a thread. The loaders ran in-process, so that each can be shown.',
        );
      }
      watchTypeScript(tracked.record);
      tracked.record.observe(context);
    });
    compilation.hooks.rebuildModule.tap(FIRST, (module) => {
      this.modules.get(module)?.record.notice(rebuiltBy(runningPlugin()));
      // Its first run stays as it was shown.
      this.modules.delete(module);
    });
    compilation.hooks.succeedModule.tap(LAST, (module) => {
      const tracked = this.modules.get(module);
      if (!tracked || !this.runsLoaders || module.resource === undefined) return;
      tracked.built(module);
      this.findNestedRequests(compilation, module, tracked.record);
    });
  }

  async onCreation(creation: Creation): Promise<void> {
    for (const dependency of creation.data.dependencies) this.requested.add(dependency);
    const record = this.recordFor(creation);
    if (!record) return;
    const tracked = new ModuleRecord(record, creation, this.setup);
    if (creation.module) {
      this.modules.set(creation.module, tracked);
      this.shownBy(creation.factory).set(creation.module.identifier(), record);
    }
    await tracked.resolved(this.files);
  }

  private ready(module: Module): void {
    this.modules.get(module)?.ready(module, this.job, (ident, options) => {
      this.editedOptions.set(ident, options);
      this.registerEditedOptions();
    });
  }

  private registerEditedOptions(): void {
    for (const { ruleSet } of this.factories) {
      for (const [ident, options] of this.editedOptions) {
        if (ruleSet?.references instanceof Map) ruleSet.references.set(ident, options);
        else if (ruleSet) ruleSet.references[ident] = options;
      }
    }
  }

  private shownBy(factory: Factory): Map<string, ChainRecord> {
    const shown = this.shown.get(factory) ?? new Map<string, ChainRecord>();
    this.shown.set(factory, shown);
    return shown;
  }

  private recordFor(creation: Creation): ChainRecord | undefined {
    const { data, factory, module } = creation;
    const [dependency] = data.dependencies;
    if (dependency === (this.real?.dependencies[0] ?? this.entry)) return this.root;
    if (dependency?.request === undefined) return undefined;
    if (dependency === this.checked?.dependency && lacksLoader(creation, this.setup)) {
      this.checked.hasOwnTrace = true;
      return this.checked.parent.nest('import', dependency.request, this.nestedCount++);
    }
    const nested = this.nestedRequests.get(dependency) ?? this.findAwaited(dependency, data);
    if (!nested) return undefined;
    this.nestedRequests.delete(dependency);

    const shownEarlier = module && this.shownBy(factory).get(module.identifier());
    if (!shownEarlier) return nested.parent.nest(nested.kind, dependency.request, nested.order);
    nested.parent.noteRepeat(shownEarlier);
    return undefined;
  }

  /** Finds the loader that is waiting for a request, which it made through `importModule` or the like. */
  private findAwaited(
    { type = '', request = '' }: Dependency,
    data: CreateData,
  ): NestedRequest | undefined {
    const kind = AWAITED_KINDS[type];
    const { issuer } = data.contextInfo;
    if (!kind) return undefined;
    // A module that was requested with `name!=!` issues its requests under that name.
    const isIssuer = (chain: ChainRecord) =>
      issuer === chain.trace.resourcePath ||
      [...this.modules].some(
        ([module, { record }]) => record === chain && module.nameForCondition?.() === issuer,
      );
    const waiting = this.root.recording.started.findLast(
      ({ chain, record }) => record.running && (!issuer || isIssuer(chain)),
    );
    if (!waiting) return undefined;
    const isHandedOn = handedOn(waiting.chain.trace, waiting.record.step, request);
    // A plugin may run child compilers for the whole project while one loader waits for it.
    const { source, resourcePath } = waiting.chain.trace;
    const name = baseName(splitResource(request).path);
    const isNamed =
      baseName(resourcePath) === name || (source && 'text' in source && source.text.includes(name));
    if (kind === 'request' && !issuer && !isNamed && this.setup.readsAtStart) return undefined;
    return { parent: waiting.chain, kind: isHandedOn ? 'pitch' : kind, order: this.nestedCount++ };
  }

  /** Marks those dependencies of a built module that its loaders made, and not the user. */
  private findNestedRequests(compilation: Compilation, module: Module, parent: ChainRecord): void {
    // webpack lists dependencies by kind, and the tree should follow the text.
    const { result } = parent.trace;
    const placeOf = ([first]: Dependency[]) =>
      result && 'text' in result ? result.text.indexOf(first?.request ?? '') : 0;
    const groups = groupDependencies(module).map((group) => ({ group, place: placeOf(group) }));
    for (const { group: dependencies } of groups.sort((a, b) => a.place - b.place)) {
      const [first] = dependencies;
      if (!first?.request || !factoryFor(compilation, dependencies)?.ruleSet) {
        continue;
      }
      const kind = nestedKind(parent.trace, first.request, first.category);
      const origin = { module, dependencies };
      if (kind) this.nestedRequests.set(first, { parent, kind, order: this.nestedCount++, origin });
    }
  }

  /** Builds the module behind some dependencies, and none of its own. */
  private async follow(compilation: Compilation, origin: Module, dependencies: Dependency[]) {
    const [first] = dependencies;
    const factory = factoryFor(compilation, dependencies);
    if (!first || !factory || this.requested.has(first)) return;
    const nested = this.nestedRequests.get(first);
    if (nested && this.root.recording.isFull()) return;

    // A request that does not resolve gives no module, and its record says why.
    const { module } = await create(factory, requestFrom(compilation, origin, dependencies));
    if (module) await this.version.build(compilation, module, origin, dependencies);
  }

  private async checkImports(compilation: Compilation): Promise<void> {
    const { version } = this;
    const follow = this.follow.bind(this, compilation);
    const own = new Set(compilation.modules);
    const isUnchecked = (group: Dependency[]) =>
      !group.some((it) => this.requested.has(it) || this.nestedRequests.has(it)) &&
      !group.every((it) => it.optional);
    for (const [module, { record: parent }] of this.modules) {
      if (!this.runsLoaders || !own.has(module) || parent.trace.error) continue;
      const resolved: ResolvedImport[] = [];
      for (const group of groupDependencies(module).filter(isUnchecked)) {
        const [dependency] = group;
        if (!dependency) continue;
        this.checked = { dependency, parent };
        const { error, target, isScriptAsAsset } = await checkImport(
          compilation,
          version,
          module,
          group,
        );
        for (const each of group) this.requested.delete(each);
        if (error && !this.checked.hasOwnTrace) failOnImport(parent, dependency.request, error);
        if (error) break;
        if (target) resolved.push({ group, target });
        if (!isScriptAsAsset) continue;
        this.nestedRequests.set(dependency, { parent, kind: 'import', order: this.nestedCount++ });
        await follow(module, group);
      }
      this.checked = undefined;
      await checkNames({ compilation, version, module, record: parent, follow }, resolved);
    }
  }
}
