// Changes to the loaders of one rule.
import type { AnyNode, Property } from 'acorn';
import { knownLoader } from '../../model/loaders';
import { NotEditable, type Change, type ListedLoader } from '../../model/suggestion';
import { stringValue } from '../literal';
import type { DraftFile } from './draft-file';
import { replaceValue, type ObjectCode } from './fields';
import { fieldOf, literalsOf, sourcesOf, type Code } from './follow';
import { indentOf, insertItem, itemsOf, moveItem, removeItem } from './lists';
import { argumentsOf, findEntry, isGroup, spellingOf, type Entry } from './loader-entries';

/** Each change parses the file anew, so the rule's node has to be looked up again after it. */
type FindRule = () => Code;

export function moveLoader(rule: FindRule, loader: ListedLoader, to: ListedLoader): void {
  const [moved, target] = [findEntry(rule(), loader), findEntry(rule(), to)];
  // A helper's list has a spread or a parameter in the place of a loader that its caller names.
  const indexIn = ({ draft, list }: Entry, entry: Entry) => {
    const items = list ? itemsOf(list) : [];
    const isPlaceholder = (node: AnyNode) =>
      isGroup({ draft, node }) ||
      (node.type === 'Identifier' && sourcesOf({ draft, node }).length === 1);
    return items.includes(entry.node) ? items.indexOf(entry.node) : items.findIndex(isPlaceholder);
  };
  const holder = [moved, target].find((it) => indexIn(it, moved) >= 0 && indexIn(it, target) >= 0);
  if (!holder?.list) throw new NotEditable(`the loaders of ${loader.rule} are not in one list`);
  moveItem(holder.draft, holder.list, indexIn(holder, moved), indexIn(holder, target));
}

export function addLoader(
  rule: FindRule,
  { beside, side, name }: Extract<Change, { type: 'add-loader' }>,
  codeFor: (draft: DraftFile, name: string) => string,
): void {
  if (!findEntry(rule(), beside).list) rewriteAsUseList(() => findEntry(rule(), beside));
  // This may add an import, so it comes before any node is looked up.
  const code = codeFor(findEntry(rule(), beside).draft, name);
  const { draft, node, list } = findEntry(rule(), beside);
  const ways: (() => void)[] = [];
  const [object] = literalsOf(rule(), 'ObjectExpression');
  const use = object && fieldOf(object.node, 'use');
  const isAtEnd = beside.position === (side === 'after' ? beside.count - 1 : 0);

  // A language's compiler is for this rule alone, so it goes among the helper's arguments.
  const isForLanguage = knownLoader(name).extensions !== undefined;
  if (
    object &&
    use?.value.type === 'CallExpression' &&
    isAtEnd &&
    isForLanguage &&
    side === 'after'
  ) {
    const given = argumentsOf({ draft: object.draft, node: use.value }).node;
    const takesMore = ({ node: helper }: Code) =>
      'params' in helper &&
      Array.isArray(helper.params) &&
      (helper.params.length > given.elements.length ||
        helper.params.at(-1)?.type === 'RestElement');
    if (sourcesOf({ draft: object.draft, node: use.value.callee }).some(takesMore)) {
      ways.push(() => insertItem(object.draft, given, given.elements.length, code));
    }
  }
  if (list) {
    const index = itemsOf(list).indexOf(node) + (side === 'after' ? 1 : 0);
    ways.push(() => insertItem(draft, list, index, code));
  }
  // Other rules may share that list, and this leaves them as they are.
  if (object && use && use.value !== list && isAtEnd) {
    ways.push(() => addAtEnd(object.draft, use, side, code));
  }
  draft.drafts.choose(ways)?.();
}

function addAtEnd(draft: DraftFile, use: Property, side: 'before' | 'after', code: string): void {
  const { value } = use;
  if (value.type === 'ArrayExpression') {
    return insertItem(draft, value, side === 'after' ? value.elements.length : 0, code);
  }
  const shared = `...${draft.textOf(value)}`;
  replaceValue(draft, use, side === 'after' ? `[${shared}, ${code}]` : `[${code}, ${shared}]`);
}

/** How the file writes this loader elsewhere, with its options and its choice between modes. */
export function writtenElsewhere(draft: DraftFile, name: string): string | undefined {
  // Its options are about one kind of sheet, and would be wrong for another.
  if (knownLoader(name).role === 'makes-css-module') return undefined;
  const isRule = (item: Code) =>
    literalsOf(item, 'ObjectExpression').some(
      ({ node }) => fieldOf(node, 'test') ?? fieldOf(node, 'use'),
    );
  const entry = draft
    .nodes(({ type }) => type === 'ArrayExpression')
    .flatMap((it) => (it.type === 'ArrayExpression' ? itemsOf(it) : []))
    .map((node) => ({ draft, node }))
    .find((it) => !isRule(it) && !isGroup(it) && spellingOf(it, name));
  if (entry || knownLoader(name).role !== 'extracts-css') return entry && draft.textOf(entry.node);
  const [plugin] = draft.nodes(
    (it) => it.type === 'NewExpression' && /extract/i.test(draft.textOf(it.callee)),
  );
  return plugin?.type === 'NewExpression' ? `${draft.textOf(plugin.callee)}.loader` : undefined;
}

function rewriteAsUseList(find: () => Entry): void {
  const { draft, node } = find();
  const [, owner] = draft.ancestorsOf(node);
  const use = owner?.type === 'ObjectExpression' ? fieldOf(owner, 'use') : undefined;
  if (use?.value === node) return replaceValue(draft, use, `[${draft.textOf(node)}]`);
  const fieldNow = (key: string) => {
    const { node: rule } = find();
    return rule.type === 'ObjectExpression' ? { rule, field: fieldOf(rule, key) } : {};
  };
  const { rule, field: options } = fieldNow('options');
  const optionsText = options && draft.textOf(options);
  if (rule && options) removeItem(draft, rule, options);
  const { field: loader } = fieldNow('loader');
  if (!loader) return;
  const entry = optionsText
    ? `{ ${draft.textOf(loader)}, ${optionsText} }`
    : draft.textOf(loader.value);
  draft.change({ start: loader.start, end: loader.end, text: `use: [${entry}]` });
}

export function removeLoader(rule: FindRule, loader: ListedLoader): void {
  const { draft, node, list } = findEntry(rule(), loader);
  if (list && loader.count > 1) return removeItem(draft, list, node);
  const { draft: own, node: whole } = rule();
  const isAboutLoaders = (it: AnyNode) =>
    /^\W?(test|include|exclude|use|loader|options|enforce)\b/.test(own.textOf(it));
  if (whole.type !== 'ObjectExpression' || whole.properties.every(isAboutLoaders)) {
    return removeRule(rule());
  }
  for (const key of ['use', 'options', 'loader']) {
    const { node: now } = rule();
    const field = now.type === 'ObjectExpression' && fieldOf(now, key);
    if (field) removeItem(own, now, field);
  }
}

export function removeRule({ draft, node }: Code): void {
  const [list] = draft.ancestorsOf(node);
  if (list?.type !== 'ArrayExpression') throw new NotEditable('the config computes its rules');
  removeItem(draft, list, node);
}

/** The copy comes right after the rule, and keeps all of it but its conditions on the path. */
export function copyRule({ draft, node }: Code, test: RegExp): void {
  const [list] = draft.ancestorsOf(node);
  if (list?.type !== 'ArrayExpression' || node.type !== 'ObjectExpression') {
    throw new NotEditable('the config computes its rules');
  }
  const conditions = ['test', 'include', 'exclude'].map((key) => fieldOf(node, key));
  const kept = node.properties.filter((it) => !conditions.some((each) => each === it));
  const fields = kept.map((it) => draft.textOf(it));
  const indent = kept[0] && indentOf(draft, kept[0]);
  const gap = indent === undefined ? ' ' : draft.lineEnd + indent;
  const end = indent === undefined ? ' ' : `,${draft.lineEnd}${indentOf(draft, node) ?? ''}`;
  const code = `{${gap}${[`test: ${draft.code(test)}`, ...fields].join(`,${gap}`)}${end}}`;
  insertItem(draft, list, itemsOf(list).indexOf(node) + 1, code);
}

export function moveRule({ draft, node }: Code, before: Code): void {
  const [list] = draft.ancestorsOf(node);
  if (list?.type !== 'ArrayExpression' || !itemsOf(list).includes(before.node)) {
    throw new NotEditable('the two rules are not written side by side');
  }
  moveItem(draft, list, itemsOf(list).indexOf(node), itemsOf(list).indexOf(before.node));
}

/** The object that has, or may be given, this loader's `options`. A bare name is made into one. */
export function optionsHolderOf(rule: FindRule, loader: ListedLoader): ObjectCode {
  const entry = findEntry(rule(), loader);
  const spelling = spellingOf(entry, loader.name);
  const [object] = literalsOf(spelling ?? entry, 'ObjectExpression');
  if (object) return object;
  // Of a choice between two loaders, only this one's branch gets options.
  const { draft, node } =
    spelling && entry.node.type === 'ConditionalExpression' ? spelling : entry;
  const isName = spelling ?? stringValue(node) ?? /\.loader$|\.resolve\(/.exec(draft.textOf(node));
  if (!isName || /[?!]/.test(draft.textOf(spelling?.draft === draft ? spelling.node : node))) {
    throw new NotEditable(`the options of ${loader.name} are not written as an object`);
  }
  draft.change({ start: node.start, end: node.end, text: `{ loader: ${draft.textOf(node)} }` });
  return optionsHolderOf(rule, loader);
}
