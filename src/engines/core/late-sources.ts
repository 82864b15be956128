import { LAST, type Compilation, type Module } from './api';

/**
 * Rspack 2.2 gives a module's code only once all modules are built. `take` is given each module that
 * had none when it was built, as it is by then.
 */
export function onLateSources(compilation: Compilation, take: (module: Module) => void): void {
  const waiting = new Map<string, Module>();
  compilation.hooks.succeedModule.tap(LAST, (module) => {
    if (!module.originalSource?.()) waiting.set(module.identifier(), module);
  });
  compilation.hooks.finishModules.tap(LAST, (modules) => {
    if (waiting.size === 0) return;
    for (const module of modules) {
      if (waiting.has(module.identifier())) waiting.set(module.identifier(), module);
    }
    waiting.forEach((module) => take(module));
  });
}
