// Compares the output files of two builds, apart from the hashes and numbers that follow from any change.
import path from 'node:path';
import type { AssetChange } from '../../model/diff-report';
import { groupBy } from '../../model/lists';
import type { AssetSnapshot, BuildSnapshot } from './snapshot';

export interface AssetDifference {
  change: AssetChange;
  old?: AssetSnapshot;
  now?: AssetSnapshot;
  /** The difference is only a consequence of another, such as that of a module. */
  follows: boolean;
}

type Pair = Pick<AssetDifference, 'old' | 'now'>;

const HASH = /(?<![a-z\d])[a-f\d]{8,}(?![a-z\d])|(?<=\?)[\w=]+$/gi;
/** A source map, or the licences that a minimizer has taken out. */
const COMPANION = /\.(map|LICENSE\.txt)(\?.*)?$/;

const withoutHashes = (name: string) => name.replace(HASH, '#');
const extensionOf = ({ name }: AssetSnapshot) => path.extname(name.replace(/\?.*/, ''));

/** Ways to identify an asset, in the order to try them. Two assets that agree in one are paired. */
const IDENTITIES: ((asset: AssetSnapshot) => string | undefined)[] = [
  (it) => it.folder + it.name,
  (it) => it.from && it.from + extensionOf(it),
  (it) => it.chunk && `${it.chunk.name ?? it.chunk.files.toSorted().join()} ${extensionOf(it)}`,
  (it) => (it.from === undefined ? withoutHashes(it.name).replace(/\d+/g, '#') : undefined),
  (it) => it.content,
];

/** `changed` are the files whose modules differ. */
export function compareAssets(
  before: BuildSnapshot,
  after: BuildSnapshot,
  changed: Set<string>,
): AssetDifference[] {
  // Module ids are hashes of requests, which contain rule numbers. So a change to the rules may
  // change any id.
  const mayIdsDiffer = changed.size > 0 || before.rules !== after.rules;
  const isChanged = (file: string | undefined) => changed.has(file ?? '');
  const [oldText, newText] = [plainTextIn(before), plainTextIn(after)];

  const pairs = pairsOf(before.assets, after.assets);
  // The code that imports an asset has its name in it.
  const renamed = pairs.flatMap(({ old, now }) =>
    old?.name === now?.name ? [] : ((old ?? now)?.from ?? []),
  );
  const inCode = withContainingModules([...changed, ...renamed], [before, after]);
  const differences = pairs.flatMap(({ old, now }): AssetDifference[] => {
    const { from, chunk, name = '' } = old ?? now ?? {};
    if (!old || !now) {
      const isOfChanged =
        chunk &&
        (chunk.name === undefined
          ? mayIdsDiffer
          : chunk.files.length > 0 && chunk.files.every(isChanged));
      return [
        {
          old,
          now,
          change: old ? 'removed' : 'added',
          follows: isChanged(from) || isOfChanged === true,
        },
      ];
    }
    const difference = (change: AssetChange, follows = false) => [{ old, now, change, follows }];
    const isNumbered = chunk !== undefined && chunk.name === undefined;
    const plainName = (it: AssetSnapshot) =>
      it.folder +
      (isNumbered || COMPANION.test(name)
        ? withoutHashes(it.name).replace(/\d+/g, '#')
        : withoutHashes(it.name));
    if (plainName(old) !== plainName(now)) {
      return difference('renamed', isNumbered && changed.size > 0);
    }
    if (old.content !== now.content) {
      const hasChangedModule = [old, now].some(
        (it) => isChanged(it.from) || it.chunk?.files.some((file) => inCode.has(file)),
      );
      if (hasChangedModule || (COMPANION.test(name) && mayIdsDiffer)) {
        return difference('content', true);
      }
      const [was, is] = [oldText(old), newText(now)];
      // A plugin may have put another number in the code, which looks just like another id.
      const mayBeIds = mayIdsDiffer && before.plugins === after.plugins;
      if (was !== is) return difference('content', mayBeIds && wordsOf(was) === wordsOf(is));
    }
    return old.name === now.name ? [] : difference('renamed', true);
  });
  // If nothing else has changed, a new hash is a difference in its own right.
  const isExplained = mayIdsDiffer || differences.some(({ follows }) => !follows);
  return isExplained ? differences : differences.map((it) => ({ ...it, follows: false }));
}

/**
 * Adds the importers of each module that no chunk lists. Such a module was concatenated into its
 * importers, or was only executed for them at build time.
 */
function withContainingModules(files: string[], snapshots: BuildSnapshot[]): Set<string> {
  const listed = new Set(
    snapshots.flatMap(({ assets }) => assets.flatMap(({ chunk }) => chunk?.files ?? [])),
  );
  const all = new Set(files);
  for (const file of all) {
    const importers = listed.has(file)
      ? []
      : snapshots.flatMap((it) => it.files.get(file)?.importers ?? []);
    for (const { issuer } of importers) if (issuer !== undefined) all.add(issuer);
  }
  return all;
}

function pairsOf(before: AssetSnapshot[], after: AssetSnapshot[]): Pair[] {
  const [old, now] = [new Set(before), new Set(after)];
  const pairs: Pair[] = [];
  for (const identityOf of IDENTITIES) {
    const waiting = new Map<string, AssetSnapshot[]>(
      groupBy([...now], (it) => identityOf(it) ?? ''),
    );
    waiting.delete('');
    for (const asset of old) {
      const other = waiting.get(identityOf(asset) ?? '')?.shift();
      if (!other) continue;
      pairs.push({ old: asset, now: other });
      old.delete(asset);
      now.delete(other);
    }
  }
  return [...pairs, ...[...old].map((it) => ({ old: it })), ...[...now].map((it) => ({ now: it }))];
}

/** Gives an asset's text without the hashes of the build and of its other files. */
export function plainTextIn(snapshot: BuildSnapshot): (asset: AssetSnapshot) => string {
  const inNames = new Set(snapshot.assets.flatMap(({ name }) => name.match(HASH) ?? []));
  return ({ content }) =>
    snapshot
      .textOf(content)
      .replace(/(?<![a-z\d])[a-f\d]{8,}(?![a-z\d])/g, (it) => (inNames.has(it) ? '#' : it))
      .replace(/(?<=sha\d{3}-)[\w+/=]{40,}/g, '#');
}

/**
 * The words of a script, sorted, without numbers and short names. New module ids reorder a chunk,
 * and change the names that a minimizer picks.
 */
function wordsOf(text: string): string {
  const plain = text.replace(/\?\?[\w.[\]-]+(?=!)|\*{3,}|\w*ruleSet\w*|\d+/g, '');
  return (plain.match(/[\w$]{3,}|[^\w$\s]/g) ?? []).sort().join(' ');
}
