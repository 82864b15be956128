import type { createRequire } from 'node:module';

/** A loader's call, which can be made again with no effect on the real one. */
export interface RepeatableCall {
  file: string;
  options: Record<string, unknown>;
  /** Resolves as the loader's own code would. */
  require: ReturnType<typeof createRequire>;
  run(options: Record<string, unknown>): Promise<string>;
}

/** The plugins that Babel or PostCSS ran in one loader call. */
export interface PluginList {
  /** In order, with presets unfolded. An idle one is known to do nothing to this file. */
  all: { name: string; isIdle?: boolean }[];
  /** The browsers that the call compiles for. */
  targets?: string;
  /** Repeats the call with only the first `count` plugins, and gives its output. */
  runFirst(count: number): Promise<string>;
}

export type PluginLister = (call: RepeatableCall) => Promise<PluginList>;
