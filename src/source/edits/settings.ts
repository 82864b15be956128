// Lists and changes single settings, in a config or in a tool's settings file.
import type { AnyNode, Property } from 'acorn';
import type { SourceLocation } from '../../model/failure';
import { baseName } from '../../model/format';
import { NotEditable, type Change } from '../../model/suggestion';
import { SETTINGS_TOOLS } from '../../model/settings';
import { dottedName, stringValue } from '../literal';
import { pathCode } from './config';
import { Drafts, type DraftFile } from './draft-file';
import { appendTo, replaceValue, setField } from './fields';
import { literalsOf, type Code } from './follow';
import { itemsOf, removeItem } from './lists';
import { findConfig, nodesAlong, type Places } from './locate';
import { changeYaml, settingsInYaml } from './yaml-settings';

/** A key of an object, or an item of a list. */
export interface WrittenSetting {
  path: string[];
  at: SourceLocation;
  /** For an item: the package or the class that it names. */
  name?: string;
  /** It has no settings inside it, and is a plain value. */
  isPlain: boolean;
  isList: boolean;
}

export type SettingChange = Extract<
  Change,
  { type: 'remove-setting' | 'rewrite-setting' | 'set-in-file' | 'append-in-file' }
>;

const MOST_DEPTH = 7;

/** Those of a settings file. Of a package.json, only the keys that tools read count. */
export function settingsInFile(file: string, overlays: Places['overlays']): WrittenSetting[] {
  return orNone(() => {
    const draft = new Drafts(overlays).open(file);
    if (draft.isYaml) return settingsInYaml(draft);
    const all = settingsBelow({ draft, node: draft.tree }, []);
    const isOfTool = ({ path }: WrittenSetting) =>
      SETTINGS_TOOLS.some(({ manifestKey }) => manifestKey === path[0]);
    return baseName(file) === 'package.json' ? all.filter(isOfTool) : all;
  });
}

/** Those below one key of the config, or all of them. */
export function settingsInConfig(places: Places, key?: string): WrittenSetting[] {
  return orNone(() => {
    const config = findConfig(places, new Drafts(places.overlays));
    if (key === undefined) return settingsBelow(config, []);
    const [field] = nodesAlong(config, [key]);
    return field?.node.type === 'Property'
      ? settingsBelow({ ...field, node: field.node.value }, [key])
      : [];
  });
}

function orNone(list: () => WrittenSetting[]): WrittenSetting[] {
  try {
    return list();
  } catch (error) {
    if (error instanceof NotEditable) return [];
    throw error;
  }
}

function settingsBelow(owner: Code, path: string[]): WrittenSetting[] {
  if (path.length > MOST_DEPTH) return [];
  const lists = literalsOf(owner, 'ArrayExpression');
  // Of `merge(base, {…})` or `[…].concat([…])`, every part counts.
  const holders = lists.length > 0 ? lists : literalsOf(owner, 'ObjectExpression');
  return holders.flatMap(({ draft, node: holder }) =>
    itemsOf(holder).flatMap((node, index): WrittenSetting[] => {
      const isField = node.type === 'Property';
      const key = isField ? (dottedName(node.key) ?? stringValue(node.key)) : String(index);
      if (key === undefined || node.type === 'SpreadElement') return [];
      const value = isField ? node.value : node;
      // What `require` gives is another file's business.
      const inner = isRequire(value) ? [] : settingsBelow({ draft, node: value }, [...path, key]);
      const own = {
        path: [...path, key],
        at: draft.locationOf(node),
        name: isField ? undefined : nameOf(node),
        isPlain: value.type === 'Literal',
        isList: value.type === 'ArrayExpression',
      };
      return [own, ...inner];
    }),
  );
}

const isRequire = (node: AnyNode) =>
  node.type === 'CallExpression' && /^require(\.resolve)?$/.test(dottedName(node.callee) ?? '');

function nameOf(node: AnyNode | null | undefined): string | undefined {
  if (node?.type === 'ArrayExpression') return nameOf(node.elements[0]);
  if (node?.type === 'LogicalExpression') return nameOf(node.right);
  if (node?.type !== 'NewExpression' && node?.type !== 'CallExpression') {
    return node ? (stringValue(node) ?? dottedName(node)) : undefined;
  }
  return nameOf(isRequire(node) ? node.arguments[0] : node.callee);
}

export function changeSetting(drafts: Drafts, change: SettingChange): void {
  const draft = drafts.open('at' in change ? change.at.file : change.file);
  if (draft.isYaml) return changeYaml(draft, change);
  const top = { draft, node: draft.tree };
  if (change.type === 'set-in-file') return setField(top, change.path, draft.code(change.value));
  if (change.type === 'append-in-file') {
    return appendTo(top, change.path, draft.packageCode(change.value));
  }

  const offset = draft.offsetOf(change.at);
  const found = draft.nodes(isHolder).flatMap((holder) => {
    const node = isHolder(holder) && itemsOf(holder).find(({ start }) => start === offset);
    return node ? { holder, node } : [];
  });
  const { holder, node } = found[0] ?? {};
  if (!holder || !node) throw new NotEditable(`${change.path.join('.')} was not found in its file`);
  if (change.type === 'remove-setting') return removeItem(draft, holder, node);
  rewrite(draft, node, change);
}

const isHolder = (node: AnyNode) =>
  node.type === 'ArrayExpression' || node.type === 'ObjectExpression';

function rewrite(
  draft: DraftFile,
  node: AnyNode,
  change: Extract<Change, { type: 'rewrite-setting' }>,
): void {
  const { key, value, target } = change;
  if (target !== undefined) {
    const textBefore = draft.text;
    const code = pathCode(draft, target);
    // The import of `path` has moved the node.
    if (draft.text !== textBefore) return changeSetting(draft.drafts, change);
    return writeValue(draft, node, code);
  }
  if (value !== undefined) writeValue(draft, node, draft.code(value));
  if (key === undefined || node.type !== 'Property') return;
  const isBare = node.shorthand && value === undefined;
  const text = isBare ? `${draft.key(key)}: ${draft.textOf(node.key)}` : draft.key(key);
  draft.change({ start: node.key.start, end: node.key.end, text });
}

function writeValue(draft: DraftFile, node: AnyNode, text: string): void {
  if (node.type === 'Property') replaceValue(draft, node as Property, text);
  else draft.change({ start: node.start, end: node.end, text });
}
