// Changes to the loaders of one rule, in whichever form the rule lists them.
import type { AnyNode, ArrayExpression, ObjectExpression } from 'acorn';
import { escapeRegExp } from '../../model/format';
import { NotEditable, type ListedLoader } from '../../model/repair';
import { stringValue } from '../literal';
import { DraftFile } from './draft-file';
import { fieldOf, replaceValue, valueOf } from './fields';
import { insertItem, itemsOf, moveItem, removeItem } from './lists';

/** Each change parses the file anew, so the rule's node has to be looked up again after it. */
type FindRule = () => ObjectExpression;

/** `holder` is the loader's item in `use`, or the rule itself where that has a `loader` field. */
function locateLoader(
  draft: DraftFile,
  rule: ObjectExpression,
  loader: ListedLoader,
): { holder: AnyNode; list?: ArrayExpression } {
  const use = valueOf(draft, rule, 'use');
  const computed = new NotEditable(`the config computes the loaders of ${loader.rule}`);
  if (use?.type !== 'ArrayExpression') {
    const isSingle = use
      ? /Literal|(Object|Member)Expression/.test(use.type)
      : fieldOf(rule, 'loader');
    if (!isSingle || loader.count !== 1) throw computed;
    return { holder: use ?? rule };
  }
  const items = itemsOf(use);
  const name = new RegExp(`['"\`/]${escapeRegExp(loader.name)}['"\`?/]`);
  const named = items.filter((it) => name.test(draft.textOf(draft.literalOf(it))));
  const listsThemAll =
    items.length === loader.count && items.every(({ type }) => type !== 'SpreadElement');
  const holder = listsThemAll ? items[loader.position] : named.length === 1 ? named[0] : undefined;
  if (!holder || holder.type === 'SpreadElement') throw computed;
  return { holder, list: use };
}

export function moveLoader(
  draft: DraftFile,
  rule: FindRule,
  loader: ListedLoader,
  to: ListedLoader,
): void {
  const [moved, target] = [locateLoader(draft, rule(), loader), locateLoader(draft, rule(), to)];
  if (!moved.list) throw new NotEditable(`${loader.rule} has one loader`);
  const items = itemsOf(moved.list);
  moveItem(draft, moved.list, items.indexOf(moved.holder), items.indexOf(target.holder));
}

export function addLoader(
  draft: DraftFile,
  rule: FindRule,
  beside: ListedLoader,
  side: 'before' | 'after',
  name: string,
): void {
  if (!locateLoader(draft, rule(), beside).list) rewriteAsUseList(draft, rule);
  const { holder, list } = locateLoader(draft, rule(), beside);
  if (list) {
    insertItem(
      draft,
      list,
      itemsOf(list).indexOf(holder) + (side === 'after' ? 1 : 0),
      draft.code(name),
    );
  }
}

function rewriteAsUseList(draft: DraftFile, rule: FindRule): void {
  const use = fieldOf(rule(), 'use');
  if (use) return replaceValue(draft, use, `[${draft.textOf(use.value)}]`);
  const options = fieldOf(rule(), 'options');
  const optionsText = options && draft.textOf(options);
  if (options) removeItem(draft, rule(), options);
  const loader = fieldOf(rule(), 'loader');
  if (!loader) return;
  const entry = optionsText
    ? `{ ${draft.textOf(loader)}, ${optionsText} }`
    : draft.textOf(loader.value);
  draft.change({ start: loader.start, end: loader.end, text: `use: [${entry}]` });
}

export function removeLoader(draft: DraftFile, rule: FindRule, loader: ListedLoader): void {
  const { holder, list } = locateLoader(draft, rule(), loader);
  if (list && itemsOf(list).length > 1) return removeItem(draft, list, holder);
  const hasMoreToDo = rule().properties.some(
    (it) => !/^\W?(test|include|exclude|use|loader|options|enforce)\b/.test(draft.textOf(it)),
  );
  if (!hasMoreToDo) return removeRule(draft, rule());
  for (const key of ['use', 'options', 'loader']) {
    const field = fieldOf(rule(), key);
    if (field) removeItem(draft, rule(), field);
  }
}

function listContaining(draft: DraftFile, rule: AnyNode): ArrayExpression {
  const [list] = draft.nodes((it) => it.type === 'ArrayExpression' && itemsOf(it).includes(rule));
  if (list?.type !== 'ArrayExpression') throw new NotEditable('the config computes its rules');
  return list;
}

export function removeRule(draft: DraftFile, rule: ObjectExpression): void {
  removeItem(draft, listContaining(draft, rule), rule);
}

/** The object that has, or may be given, this loader's `options`. A bare name is made into one. */
export function entryOf(draft: DraftFile, rule: FindRule, loader: ListedLoader): ObjectExpression {
  const { holder } = locateLoader(draft, rule(), loader);
  const entry = draft.literalOf(holder);
  if (entry.type === 'ObjectExpression') return entry;
  const code = draft.textOf(entry);
  const isName =
    stringValue(entry) !== undefined || /^([\w$]+\.loader|require\.resolve\(.*\))$/.test(code);
  if (!isName || /[?!]/.test(code)) {
    throw new NotEditable(`the options of ${loader.name} are not written as an object`);
  }
  draft.change({ start: entry.start, end: entry.end, text: `{ loader: ${code} }` });
  return entryOf(draft, rule, loader);
}
