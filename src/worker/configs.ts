import type { Bundler } from '../engines/bundler';
import type { Config } from '../engines/engine';
import type { Explorer } from '../engines/explorer';
import { displayOptions } from '../engines/recorder/options';
import { writtenRules } from '../engines/rules/written';
import { asRecord } from '../model/guards';
import type { Overrides } from '../model/project';
import type { WrittenRule } from '../model/trace';

/** The configs that the bundler is called with, whether we caught that call or loaded their file. */
export interface Configs {
  given: Config | Config[];
  file?: string;
  /** Where its rules may be written. */
  files: string[];
  env: string[];
  /** Of each config. */
  rules: WrittenRule[][];
  /** The one that the project's command has started. Absent if we loaded the config ourselves. */
  bundler?: Bundler;
  mayCallAgain?: boolean;
  notices?: string[];
  /** For a framework whose configs hand modules to each other. Configs go by their indexes. */
  explore?: (own: number, explorerOf: (index: number) => Promise<Explorer>) => Promise<Explorer>;
}

export type CaughtConfigs = Configs & { bundler: Bundler };

export function withOverrides(config: Config, { mode, entries }: Overrides): Config {
  if (mode === undefined && entries === undefined) return config;
  return { ...config, ...(mode && { mode }), ...(entries && { entry: entries }) };
}

/** A copy that can be sent. It must be taken before plugins change the rules in place. */
export function rulesOf(given: Config | Config[]): WrittenRule[][] {
  return [given].flat().map((config) =>
    writtenRules(config).map(({ path, written }) => ({
      path,
      written: asRecord(
        displayOptions({ ...written, rules: written.rules && [], oneOf: written.oneOf && [] }),
      ),
    })),
  );
}
