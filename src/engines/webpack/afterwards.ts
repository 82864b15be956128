// What a build does to a module that the inspection's own run of it cannot show.
import { cleanMessage } from '../recorder/capture';
import type { Compilation, Module } from './api';
import type { ModuleRecord } from './module-record';
import { describePlugin, idleRebuilders, mayRebuild, ownerOf } from './plugin-taps';
import { create, factoryFor } from './requests';
import { callBriefly } from './roots';
import type { Version } from './version';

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
    await callBriefly(tap, argument);
  }
  const [first] = shown.values();
  for (const plugin of idleRebuilders()) {
    first?.record.notice(
      `${describePlugin(plugin)} builds some modules again, late in a build. If this is one, its result may differ.`,
    );
  }
}

export function usesThreads({ record }: ModuleRecord): boolean {
  const { steps, loaders, experiment } = record.trace;
  return (
    !experiment && steps.some(({ loaderIndex }) => loaders[loaderIndex]?.name === 'thread-loader')
  );
}

/** A thread has only a part of the loader API. Tells whether the module builds there too. */
export async function checkInThread(
  compilation: Compilation,
  version: Version,
  { creation, record }: ModuleRecord,
): Promise<boolean> {
  const { data } = creation;
  const factory = factoryFor(compilation, data.dependencies);
  const made = factory && (await create(factory, data)).module;
  if (!made) return true;
  record.recording.leavesTimers = true;
  const { error } = await version.build(compilation, made, undefined, data.dependencies);
  if (!error) return true;
  record.fail({
    kind: 'loader',
    message: `It fails in thread-loader's thread, though not in-process: ${cleanMessage(error.error ?? error).replace(/\n\s+at .*/g, '')}`,
    hint: 'A loader that needs the compilation or its plugin must be listed before thread-loader.',
  });
  return false;
}
