// The members of webpack that the engine relies on, and that webpack does not promise to keep.
import type { EngineInfo } from '../../model/trace';
import { requireApi } from '../bundler';
import { COMPILER_API } from '../core/private-api';
import type { Webpack } from './api';

const NEEDED = {
  webpack: {
    both: [],
    4: ['SingleEntryPlugin.createDependency'],
    5: ['EntryPlugin.createDependency', 'NormalModule.getCompilationHooks'],
  },
  Compiler: {
    both: [
      ...COMPILER_API,
      'hooks.make._resetCompilation',
      'newCompilationParams',
      'newCompilation',
    ],
    4: [],
    5: [],
  },
  NormalModuleFactory: {
    both: ['create', 'getParser', 'getResolver', 'ruleSet.exec', 'ruleSet.references'],
    4: [],
    5: [],
  },
  Compilation: {
    both: ['addModule', 'buildModule', 'dependencyFactories', 'finish', 'seal'],
    4: ['_preparedEntrypoints', 'hooks.normalModuleLoader'],
    5: [
      'entries',
      'processModuleDependenciesNonRecursive',
      'moduleGraph.setResolvedModule',
      'moduleGraph.setIssuerIfUnset',
    ],
  },
};

export const infoOf = ({ version }: Webpack): EngineInfo => ({
  name: 'webpack',
  version,
  reason: 'the project has it installed',
});

export const majorOf = ({ version }: Webpack): 4 | 5 => (version.startsWith('4.') ? 4 : 5);

/** Throws a failure that names whatever these objects lack. */
export function probe(
  webpack: Webpack,
  objects: Partial<Record<keyof typeof NEEDED, unknown>>,
): void {
  for (const [name, needed] of Object.entries(NEEDED)) {
    if (!(name in objects)) continue;
    const members = [...needed.both, ...needed[majorOf(webpack)]];
    requireApi(infoOf(webpack), name, objects[name as keyof typeof NEEDED], members);
  }
}
