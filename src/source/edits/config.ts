// Changes to a config as a whole, and to the conditions of its rules.
import path from 'node:path';
import type { AnyNode, ObjectExpression } from 'acorn';
import { escapeRegExp } from '../../model/format';
import { NotEditable } from '../../model/suggestion';
import { stringValue } from '../literal';
import { isModuleStatement } from '../node-kinds';
import { namesBoundBy } from '../syntax';
import type { DraftFile } from './draft-file';
import { objectFor, replaceValue, setField } from './fields';
import { fieldOf, literalsOf, type Code } from './follow';
import { insertItem, itemsOf, removeItem } from './lists';
import { removeRule } from './loader-lists';

const CONFIG_KEYS = ['entry', 'output', 'module', 'mode', 'devtool', 'resolve', 'devServer'];

/** What a config's file exports. Of an array of configs, the one around `rule` is the first guess. */
export function configIn(draft: DraftFile, rule?: Code): Code {
  const exported = { draft, node: draft.tree };
  if (objectFor(exported, [])) return exported;

  const inArrays = literalsOf(exported, 'ArrayExpression').flatMap((list) =>
    itemsOf(list.node).map((node) => ({ ...list, node })),
  );
  // A program that calls webpack itself exports nothing.
  const byKeys = draft
    .nodes((it) => it.type === 'ObjectExpression' && CONFIG_KEYS.some((key) => fieldOf(it, key)))
    .map((node) => ({ draft, node }));
  const around = rule?.draft.ancestorsOf(rule.node) ?? [];
  const hasRule = (it: Code) =>
    Number(literalsOf(it, 'ObjectExpression').some(({ node }) => around.includes(node)));
  const configs = inArrays.length > 0 ? inArrays : byKeys;
  const config = draft.drafts.choose(configs.sort((a, b) => hasRule(b) - hasRule(a)));
  if (!config) throw new NotEditable('the config is computed');
  return config;
}

/** Code for an absolute path that holds wherever the project is checked out. */
export function pathCode(draft: DraftFile, target: string): string {
  const relative = path.relative(path.dirname(draft.file), target).replaceAll(path.sep, '/');
  const from = /['"]node:path['"]/.test(draft.text) ? 'node:path' : 'path';
  const hasWhole = new RegExp(`[\\w$]\\s*(=\\s*require\\(|from\\s*)['"]${from}['"]`).test(
    draft.text,
  );
  const isTaken = !hasWhole && /\b(const|let|var) path\b/.test(draft.text);
  const isModule = /^(import|export) /m.test(draft.text) && !/\.c?ts$/.test(draft.file);
  const folder =
    isModule && !draft.text.includes('__dirname') ? 'import.meta.dirname' : '__dirname';
  const name = importInto(draft, isTaken ? 'nodePath' : 'path', from, false);
  return `${name}.resolve(${folder}, ${draft.code(relative)})`;
}

/** Sets an option of a preset or plugin that is listed as `name`, or as `[name, options]`. */
export function setAddOnOption(draft: DraftFile, name: RegExp, key: string, code: string): void {
  const named = draft.drafts.choose(draft.nodes((it) => name.test(stringValue(it) ?? '')));
  if (!named) throw new NotEditable(`${draft.file} does not name the preset`);
  const [parent, grandparent] = draft.ancestorsOf(named);
  // It may be named through `require.resolve`.
  const item = parent?.type === 'CallExpression' ? parent : named;
  const [list, outer] = item === named ? [parent, grandparent] : draft.ancestorsOf(item);
  const field = `{ ${draft.key(key)}: ${code} }`;
  if (list?.type !== 'ArrayExpression' || outer?.type !== 'ArrayExpression') {
    const text = `[${draft.textOf(item)}, ${field}]`;
    return draft.change({ start: item.start, end: item.end, text });
  }
  const [, options] = itemsOf(list);
  if (options) setField({ draft, node: options }, [key], code);
  else insertItem(draft, list, 1, field);
}

/** Removes an option of a preset or plugin. One that is left with none is listed by its name alone. */
export function removeAddOnOption(draft: DraftFile, name: RegExp, key: string): void {
  const isNamed = (item: AnyNode) =>
    name.test(stringValue(item.type === 'CallExpression' ? item.arguments[0] : item) ?? '');
  const entries = draft
    .nodes(({ type }) => type === 'ArrayExpression')
    .flatMap((list) => {
      const [item, options] = list.type === 'ArrayExpression' ? itemsOf(list) : [];
      if (!item || options?.type !== 'ObjectExpression' || !isNamed(item)) return [];
      const field = fieldOf(options, key);
      return field ? { list, item, options, field } : [];
    });
  const entry = draft.drafts.choose(entries);
  if (!entry) throw new NotEditable(`${draft.file} does not give the preset its ${key}`);
  const { list, item, options, field } = entry;
  if (options.properties.length > 1) return removeItem(draft, options, field);
  draft.change({ start: list.start, end: list.end, text: draft.textOf(item) });
}

/** Gives the name by which the file knows an export, and imports it if the file does not. */
export function importInto(
  draft: DraftFile,
  name: string,
  from: string,
  isNamedExport: boolean,
): string {
  const { tree, text, lineEnd } = draft;
  const source = `['"]${escapeRegExp(from)}['"]`;
  const whole = new RegExp(`([\\w$]+)\\s*(?:=\\s*require\\(|from\\s*)${source}`).exec(text)?.[1];
  if (isNamedExport && new RegExp(`\\b${name}\\b[^;]*${source}`).test(text)) return name;
  if (tree.type === 'Program' && isNamedExport && tree.body.flatMap(namesBoundBy).includes(name)) {
    return name;
  }
  if (whole !== undefined) return isNamedExport ? `${whole}.${name}` : whole;

  const statements = tree.type === 'Program' ? tree.body : [];
  const isModule = statements.some(isModuleStatement);
  const binding = isNamedExport ? `{ ${name} }` : name;
  const ending = /;\s*$/m.test(text) ? ';' : '';
  const line = isModule
    ? `import ${binding} from ${draft.code(from)}${ending}`
    : `const ${binding} = require(${draft.code(from)})${ending}`;
  const isImport = (it: AnyNode) =>
    /^(import\b|['"]use |(const|let|var) [^=]*= *require\()/.test(draft.textOf(it));
  const last = statements[statements.findIndex((it) => !isImport(it)) - 1];
  const at = last
    ? last.end + text.slice(last.end).search(/[\r\n]|$/)
    : (/^#!.*\s+/.exec(text)?.[0].length ?? 0);
  draft.change({ start: at, end: at, text: last ? lineEnd + line : line + lineEnd });
  return name;
}

/** A list of conditions holds if any one does. */
export function extendCondition(rule: Code, key: string, code: string): void {
  const object = objectFor(rule, [key]);
  const field = object && fieldOf(object.node, key);
  if (!field) return setField(rule, [key], code);
  const { draft } = object;
  if (field.value.type !== 'ArrayExpression') {
    return replaceValue(draft, field, `[${draft.textOf(field.value)}, ${code}]`);
  }
  insertItem(draft, field.value, itemsOf(field.value).length, code);
}

/** Wraps a condition, whatever its form. A lookahead in its pattern would fail on the paths of pnpm. */
export function exceptFromCondition(rule: Code, key: string, code: string): void {
  const object = objectFor(rule, [key]);
  const field = object && fieldOf(object.node, key);
  if (!field) throw new NotEditable(`the config computes the rule's ${key}`);
  const { draft } = object;
  const { value: node } = field;
  if (node.type === 'ObjectExpression') return extendCondition({ draft, node }, 'not', code);
  const text = draft.textOf(node);
  const held = node.type === 'ArrayExpression' ? `or: ${text}` : `and: [${text}]`;
  replaceValue(draft, field, `{ ${held}, not: [${code}] }`);
}

/** Excludes the narrower rule's files from the wider one. */
export function separateRules(
  { draft, node: first }: Code,
  { draft: other, node: second }: Code,
): void {
  if (draft !== other || first.type !== 'ObjectExpression' || second.type !== 'ObjectExpression') {
    throw new NotEditable('the two rules are not written side by side');
  }
  const conditionsOf = (rule: ObjectExpression) =>
    ['test', 'include']
      .flatMap((key) => fieldOf(rule, key) ?? [])
      .map(({ value }) => draft.textOf(value));
  const hasOthers = (rule: ObjectExpression) =>
    rule.properties.some((it) =>
      /^\W?(exclude|resource|issuer|dependency|\.\.)/.test(draft.textOf(it)),
    );
  // More conditions, fewer alternatives and a longer pattern each let fewer files through.
  const width = (rule: ObjectExpression) => {
    const all = conditionsOf(rule);
    return (
      all.join('').replace(/[^|?[]/g, '').length * 100 - all.length * 1000 - all.join('').length
    );
  };
  const [narrow, wide] = width(first) <= width(second) ? [first, second] : [second, first];
  const own = conditionsOf(narrow);
  if (hasOthers(narrow) || own.length === 0) {
    throw new NotEditable('the two rules differ in more than their patterns');
  }
  if (own.join() === conditionsOf(wide).join()) return removeRule({ draft, node: wide });
  const condition = own.length > 1 ? `{ and: [${own.join(', ')}] }` : own.join();
  extendCondition({ draft, node: wide }, 'exclude', condition);
}
