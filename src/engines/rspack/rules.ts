import path from 'node:path';
import { asRecord } from '../../model/guards';
import { schemeOf } from '../../model/request';
import type { WrittenRule } from '../../model/trace';
import { nearestManifest } from '../../source/manifest';
import { untracked } from '../recorder/untracked';
import type { Subject } from '../rules/rule';
import { boundUses } from '../rules/use';
import type { Framework } from '../webpack/rule-book';
import type { Compiler } from './api';

/** A function `use` is not told how a file is imported, so there is one for each way. */
const CATEGORIES = ['esm', 'commonjs', 'url', 'css-import', 'css-compose', 'worker', 'amd'];

/**
 * Rspack tries rules in native code, so one more rule reports what they are tried on. It follows
 * the defaults, where it shifts no ident, and puts command-line loaders before the config's.
 */
export function watchRules(
  { options: { module }, name }: Compiler,
  moduleBind: string[],
  onSubject: (subject: Subject) => void,
): void {
  const oneOf = [...CATEGORIES, undefined].map((dependency) => ({
    dependency,
    use: (given: Subject) => {
      const { resource = '', realResource = '' } = given;
      const manifest = path.isAbsolute(realResource)
        ? untracked(() => nearestManifest(path.dirname(realResource)))
        : undefined;
      onSubject({
        ...given,
        dependency,
        compiler: name,
        scheme: schemeOf(realResource),
        mimetype: /^data:([^;,]+)/.exec(realResource)?.[1],
        descriptionData: asRecord(manifest?.fields),
      });
      return boundUses(moduleBind, resource).map(({ loader, options }) => ({ loader, options }));
    },
  }));
  module.defaultRules = [...(module.defaultRules ?? []), { oneOf }];
}

/** A framework hands over one list of rules. The user's are those that stand in the user's files. */
export async function frameworkOf(
  name: string,
  configFiles: string[],
  rules: WrittenRule[],
): Promise<Framework> {
  const { locateRules } = await import('../../source/rule-positions');
  const own = configFiles.filter((it) => !/[\\/]node_modules[\\/]/.test(it));
  // A key whose value is undefined would not fit the text.
  const plain = JSON.parse(JSON.stringify(rules)) as WrittenRule[];
  const written = [...locateRules(own, plain)].filter(([, { line }]) => line !== undefined);
  return {
    name,
    hasAdded: (rule) => !written.some(([at]) => rule === at || rule.startsWith(`${at}.`)),
  };
}
