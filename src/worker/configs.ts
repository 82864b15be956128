import type { Bundler } from '../engines/bundler';
import { pluginName } from '../engines/core/plugins';
import type { Config } from '../engines/engine';
import type { Explorer } from '../engines/explorer';
import { displayOptions } from '../engines/recorder/options';
import { copyOfRules } from '../engines/rules/written';
import { asList, asRecord, mapValues } from '../model/guards';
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
  copies: ConfigCopy[];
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

/** A config as plain data. */
export interface ConfigCopy {
  rules: WrittenRule[];
  /** All but the rules. */
  settings: Record<string, unknown>;
}

/** Where plugins keep what they were given. The rest is their state, which may be huge. */
const PLUGIN_OPTIONS = ['options', 'definitions', 'patterns', '_args'];

/** Copies that can be sent. They must be taken before plugins change the configs in place. */
export function copiesOf(given: Config | Config[]): ConfigCopy[] {
  return [given].flat().map((config) => {
    const plugins = asList(config.plugins)
      .filter(Boolean)
      .map((it) => ({
        plugin: pluginName(it),
        options: displayOptions(PLUGIN_OPTIONS.map((key) => asRecord(it)[key]).find(Boolean)),
      }));
    const module = { ...asRecord(config.module), rules: undefined, loaders: undefined };
    const others = mapValues({ ...config, module, plugins: undefined }, displayOptions);
    return { rules: copyOfRules(config), settings: { ...others, plugins } };
  });
}
