import type { Problem } from '../../../model/build-report';
import type { Module } from '../module';

/** Imports of a name that the other module does not export. A strict ES module fails on them. */
export function missingExports(module: Module): { errors: Problem[]; warnings: Problem[] } {
  const problems = (module.parsed?.interface?.sources ?? []).flatMap(({ dependency, names }) =>
    [...names]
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

/** What any other kind of module exports is known only once it has run. */
function mayExport(module: Module | undefined, name: string, seen = new Set<Module>()): boolean {
  const own = module?.parsed?.interface;
  if (!module || !own || own.exports.has(name) || name === '__esModule') return true;
  if (name === 'default' || seen.has(module)) return false;
  seen.add(module);
  return own.stars.some(({ dependency }) => mayExport(module.targets.get(dependency), name, seen));
}
