import Module from 'node:module';
import { asRecord, isFunction } from '../../model/guards';

/** Puts `around` in the place of Node's loading of each CommonJS file. `load` does the loading. */
export function aroundModuleLoads(
  around: (file: string, module: Module, load: () => void) => void,
): void {
  const prototype = asRecord(Module.prototype);
  const { load } = prototype;
  if (!isFunction(load)) throw new Error('This Node has no Module.prototype.load to watch.');
  prototype.load = function (this: Module, file: string, ...rest: unknown[]) {
    around(file, this, () => load.call(this, file, ...rest));
  };
}
