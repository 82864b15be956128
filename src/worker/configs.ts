import type { Config } from '../engines/engine';
import { displayOptions } from '../engines/recorder/options';
import type { Rspack } from '../engines/rspack/api';
import type { CaughtCompiler } from '../engines/rspack/compiler';
import { frameworkOf } from '../engines/rspack/rules';
import type { Rule } from '../engines/rules/rule';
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
  /** In the place of `webpack` and `compilers`. A framework is a tool that adds rules of its own. */
  rspack?: { api: Rspack; compilers: CaughtCompiler[]; framework?: string };
}

export type RspackConfigs = Configs & Required<Pick<Configs, 'rspack'>>;

/** The rules that one of Rspack's compilers really uses. */
export async function rspackRules(
  { rspack, files, rules }: RspackConfigs,
  index: number,
): Promise<Rule[]> {
  const { book, compiler } = rspack.compilers[index] ?? {};
  const name = rspack.framework;
  const framework = name ? await frameworkOf(name, files, rules[index] ?? []) : undefined;
  return book && compiler ? book.compile(compiler, { major: 5 }, framework) : [];
}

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
