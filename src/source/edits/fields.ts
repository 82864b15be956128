// Changes to the fields of object literals.
import type { AnyNode, ArrayExpression, ObjectExpression, Property } from 'acorn';
import { NotEditable } from '../../model/suggestion';
import { dottedName, stringValue } from '../literal';
import type { DraftFile } from './draft-file';
import { fieldOf, literalsOf, membersOf, type Code } from './follow';
import { insertItem, itemsOf, removeItem } from './lists';

export type ObjectCode = Code<ObjectExpression>;

const computes = (path: string[]) => new NotEditable(`the config computes ${path.join('.')}`);

export function replaceValue(draft: DraftFile, field: Property, code: string): void {
  const text = field.shorthand ? `${draft.textOf(field.key)}: ${code}` : code;
  draft.change({ start: field.value.start, end: field.value.end, text });
}

/** `a: { b: code }` for the path a, b. */
function nestedFields(draft: DraftFile, [key = '', ...rest]: string[], code: string): string {
  return `${draft.key(key)}: ${rest.length > 0 ? `{ ${nestedFields(draft, rest, code)} }` : code}`;
}

/** Of the objects that a value may be made of, one that has as much of a path as any. */
export function objectFor(code: Code, path: string[]): ObjectCode | undefined {
  const depthIn = (owner: Code, [key, ...rest]: string[]): number =>
    key === undefined
      ? 0
      : Math.max(0, ...membersOf(owner, key).map((it) => 1 + depthIn(it, rest)));
  const objects = literalsOf(code, 'ObjectExpression');
  const ownDepth = (it: ObjectCode) => (fieldOf(it.node, path[0] ?? '') ? depthIn(it, path) : 0);
  return code.draft.drafts.choose(objects.toSorted((a, b) => ownDepth(b) - ownDepth(a)));
}

/**
 * A statement such as `config.resolve = {}` overrides what the object was written with. Gives its
 * value and the rest of the path. It may stand in a branch, so the object itself is the next guess.
 */
function assignedPart(owner: Code, path: string[]): { value: Code; rest: string[] } | undefined {
  const { draft } = owner;
  const objects = literalsOf(owner, 'ObjectExpression').map(({ node }) => node);
  const parts = draft
    .nodes(({ type }) => type === 'AssignmentExpression')
    .flatMap((it) => {
      if (it.type !== 'AssignmentExpression') return [];
      const keys: string[] = [];
      let base: AnyNode = it.left;
      for (
        ;
        base.type === 'MemberExpression' && dottedName(base) !== 'module.exports';
        base = base.object
      ) {
        keys.unshift(base.computed ? '' : (dottedName(base.property) ?? ''));
      }
      const start = base.type === 'Identifier' ? base : draft.tree;
      const isOnPath = keys.length > 0 && keys.every((key, index) => key === path[index]);
      const isOfOwner =
        isOnPath &&
        literalsOf({ draft, node: start }, 'ObjectExpression').some(({ node }) =>
          objects.includes(node),
        );
      return isOfOwner ? { value: { draft, node: it.right }, rest: path.slice(keys.length) } : [];
    });
  return draft.drafts.choose([...parts.sort((a, b) => a.rest.length - b.rest.length), undefined]);
}

export function setField(owner: Code, path: string[], code: string): void {
  const assigned = assignedPart(owner, path);
  if (assigned?.rest.length === 0) {
    const { draft, node } = assigned.value;
    return draft.change({ start: node.start, end: node.end, text: code });
  }
  if (assigned) return setField(assigned.value, assigned.rest, code);
  const [key = '', ...rest] = path;
  const object = objectFor(owner, path);
  if (!object) throw computes([key]);
  const { draft, node } = object;
  const field = fieldOf(node, key);
  if (!field) return addField(object, path, code);
  if (rest.length === 0) return replaceValue(draft, field, code);
  const value = { draft, node: field.value };
  if (objectFor(value, rest)) return setField(value, rest, code);
  // Such as `modules: true`, for which an object may stand.
  if (draft.textOf(field.value) !== 'true') throw computes([key]);
  replaceValue(draft, field, `{ ${nestedFields(draft, rest, code)} }`);
}

function addField({ draft, node }: ObjectCode, path: string[], code: string): void {
  const spreads = node.properties.filter(({ type }) => type === 'SpreadElement');
  const isUnknown = spreads.some(
    (it) => literalsOf({ draft, node: it }, 'ObjectExpression').length === 0,
  );
  if (isUnknown && (path.length > 1 || /^[[{]/.test(code))) {
    throw new NotEditable(`${path[0] ?? ''} may come from a spread, and would be lost`);
  }
  // A rule reads best with its loaders last, but a new field must follow any spread.
  const loaders =
    path[0] === 'options' ? undefined : (fieldOf(node, 'use') ?? fieldOf(node, 'loader'));
  const index =
    spreads.length === 0 && loaders ? node.properties.indexOf(loaders) : node.properties.length;
  insertItem(draft, node, index, nestedFields(draft, path, code));
}

function findField(top: Code, path: string[]): { owner: ObjectCode; field: Property } | undefined {
  const [key = '', ...rest] = path;
  const owner = objectFor(top, path);
  const field = owner && fieldOf(owner.node, key);
  if (!field) return undefined;
  return rest.length === 0 ? { owner, field } : findField({ ...owner, node: field.value }, rest);
}

interface Placement {
  /** What is written where there is no list. */
  whole?: string;
  /** The new item goes before the first of these strings. Otherwise it goes last. */
  before?: string[];
}

/** Adds `code` to the list at a path. */
export function appendTo(top: Code, path: string[], code: string, placement: Placement = {}): void {
  const { whole = `[${code}]`, before = [] } = placement;
  const insertInto = ({ draft, node }: Code<ArrayExpression>) => {
    const items = itemsOf(node);
    const index = items.findIndex((it) => before.includes(stringValue(it) ?? ''));
    insertItem(draft, node, index < 0 ? items.length : index, code);
  };
  const assigned = assignedPart(top, path);
  if (assigned && assigned.rest.length > 0) {
    return appendTo(assigned.value, assigned.rest, code, placement);
  }
  const [own] = literalsOf(assigned?.value, 'ArrayExpression');
  if (own) return insertInto(own);
  if (assigned) throw computes(path);
  const { owner, field } = findField(top, path) ?? {};
  if (!owner || !field) return setField(top, path, whole);
  const lists = literalsOf({ ...owner, node: field.value }, 'ArrayExpression');
  const list = top.draft.drafts.choose(lists);
  if (list) return insertInto(list);
  const old = `...${owner.draft.textOf(field.value)}`;
  replaceValue(owner.draft, field, before.length > 0 ? `[${code}, ${old}]` : `[${old}, ${code}]`);
}

/** Turns `key: () => [a]` into `key: [a]`, if the function does nothing else. */
export function unwrapField(top: Code, path: string[]): void {
  const { owner, field } = findField(top, path) ?? {};
  const value = field?.value;
  const isFunction =
    value?.type === 'ArrowFunctionExpression' || value?.type === 'FunctionExpression';
  const body = isFunction ? value.body : undefined;
  const [first] = body?.type === 'BlockStatement' ? body.body : [];
  const list = first?.type === 'ReturnStatement' ? first.argument : body;
  if (!owner || !field || list?.type !== 'ArrayExpression') throw computes(path);
  owner.draft.change({
    start: field.key.end,
    end: field.end,
    text: `: ${owner.draft.textOf(list)}`,
  });
}

/** Without `to`, the field is removed. `find` gives the object anew after each change. */
export function moveField(find: () => Code, from: string[], to?: string[]): void {
  const parents = from.slice(0, -1);
  const { owner, field } = findField(find(), from) ?? {};
  if (!owner || !field || field.method) throw computes(from);
  const { draft, node } = owner;
  const code = draft.textOf(field.value);
  const below = to?.slice(parents.length) ?? [];
  const staysInOwner = to && parents.every((key, at) => to[at] === key);
  if (staysInOwner && !fieldOf(node, below[0] ?? '')) {
    const text = nestedFields(draft, below, code);
    return draft.change({ start: field.start, end: field.end, text });
  }
  removeItem(draft, node, field);
  if (to) setField(find(), to, code);
}
