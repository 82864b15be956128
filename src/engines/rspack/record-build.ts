import type { BuiltModule } from '../../model/build-report';
import { listed } from '../../model/format';
import { isBuiltin } from '../../model/request';
import { LAST } from '../core/api';
import { recordModules } from '../core/record-modules';
import type { ModuleRecorder } from '../recorder/module-recorder';
import { BuiltinSteps } from './builtin-steps';
import type { Driver } from './driver';
import { loadersOf } from './loaders';

/** Has the next compilation tell the recorder of each module. */
export function recordBuild(driver: Driver, recorder: ModuleRecorder): void {
  const { compiler, rules, moduleBind, traits } = driver;
  const { resolverFactory } = compiler;
  recorder.steps.onArrival = (record, ...arrival) => {
    const items = record.trace.loaders.map(({ path }) => ({ loader: path }));
    new BuiltinSteps(record, items, driver).arrivedAt(...arrival);
  };
  compiler.hooks.thisCompilation.tap(LAST, (compilation) =>
    recordModules(compilation, recorder, {
      ...{ rules, moduleBind, compiler, traits },
      resolvers: { getResolver: resolverFactory.get.bind(resolverFactory) },
      loadersOf: (module) => loadersOf(module, compiler),
      hasLateSources: true,
      complete(record, module) {
        const content = module.loaders?.length ? module.originalSource?.()?.source() : undefined;
        if (content === undefined) return;
        const steps = new BuiltinSteps(record, loadersOf(module, compiler), driver);
        // Making a real map of each module would take longer than Rspack's whole build.
        steps.arrivedAt(
          -1,
          content,
          module.useSourceMap ? { sources: [], mappings: ';' } : undefined,
        );
      },
    }),
  );
}

/** Native code tells only what comes out of the last builtin in a row, and not what it has read. */
export function describeBuiltins(modules: BuiltModule[]): string[] {
  const names = [...new Set(modules.flatMap(({ loaders }) => loaders.filter(isBuiltin)))];
  return names.length > 0 ? [`what happens in the native code of ${listed(names)}`] : [];
}
