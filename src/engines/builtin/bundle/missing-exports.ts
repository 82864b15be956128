import type { Problem } from '../../../model/build-report';
import type { Module } from '../module';

/** Imports of a name that is not exported: errors in a strict ES module, and otherwise warnings. */
export function findMissingExports(module: Module): { errors: Problem[]; warnings: Problem[] } {
  const problems = (module.parsed?.esModule?.imports ?? []).flatMap(({ dependency, usedNames }) =>
    [...usedNames]
      .filter((name) => name !== undefined && !mayExport(module.targets.get(dependency), name))
      .map((name) => ({
        message: `'${dependency.request}' has no export named '${name ?? ''}'.`,
        location: { file: module.file },
      })),
  );
  return module.chain.moduleType === 'javascript/esm'
    ? { errors: problems, warnings: [] }
    : { errors: [], warnings: problems };
}

/** True for anything but an ES module, since its exports are known only once it has run. */
function mayExport(module: Module | undefined, name: string, seen = new Set<Module>()): boolean {
  const esModule = module?.parsed?.esModule;
  if (!module || !esModule || esModule.exports.has(name) || name === '__esModule') return true;
  if (name === 'default' || seen.has(module)) return false;
  seen.add(module);
  return esModule.starImports.some(({ dependency }) =>
    mayExport(module.targets.get(dependency), name, seen),
  );
}
