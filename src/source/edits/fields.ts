// Reads and changes the fields of object literals.
import type { AnyNode, ObjectExpression, Property } from 'acorn';
import { NotEditable } from '../../model/repair';
import { dottedName, stringValue } from '../literal';
import { DraftFile } from './draft-file';
import { insertItem, removeItem } from './lists';

export function fieldOf({ properties }: ObjectExpression, key: string): Property | undefined {
  return properties.findLast(
    (it): it is Property =>
      it.type === 'Property' && !it.computed && (dottedName(it.key) ?? stringValue(it.key)) === key,
  );
}

/** The literal that a field holds, if it holds one. */
export function valueOf(
  draft: DraftFile,
  object: ObjectExpression,
  key: string,
): AnyNode | undefined {
  const field = fieldOf(object, key);
  return field && draft.literalOf(field.value);
}

export function replaceValue(draft: DraftFile, field: Property, code: string): void {
  const text = field.shorthand ? `${draft.textOf(field.key)}: ${code}` : code;
  draft.change({ start: field.value.start, end: field.value.end, text });
}

/** `a: { b: code }` for the path a, b. */
function nestedFields(draft: DraftFile, [key = '', ...rest]: string[], code: string): string {
  const name = /^[\w$]+$/.test(key) ? key : draft.code(key);
  return `${name}: ${rest.length > 0 ? `{ ${nestedFields(draft, rest, code)} }` : code}`;
}

export function setField(
  draft: DraftFile,
  object: ObjectExpression,
  path: string[],
  code: string,
): void {
  const [key = '', ...rest] = path;
  const field = fieldOf(object, key);
  if (!field) {
    const isPlain = object.properties.every(({ type }) => type === 'Property');
    if (!isPlain && (rest.length > 0 || /^[[{]/.test(code))) {
      throw new NotEditable(`${key} may come from a spread, and would be lost`);
    }
    // A rule reads best with its loaders last, but a new field must follow any spread.
    const loaders =
      key === 'options' ? undefined : (fieldOf(object, 'use') ?? fieldOf(object, 'loader'));
    const index =
      isPlain && loaders ? object.properties.indexOf(loaders) : object.properties.length;
    return insertItem(draft, object, index, nestedFields(draft, path, code));
  }
  if (rest.length === 0) return replaceValue(draft, field, code);
  const inner = draft.literalOf(field.value);
  if (inner.type === 'ObjectExpression') return setField(draft, inner, rest, code);
  // Such as `modules: true`, for which an object may stand.
  if (draft.textOf(inner) === 'true') {
    return replaceValue(draft, field, `{ ${nestedFields(draft, rest, code)} }`);
  }
  throw new NotEditable(`the config computes ${key}`);
}

function fieldAt(draft: DraftFile, top: ObjectExpression, path: string[]) {
  const owner = path
    .slice(0, -1)
    .reduce<AnyNode | undefined>(
      (object, key) =>
        object?.type === 'ObjectExpression' ? valueOf(draft, object, key) : undefined,
      top,
    );
  const field = owner?.type === 'ObjectExpression' && fieldOf(owner, path.at(-1) ?? '');
  if (!field) throw new NotEditable(`the config computes ${path.join('.')}`);
  return { owner, field };
}

/** Turns `key: () => [a]` into `key: [a]`, if the function does nothing else. */
export function unwrapField(draft: DraftFile, top: ObjectExpression, path: string[]): void {
  const { field } = fieldAt(draft, top, path);
  const { value } = field;
  const isFunction =
    value.type === 'ArrowFunctionExpression' || value.type === 'FunctionExpression';
  const body = isFunction ? value.body : undefined;
  const [first] = body?.type === 'BlockStatement' ? body.body : [];
  const list = first?.type === 'ReturnStatement' ? first.argument : body;
  if (list?.type !== 'ArrayExpression') {
    throw new NotEditable(`the config computes ${path.join('.')}`);
  }
  draft.change({ start: field.key.end, end: field.end, text: `: ${draft.textOf(list)}` });
}

/** Without `to`, the field is removed. `find` gives the object anew after each change. */
export function moveField(
  draft: DraftFile,
  find: () => ObjectExpression,
  from: string[],
  to?: string[],
): void {
  const parents = from.slice(0, -1);
  const { owner, field } = fieldAt(draft, find(), from);
  if (field.method) throw new NotEditable(`the config computes ${from.join('.')}`);
  const code = draft.textOf(field.value);
  const below = to?.slice(parents.length) ?? [];
  const staysInOwner = to && parents.every((key, at) => to[at] === key);
  if (staysInOwner && !fieldOf(owner, below[0] ?? '')) {
    return draft.change({
      start: field.start,
      end: field.end,
      text: nestedFields(draft, below, code),
    });
  }
  removeItem(draft, owner, field);
  if (to) setField(draft, find(), to, code);
}
