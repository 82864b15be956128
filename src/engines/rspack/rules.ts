import path from 'node:path';
import { asRecord } from '../../model/guards';
import { schemeOf } from '../../model/request';
import { nearestManifest, type Manifest } from '../../source/manifest';
import { FIRST } from '../core/api';
import { untracked } from '../recorder/untracked';
import type { Subject } from '../rules/rule';
import { boundUses } from '../rules/use';
import type { Compiler } from './api';

/** A function `use` is not told how a file is imported, so there is one for each way. */
const CATEGORIES = ['esm', 'commonjs', 'url', 'css-import', 'css-compose', 'worker', 'amd'];

/**
 * Rspack tries rules in native code, so one more rule reports what they are tried on. It follows
 * the defaults, where it shifts no ident, and puts command-line loaders before the config's.
 */
export function watchRules(
  { options: { module }, name, hooks }: Compiler,
  moduleBind: string[],
  onSubject: (subject: Subject) => void,
): void {
  // Thousands of modules may share a folder. Each compilation reads its package.json afresh.
  const manifests = new Map<string, Manifest | undefined>();
  hooks.compile.tap(FIRST, () => manifests.clear());
  const manifestOf = (folder: string) => {
    if (!manifests.has(folder)) {
      manifests.set(
        folder,
        untracked(() => nearestManifest(folder)),
      );
    }
    return manifests.get(folder);
  };
  const oneOf = [...CATEGORIES, undefined].map((dependency) => ({
    dependency,
    use: (given: Subject) => {
      const { resource = '', realResource = '' } = given;
      const manifest = path.isAbsolute(realResource)
        ? manifestOf(path.dirname(realResource))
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
