import type { Config } from '../engines/engine';
import type { Explorer } from '../engines/explorer';
import { displayOptions } from '../engines/recorder/options';
import type { Rspack } from '../engines/rspack/api';
import type { CaughtCompiler } from '../engines/rspack/compiler';
import { writtenRules } from '../engines/rules/written';
import type { Webpack } from '../engines/webpack/api';
import type { HeldCompiler } from '../engines/webpack/compiler';
import { asRecord } from '../model/guards';
import type { Overrides } from '../model/project';
import type { WrittenRule } from '../model/trace';

/** What webpack is called with, whether we caught it or loaded it. */
export interface Configs {
  given: Config | Config[];
  file?: string;
  /** Where its rules may be written. */
  files: string[];
  env: string[];
  /** Of each config. */
  rules: WrittenRule[][];
  /** The rest is known only from a command. */
  webpack?: Webpack;
  /** One for each config, as the command has set them up. */
  compilers?: HeldCompiler[];
  mayCallAgain?: boolean;
  notices?: string[];
  /** For a framework whose configs hand modules to each other. Configs go by their indexes. */
  explore?: (own: number, explorerOf: (index: number) => Promise<Explorer>) => Promise<Explorer>;
  /** In the place of `webpack` and `compilers`. */
  rspack?: { api: Rspack; compilers: CaughtCompiler[] };
}

export type RspackConfigs = Configs & Required<Pick<Configs, 'rspack'>>;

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
