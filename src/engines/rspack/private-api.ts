// The members of Rspack that the engine relies on, and that Rspack does not promise to keep.
import type { EngineInfo } from '../../model/trace';
import { requireApi } from '../bundler';
import { COMPILER_API } from '../core/private-api';
import type { Compiler, Rspack } from './api';

export const infoOf = ({ rspackVersion }: Rspack): EngineInfo => ({
  name: 'rspack',
  version: rspackVersion,
  reason: "the project's command starts it",
});

export function probeRspack(rspack: Rspack): void {
  requireApi(infoOf(rspack), 'rspack', rspack, [
    'node.NodeEnvironmentPlugin.prototype.apply',
    'EntryOptionPlugin.applyEntryOption',
    'NormalModule.getCompilationHooks',
  ]);
}

export function probeCompiler(rspack: Rspack, compiler: Compiler): void {
  requireApi(infoOf(rspack), 'Compiler', compiler, [
    ...COMPILER_API,
    'resolverFactory.get',
    '__internal__builtinPlugins',
    '__internal__ruleSet.references',
  ]);
}
