import { toContent } from '../recorder/capture';
import { ChainRecord } from '../recorder/chain-record';
import { describeShipped } from '../shipped';
import type { Compilation, Dependency, Factory, Module } from '../core/api';
import { outputFilesOf } from '../core/output';
import { ModuleRecord } from './module-record';
import { create, groupDependencies } from './requests';
import type { Version } from './version';

/** An icon library can re-export thousands, none of which changes the importer's code. */
const MOST_REEXPORTED = 300;

const NEEDS_WHOLE_BUNDLE =
  /^(FlagDependencyUsage|SideEffectsFlag|ModuleConcatenation|MangleExports|ConstExports)Plugin$/;

/** An inspection whose modules have all been built. */
export interface Built {
  module: Module;
  factory: Factory;
  entry: Dependency;
  entryName: string;
  context: string;
  root: ChainRecord;
  shown: Map<Module, ModuleRecord>;
  /** Builds the module behind some dependencies, and none of its own. */
  follow(origin: Module, dependencies: Dependency[]): Promise<void>;
}

/** True if the module is an asset, has a loader that emitted one, or has had its CSS extracted. */
export function emitsFile({ type, buildInfo, dependencies }: Module): boolean {
  return (
    /^(asset(\/resource)?$|css)/.test(type) ||
    Object.keys(buildInfo?.assets ?? {}).length > 0 ||
    dependencies.some((it) => it.constructor.name === 'CssDependency')
  );
}

/** Makes a bundle of one module, and tells each record what came of it. */
export async function generate(
  compilation: Compilation,
  version: Version,
  built: Built,
): Promise<void> {
  if (built.module.type.startsWith('asset')) await importFromScript(compilation, version, built);
  const own = new Set(compilation.modules);
  const recorded = [...built.shown].filter(([module]) => own.has(module));
  await buildImports(compilation, version, built, new Set(recorded.map(([module]) => module)));

  // With one module as the whole bundle, these would remove all that it exports.
  const { optimizeDependencies, optimizeChunkModules, optimizeCodeGeneration } = compilation.hooks;
  for (const hook of [optimizeDependencies, optimizeChunkModules, optimizeCodeGeneration]) {
    if (hook) hook.taps = hook.taps.filter(({ name }) => !NEEDS_WHOLE_BUNDLE.test(name));
  }
  const codeOf = await version.generate(compilation, built.entry, built.entryName);
  for (const [module, { record }] of recorded) {
    const code = codeOf(module);
    if (code !== undefined) record.update({ bundled: toContent(code) });
  }
  const traces = [...built.shown.values()].map(({ record }) => record.trace);
  describeShipped(built.root, traces, outputFilesOf(compilation));
}

/** Current webpack generates an asset's JavaScript only if some script imports it. */
async function importFromScript(
  compilation: Compilation,
  version: Version,
  { module, factory, context, entry }: Built,
): Promise<void> {
  const dependencies = [version.entryDependency('!!data:text/javascript,')];
  const { module: script } = await create(factory, { context, contextInfo: {}, dependencies });
  if (!script) return;
  await version.build(compilation, script, undefined, dependencies);
  await version.build(compilation, module, script, [version.entryDependency(entry.request ?? '')]);
}

/**
 * How an import is written depends on what its module exports. So those modules are built too,
 * and the ones that they re-export.
 */
async function buildImports(
  compilation: Compilation,
  version: Version,
  built: Built,
  reached: Set<Module>,
): Promise<void> {
  for (const module of reached) {
    for (const group of groupDependencies(module)) {
      const isReexport = group.some(({ type = '' }) => /export (require|imported)/.test(type));
      if (!built.shown.has(module) && !(isReexport && reached.size < MOST_REEXPORTED)) continue;
      await built.follow(module, group);
      const target = group[0] && version.moduleOf(compilation, group[0]);
      if (target) reached.add(target);
    }
  }
}
