import {
  settled,
  type Block,
  type Compilation,
  type CreateData,
  type Dependency,
  type Factory,
  type Module,
} from '../core/api';
import { moduleIn } from './factory';

/** Dependencies with the same request share one module. */
export function groupDependencies(module: Module): Dependency[][] {
  const groups = new Map<string, Dependency[]>();
  const visit = (block: Block) => {
    for (const dependency of block.dependencies) {
      const identifier = dependency.getResourceIdentifier();
      if (identifier === null) continue;
      const key = `${dependency.category ?? ''} ${identifier}`;
      const group = groups.get(key) ?? [];
      groups.set(key, group);
      group.push(dependency);
    }
    block.blocks.forEach(visit);
  };
  visit(module);
  return [...groups.values()];
}

export function factoryFor(compilation: Compilation, [first]: Dependency[]): Factory | undefined {
  return first && compilation.dependencyFactories.get(first.constructor);
}

/** What a compilation gives a factory for some of a module's dependencies. */
export function requestFrom(
  { compiler }: Compilation,
  origin: Module,
  dependencies: Dependency[],
): CreateData {
  return {
    context: dependencies[0]?.getContext?.() ?? origin.context ?? compiler.context,
    contextInfo: {
      issuer: origin.nameForCondition?.() ?? '',
      issuerLayer: origin.layer,
      compiler: compiler.name,
    },
    resolveOptions: origin.resolveOptions,
    dependencies,
  };
}

/** A request that is ignored gives neither a module nor an error. */
export async function create(
  factory: Factory,
  data: CreateData,
): Promise<{ module?: Module; error?: unknown }> {
  try {
    return {
      module: moduleIn(
        await settled<Parameters<typeof moduleIn>[0]>((done) => factory.create(data, done)),
      ),
    };
  } catch (error) {
    return { error };
  }
}
