// Changes to a config as a whole, and to the conditions of its rules.
import type { AnyNode, ObjectExpression } from 'acorn';
import { escapeRegExp } from '../../model/format';
import { NotEditable } from '../../model/repair';
import { DraftFile } from './draft-file';
import { fieldOf, replaceValue, setField, valueOf } from './fields';
import { insertItem, itemsOf } from './lists';
import { removeRule } from './loader-lists';

const CONFIG_KEYS = ['entry', 'output', 'module', 'mode', 'devtool', 'resolve', 'devServer'];

/** The outermost literal that has a config's keys. Of several, the one around `offset`. */
export function configLiteral(draft: DraftFile, offset?: number): ObjectExpression {
  const all = draft.nodes(
    (it) => it.type === 'ObjectExpression' && CONFIG_KEYS.some((key) => fieldOf(it, key)),
  );
  const contains = (outer: AnyNode, at: number) => outer.start < at && at < outer.end;
  const outermost = all.filter((it) => !all.some((outer) => contains(outer, it.start)));
  const [only, another] =
    outermost.length > 1 ? outermost.filter((it) => contains(it, offset ?? -1)) : outermost;
  if (only?.type !== 'ObjectExpression' || another) throw new NotEditable('the config is computed');
  return only;
}

/** Adds `code` to the list at a path. Where there is no list, `whole` is written there. */
export function appendTo(
  draft: DraftFile,
  config: ObjectExpression,
  path: string[],
  code: string,
  whole = `[${code}]`,
): void {
  const list = path.reduce<AnyNode | undefined>(
    (object, key) => (object?.type === 'ObjectExpression' ? valueOf(draft, object, key) : object),
    config,
  );
  if (!list) return setField(draft, config, path, whole);
  if (list.type !== 'ArrayExpression') {
    throw new NotEditable(`the config computes ${path.join('.')}`);
  }
  insertItem(draft, list, itemsOf(list).length, code);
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
  if (whole !== undefined) return isNamedExport ? `${whole}.${name}` : whole;

  const statements = tree.type === 'Program' ? tree.body : [];
  const isModule = statements.some(({ type }) => /^(Import|Export)/.test(type));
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

/** A list of conditions contains if any one does. */
export function extendCondition(
  draft: DraftFile,
  rule: ObjectExpression,
  key: string,
  code: string,
): void {
  const field = fieldOf(rule, key);
  if (!field) return setField(draft, rule, [key], code);
  if (field.value.type !== 'ArrayExpression') {
    return replaceValue(draft, field, `[${draft.textOf(field.value)}, ${code}]`);
  }
  insertItem(draft, field.value, itemsOf(field.value).length, code);
}

/** Excludes the narrower rule's files from the wider one. Of two with the same files, one is removed. */
export function separateRules(
  draft: DraftFile,
  first: ObjectExpression,
  second: ObjectExpression,
): void {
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
  if (own.join() === conditionsOf(wide).join()) return removeRule(draft, wide);
  extendCondition(
    draft,
    wide,
    'exclude',
    own.length > 1 ? `{ and: [${own.join(', ')}] }` : own.join(),
  );
}
