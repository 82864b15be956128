import type { createRequire } from 'node:module';

/** A loader's call, which can be made again with no effect on the real one. */
export interface Rerun {
  file: string;
  options: Record<string, unknown>;
  /** Resolves as the loader's own code would. */
  require: ReturnType<typeof createRequire>;
  run(options: Record<string, unknown>): Promise<string>;
}

/** A step that has been opened. */
export interface Plugins {
  /** In order, with presets unfolded. One that is known to do nothing here needs no run of its own. */
  all: { name: string; isIdle?: boolean }[];
  targets?: string;
  /** The output with only the first few at work. */
  runFirst(count: number): Promise<string>;
}

/** What each tool's file provides. */
export type Opener = (call: Rerun) => Promise<Plugins>;
