// Compares two builds. Both the judging of a fix and `diff` use this.
import type { ModuleChange } from '../../model/diff-report';
import { areEquivalent } from '../checks/facts/build-outputs';
import { compareAssets, type AssetDifference } from './compare-assets';
import type { FileSnapshot, BuildSnapshot } from './snapshot';

export interface ModuleDifference {
  file: string;
  /** `layout` means that only formatting or comments differ. */
  change: ModuleChange | 'layout';
  /** The module was added or removed only because the modules that import it have changed. */
  follows?: boolean;
}

export interface BuildDifference {
  modules: ModuleDifference[];
  assets: AssetDifference[];
}

export function compareBuilds(before: BuildSnapshot, after: BuildSnapshot): BuildDifference {
  const modules = new Map<string, ModuleDifference>();
  for (const file of new Set([...before.files.keys(), ...after.files.keys()])) {
    const change = changeOf(file, before, after);
    if (change) modules.set(file, { file, change });
  }
  const hasDifferingImporters = (file: string, { files }: BuildSnapshot) =>
    files.get(file)?.importers.every(({ issuer = '' }) => modules.has(issuer));
  for (const it of modules.values()) {
    if (it.change === 'added') it.follows = hasDifferingImporters(it.file, after);
    if (it.change === 'removed') it.follows = hasDifferingImporters(it.file, before);
  }
  return {
    modules: [...modules.values()],
    assets: compareAssets(before, after, new Set(modules.keys())),
  };
}

function changeOf(
  file: string,
  before: BuildSnapshot,
  after: BuildSnapshot,
): ModuleDifference['change'] | undefined {
  const [was, is] = [before.files.get(file), after.files.get(file)];
  if (!was || !is) return was ? 'removed' : 'added';
  if (is.error !== undefined) return was.error === undefined ? 'fails' : undefined;
  if (was.error !== undefined) return 'mended';

  const setOf = (values: (string | undefined)[]) => [...new Set(values)].sort().join();
  const areAlike = (key: 'type' | 'result') =>
    setOf(was.modules.map((it) => it[key])) === setOf(is.modules.map((it) => it[key]));
  if (!areAlike('type')) return 'output';
  if (areAlike('result')) return undefined;
  const [old, now] = [resultsOf(was, before), resultsOf(is, after)];
  if (setOf(old) === setOf(now)) return undefined;
  return areEquivalent(old, now) ? 'layout' : 'output';
}

function resultsOf({ modules }: FileSnapshot, snapshot: BuildSnapshot): string[] {
  return [...new Set(modules.map(({ result }) => withoutRuleNumbers(snapshot.textOf(result))))];
}

/**
 * Removes each `??ident` from a text. An ident has its rule's number, which shifts whenever a rule
 * is added.
 */
export const withoutRuleNumbers = (text: string): string =>
  text.replace(/\?\?[\w.[\]-]+(?=!)/g, '');
