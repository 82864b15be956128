// A loader that caches the rest of its chain would answer in their place, and so hide their steps.
// It also goes by a file's time, which tells nothing of unsaved text or of an edit on trial.
import { pitchForErrorsOnly } from '../engines/recorder/silent-pitch';
import type { RunnerContext } from '../engines/recorder/watch-calls';
import { installedPackageOf } from '../model/format';
import { isFunction } from '../model/guards';
import { hasRole } from '../model/loaders';
import { aroundModuleLoads } from './launch/module-loads';

/** From now on, each such loader in this process finds nothing in its cache, and stores nothing. */
export function bypassLoaderCaches(): void {
  aroundModuleLoads((file, module, load) => {
    load();
    if (!hasRole(installedPackageOf(file), 'caches-rest')) return;
    const { pitch, raw } = Object(module.exports) as Record<string, unknown>;
    if (!isFunction(pitch)) return;
    // The pitch still runs, since it is what rejects bad options in a real build.
    const withoutAnswer = pitchForErrorsOnly(pitch, ['addDependency', 'addContextDependency']);
    module.exports = { default: handOn, pitch: withoutAnswer, raw };
  });
}

function handOn(this: RunnerContext, ...input: unknown[]): void {
  this.callback?.(null, ...input);
}
