// What each kind of change is meant to do to the evaluated config. Any other difference is a mistake of the edit.
import { LOADER_OPTIONS, type Change, type Suggestion } from '../../model/suggestion';
import { startsWith } from '../../source/edits/locate';
import type { Difference } from './config-difference';

type Test = (difference: Difference) => boolean;
type Kinds = Difference['kind'][];

const RULES = ['module', 'rules'];
const USE = [...RULES, 'use'];

/** An item of the list at this path. */
const inList =
  (path: string[], kind: Difference['kind']): Test =>
  (it) =>
    it.kind === kind && it.path.join() === path.join();

/** Anything at this path or below it. A plain value above it may have to become an object. */
const below =
  (path: string[], kinds?: Kinds): Test =>
  (it) =>
    (startsWith(it.path, path) && (kinds?.includes(it.kind) ?? true)) ||
    (it.kind === 'changed' && it.path.length > 0 && startsWith(path, it.path));

export function isMeantBy({ changes, isToolSetting }: Suggestion, difference: Difference): boolean {
  // A tool may turn its own setting into any change of the config, and may even drop a rule for it,
  // as Next.js does. But no plugin should be removed, nor any rule if the edit adds a plugin.
  if (isToolSetting) {
    const addsPlugin = changes.some(({ type }) => type === 'add-plugin');
    const kept = addsPlugin ? [['plugins'], RULES] : [['plugins']];
    return !kept.some((list) => inList(list, 'removed')(difference));
  }
  return changes.flatMap(testsFor).some((test) => test(difference));
}

function testsFor(change: Change): Test[] {
  const option = (path: string[] | undefined) =>
    path ? [below([...LOADER_OPTIONS, ...withoutIndexes(path)])] : [];
  switch (change.type) {
    case 'move-loader':
      return [inList(USE, 'moved')];
    case 'add-loader':
      return [inList(USE, 'added')];
    case 'remove-loader':
      // If another loader takes its place, the two look like one entry that has changed.
      return [below(USE), inList(RULES, 'removed')];
    case 'set-option':
    case 'append-option':
    case 'unwrap-option':
      return option(change.path);
    case 'move-option':
      return [...option(change.from), ...option(change.to)];
    case 'set-add-on-option':
      return [below(LOADER_OPTIONS, ['added', 'changed'])];
    case 'remove-add-on-option':
      return [below(LOADER_OPTIONS, ['removed', 'changed'])];
    case 'set-path':
      return [below(change.path)];
    case 'set-field':
      return [below(change.rule === undefined ? change.path : [...RULES, ...change.path])];
    case 'move-field':
      return [below(change.from), below(change.to)];
    case 'remove-field':
      return [below([...RULES, ...change.path])];
    case 'append-field':
    case 'append-path':
      // Rspack has filled the list with its defaults, which the new list replaces with `...`.
      return [below(change.path, change.orElse.length > 0 ? undefined : ['added'])];
    case 'extend-condition':
      return [below([...RULES, change.key], ['added'])];
    case 'except-from-condition':
      return [below([...RULES, change.key])];
    case 'separate-rules':
      return [below([...RULES, 'exclude'], ['added']), inList(RULES, 'removed')];
    case 'remove-rule':
      return [inList(RULES, 'removed')];
    case 'move-rule':
      return [inList(RULES, 'moved')];
    case 'add-rule':
    case 'copy-rule':
      return [inList(RULES, 'added')];
    case 'add-plugin':
      return [inList(['plugins'], 'added')];
    case 'remove-setting':
    case 'rewrite-setting':
      return testsForSetting(change.path, 'key' in change ? change.key : undefined);
    case 'replace':
      return [({ kind }) => kind === 'changed'];
    case 'restore':
      return [() => true];
    case 'set-in-file':
    case 'append-in-file':
    case 'declare-read':
    case 'recode':
      return [];
  }
}

function testsForSetting(written: string[], newKey: string | undefined): Test[] {
  const path = withoutIndexes(written);
  // Rules are normalised before they are compared, so a difference may show under any key of the
  // rule.
  if (path[0] === 'module' && (path[1] === 'rules' || path[1] === 'loaders')) {
    return [(it) => startsWith(it.path, RULES) && it.path.length > RULES.length];
  }
  return [below(path), ...(newKey === undefined ? [] : [below([...path.slice(0, -1), newKey])])];
}

const withoutIndexes = (path: string[]) => path.filter((it) => !/^\d+$/.test(it));
