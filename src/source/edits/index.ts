import type { ObjectExpression } from 'acorn';
import { diffLines } from 'diff';
import type { SourceLocation } from '../../model/failure';
import type { Edit, FileEdit } from '../../model/finding';
import { baseName, escapeRegExp } from '../../model/format';
import { NotEditable, type Change, type Repair } from '../../model/repair';
import { dialectOf, parseSource } from '../syntax';
import { decode, digestOf } from './apply';
import { appendTo, configLiteral, extendCondition, importInto, separateRules } from './config';
import { DraftFile } from './draft-file';
import { moveField, setField, unwrapField } from './fields';
import { indentOf } from './lists';
import { addLoader, entryOf, moveLoader, removeLoader } from './loader-lists';

/** Where the config and its rules are written. */
export interface Places {
  config?: string;
  /** The user's rules, by their paths. */
  rules: Map<string, SourceLocation>;
  /** Unsaved files, as base64. */
  overlays?: Record<string, string>;
}

/** Writes a repair out as text. Throws a `NotEditable` where the files do not allow it. */
export function makeEdit({ title, changes, request }: Repair, places: Places): Edit {
  const editor = new Editor(places);
  for (const change of changes) editor.apply(change);
  return { title, request, files: [...editor.drafts.values()].map(toFileEdit) };
}

class Editor {
  readonly drafts = new Map<string, DraftFile>();

  constructor(private readonly places: Places) {}

  apply(change: Change): void {
    switch (change.type) {
      case 'move-loader':
        return moveLoader(...this.rule(change.loader.rule), change.loader, change.to);
      case 'add-loader':
        return addLoader(...this.rule(change.beside.rule), change.beside, change.side, change.name);
      case 'remove-loader':
        return removeLoader(...this.rule(change.loader.rule), change.loader);
      case 'set-option':
      case 'append-option': {
        const [draft, rule] = this.rule(change.loader.rule);
        const entry = entryOf(draft, rule, change.loader);
        const write = change.type === 'set-option' ? setField : appendTo;
        return write(draft, entry, ['options', ...change.path], draft.code(change.value));
      }
      case 'move-option': {
        const [draft, rule] = this.rule(change.loader.rule);
        const { loader, from, to } = change;
        const find = () => entryOf(draft, rule, loader);
        return moveField(draft, find, ['options', ...from], to && ['options', ...to]);
      }
      case 'unwrap-option': {
        const [draft, rule] = this.rule(change.loader.rule);
        return unwrapField(draft, entryOf(draft, rule, change.loader), ['options', ...change.path]);
      }
      case 'append-field': {
        const [draft, config] = this.config();
        const { path, value, orElse } = change;
        return appendTo(draft, config(), path, draft.code(value), draft.code([...orElse, value]));
      }
      case 'set-field': {
        const [draft, object] = change.rule === undefined ? this.config() : this.rule(change.rule);
        return setField(draft, object(), change.path, draft.code(change.value));
      }
      case 'extend-condition': {
        const [draft, rule] = this.rule(change.rule);
        return extendCondition(draft, rule(), change.key, draft.code(change.value));
      }
      case 'separate-rules': {
        const [[draft, first], [other, second]] = [
          this.rule(change.rules[0]),
          this.rule(change.rules[1]),
        ];
        if (draft !== other) throw new NotEditable('the two rules are in different files');
        return separateRules(draft, first(), second());
      }
      case 'add-rule': {
        const [draft, config] = this.config();
        return appendTo(draft, config(), ['module', 'rules'], draft.code(change.value));
      }
      case 'add-plugin': {
        const [draft, config] = this.config();
        const name = importInto(draft, change.name, change.from, change.isNamedExport);
        return appendTo(draft, config(), ['plugins'], `new ${name}()`);
      }
      case 'replace':
        return replaceText(this.draft(change.at.file), change);
      case 'declare-read':
        return declareRead(this.draft(change.at.file), change);
      case 'recode':
        this.draft(change.file).recodes = true;
    }
  }

  private draft(file: string): DraftFile {
    const draft = this.drafts.get(file) ?? new DraftFile(file, this.places.overlays?.[file]);
    this.drafts.set(file, draft);
    return draft;
  }

  private rule(path: string): [DraftFile, () => ObjectExpression] {
    const location = this.places.rules.get(path);
    const computed = new NotEditable(`the config computes ${path}`);
    if (location?.line === undefined) throw computed;
    const draft = this.draft(location.file);
    const find = () => {
      const offset = draft.offsetOf(location);
      const [node] = draft.nodes((it) => it.type === 'ObjectExpression' && it.start === offset);
      if (node?.type !== 'ObjectExpression') throw computed;
      return node;
    };
    return [draft, find];
  }

  /** The config that has the rules, which need not be in the file that the build names. */
  private config(): [DraftFile, () => ObjectExpression] {
    const rule = [...this.places.rules.values()].find(({ line }) => line !== undefined);
    const file = rule?.file ?? this.places.config;
    if (file === undefined || (!rule && !/pack/.test(baseName(file)))) {
      throw new NotEditable('the project has no webpack config of its own');
    }
    const draft = this.draft(file);
    return [draft, () => configLiteral(draft, rule && draft.offsetOf(rule))];
  }
}

function replaceText(
  draft: DraftFile,
  { at, from, to, isQuoted }: Extract<Change, { type: 'replace' }>,
): void {
  const text = escapeRegExp(from);
  const pattern = new RegExp(isQuoted ? `(?<=['"\`])${text}(?![\\w-])` : text, 'g');
  pattern.lastIndex = draft.offsetOf(at);
  const start = at.line === undefined ? undefined : pattern.exec(draft.text)?.index;
  if (start === undefined) throw new NotEditable(`${from} is not written out in ${draft.file}`);
  draft.change({ start, end: start + from.length, text: to });
}

/** Puts `this.addDependency(path)`, or the like, before the statement that reads the path. */
function declareRead(
  draft: DraftFile,
  { at, method }: Extract<Change, { type: 'declare-read' }>,
): void {
  const offset = draft.offsetOf(at);
  const around = draft.nodes(({ start, end }) => start <= offset && offset < end);
  const call = around.findLast((it) => it.type === 'CallExpression' && offset < it.callee.end);
  const blocks = around.flatMap((it) => (it.type === 'BlockStatement' ? it.body : []));
  const statement = around.findLast((it) => blocks.some((each) => each === it));
  const [argument] = call?.type === 'CallExpression' ? call.arguments : [];
  if (!argument || !statement) throw new NotEditable('the call that reads it was not found');
  const indent = indentOf(draft, statement);
  const gap = indent === undefined ? ' ' : draft.lineEnd + indent;
  const text = `this.${method}(${draft.textOf(argument)});${gap}`;
  draft.change({ start: statement.start, end: statement.start, text });
}

function toFileEdit({ file, bytes, original, text, recodes }: DraftFile): FileEdit {
  const { encoding } = decode(bytes);
  if (!recodes && !encoding.startsWith('UTF-8')) {
    throw new NotEditable(`${file} is ${encoding} text`);
  }
  const parses = (code: string) => parseSource(code, dialectOf(file)) !== undefined;
  if (/\.[cm]?[jt]sx?$/.test(file) && !parses(text) && parses(original)) {
    throw new NotEditable(`${file} would no longer parse`);
  }
  const edit: FileEdit = { file, digest: digestOf(bytes), replacements: [], diff: [] };
  let start = 0;
  for (const { added, removed, value } of diffLines(original, text)) {
    const end = added ? start : start + value.length;
    if (added || removed) {
      const last = edit.replacements.at(-1);
      if (added && last?.end === start) last.text += value;
      else edit.replacements.push({ start, end, text: added ? value : '' });
      const lines = value.replace(/\r?\n$/, '').split(/\r?\n/);
      edit.diff.push(...lines.map((line) => (added ? '+' : '-') + line));
    }
    start = end;
  }
  return recodes ? { ...edit, recodes } : edit;
}
