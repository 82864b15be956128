import type { Problem } from '../../../model/build-report';
import { locateRequest } from '../../../source/request-position';
import type { RunHost } from '../load';
import { Module } from '../module';
import { ResolveError, type ChainResolver, type ModuleRequest } from '../resolve';

export interface GraphHost extends Omit<RunHost, 'loadModule'> {
  chains: ChainResolver;
  onModule?(module: Module): void;
}

export async function resolveModule(
  chains: ChainResolver,
  request: ModuleRequest,
): Promise<Module> {
  const chain = await chains.resolve(request);
  return typeof chain === 'string'
    ? Module.withoutFile(chain, request.request)
    : new Module(chain, request.issuerLayer);
}

/** Makes a loader's `this.loadModule`. `waiting` ends with its module, after those that wait for it. */
export function createLoadModule(
  waiting: Module[],
  chains: ChainResolver,
  compile: (module: Module, waiting: Module[], request: ModuleRequest) => Promise<void>,
): RunHost['loadModule'] {
  return async (text) => {
    const request = waiting.at(-1)?.requestFor({ request: text, category: 'loader' });
    const module = request && (await resolveModule(chains, request));
    if (!module || waiting.some(({ key }) => key === module.key)) {
      throw new Error(`The loaders of ${text} wait for their own result.`);
    }
    await compile(module, waiting, request);
    if (module.input === undefined || module.parseError) {
      throw new Error('The loaded module contains errors');
    }
    return { source: module.input, resource: module.chain.resource, type: module.chain.moduleType };
  };
}

/** The modules that requests lead to. Each is compiled only once, so cycles end. */
export class ModuleGraph {
  readonly errors: Problem[] = [];
  readonly warnings: Problem[] = [];
  private readonly modules: Map<string, Module>;
  private readonly pending: Promise<void>[] = [];

  constructor(
    private readonly host: GraphHost,
    compiled: Module[] = [],
  ) {
    this.modules = new Map(compiled.map((module) => [module.key, module]));
  }

  /** Resolves a request and starts compiling its module, then `depth` more levels of dependencies. */
  async add(
    request: ModuleRequest,
    depth = Infinity,
    optional = false,
  ): Promise<Module | undefined> {
    let module: Module;
    try {
      module = await resolveModule(this.host.chains, request);
    } catch (error) {
      if (!(error instanceof ResolveError)) throw error;
      const { issuer: file } = request;
      const location =
        file === undefined ? undefined : (locateRequest(file, request.request) ?? { file });
      (optional ? this.warnings : this.errors).push({
        message: `Module not found: ${error.message}`,
        location,
        isEntry: (file === undefined && !error.details.loader) || undefined,
      });
      return undefined;
    }
    const known = this.modules.get(module.key);
    (known ?? module).importers.push(request);
    if (known) return known;
    this.modules.set(module.key, module);
    const compiling = this.compile(module, []).then(async () => {
      if (depth > 0) await this.addDependencies(module, depth - 1);
    });
    // Marks a failure as handled for now: `whenComplete` throws it.
    compiling.catch(() => undefined);
    this.pending.push(compiling);
    return module;
  }

  async addDependencies(module: Module, depth: number): Promise<void> {
    for (const dependency of module.parsed?.dependencies ?? []) {
      const target = await this.add(module.requestFor(dependency), depth, dependency.optional);
      if (target) module.targets.set(dependency, target);
    }
  }

  /** Also waits for the modules that are added meanwhile. */
  async whenComplete(): Promise<void> {
    for (const work of this.pending) await work;
  }

  private async compile(module: Module, waiting: Module[]): Promise<void> {
    const loadModule = createLoadModule([...waiting, module], this.host.chains, (it, waiters) =>
      this.compile(it, waiters),
    );
    await module.compile({ ...this.host, loadModule });
    this.host.onModule?.(module);
  }
}

/** Gives ids depth first, in the order of the source, so they never depend on which loader was quicker. */
export function numberModules(roots: Module[]): Map<Module, number> {
  const ids = new Map<Module, number>();
  const stack = [...roots].reverse();
  for (let module = stack.pop(); module; module = stack.pop()) {
    if (ids.has(module)) continue;
    ids.set(module, ids.size);
    for (const target of [...module.targets.values()].reverse()) stack.push(target);
  }
  return ids;
}
