// Some plugins build a module a second time, late in a build. An inspection can only warn of that.
import type { Compilation, Module } from '../core/api';
import type { ModuleRecord } from './module-record';
import {
  callUntilIdle,
  describePlugin,
  uncalledRebuilders,
  mayRebuild,
  ownerOf,
} from '../core/plugin-taps';

export function rebuiltBy(plugin: unknown): string {
  return `${describePlugin(plugin)} builds this module again. These steps are its first run, and the build's result may differ.`;
}

/** Plugins rebuild once all modules are there, so those that may are shown the few that we have. */
export async function noteRebuilds(
  compilation: Compilation,
  shown: Map<Module, ModuleRecord>,
): Promise<void> {
  const { finishMake } = compilation.compiler.hooks;
  const calls = [
    ...(finishMake?.taps ?? []).map((tap) => ({ tap, argument: compilation })),
    ...compilation.hooks.finishModules.taps.map((tap) => ({ tap, argument: compilation.modules })),
  ];
  for (const { tap, argument } of calls.filter((it) => mayRebuild(it.tap))) {
    compilation.rebuildModule = (module, done) => {
      shown.get(module)?.record.notice(rebuiltBy(ownerOf(tap)));
      done(null, module);
    };
    await callUntilIdle(tap, argument);
  }
  const [first] = shown.values();
  for (const plugin of uncalledRebuilders()) {
    first?.record.notice(
      `${describePlugin(plugin)} builds some modules again, late in a build. If this is one, its result may differ.`,
    );
  }
}
