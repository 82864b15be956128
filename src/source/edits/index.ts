import { diffLines } from 'diff';
import type { Edit, FileEdit } from '../../model/finding';
import { escapeRegExp } from '../../model/format';
import { knownLoader } from '../../model/loaders';
import { NotEditable, type Change, type Suggestion } from '../../model/suggestion';
import { withLocalImports } from '../local-imports';
import { dialectOf, parseSource } from '../syntax';
import { applyFileEdit, ChangedMeanwhile, decode, digestOf } from './apply';
import * as config from './config';
import { Drafts, type DraftFile } from './draft-file';
import { appendTo, moveField, objectFor, setField, unwrapField } from './fields';
import { fieldOf, type Code } from './follow';
import { indentOf } from './lists';
import * as loaders from './loader-lists';
import { findConfig, findRule, MOST_GUESSES, type Places } from './locate';
import { changeSetting } from './settings';

/** The ways to write a suggestion out as text. Throws a `NotEditable` where the files allow none. */
export function makeEdits(
  { title, changes, request, within = [] }: Suggestion,
  places: Places,
): Edit[] {
  const edits = new Map<string, Edit>();
  let refusal = new NotEditable('it would change nothing');
  for (let guess = 0; guess < MOST_GUESSES; guess++) {
    try {
      const drafts = new Drafts(places.overlays, guess);
      for (const change of changes) new Editor(places, drafts, within).apply(change);
      const changed = [...drafts.opened.values()].filter(
        (it) => it.recodes || it.text !== it.original,
      );
      const files = changed.map(toFileEdit);
      if (files.length > 0) edits.set(JSON.stringify(files), { title, request, files });
    } catch (error) {
      if (!(error instanceof NotEditable)) throw error;
      if (guess === 0) refusal = error;
    }
  }
  if (edits.size === 0) throw refusal;
  return [...edits.values()];
}

class Editor {
  constructor(
    private readonly places: Places,
    private readonly drafts: Drafts,
    private readonly within: string[],
  ) {}

  apply(change: Change): void {
    switch (change.type) {
      case 'move-loader':
        return loaders.moveLoader(this.rule(change.loader.rule), change.loader, change.to);
      case 'add-loader':
        return loaders.addLoader(this.rule(change.beside.rule), change, loaderCode);
      case 'remove-loader':
        return loaders.removeLoader(this.rule(change.loader.rule), change.loader);
      case 'set-option':
      case 'append-option': {
        const holder = loaders.optionsHolderOf(this.rule(change.loader.rule), change.loader);
        const { path, value } = change;
        const { draft } = holder;
        if (change.type === 'set-option') {
          return setField(holder, ['options', ...path], draft.code(value));
        }
        const code = typeof value === 'string' ? draft.packageCode(value) : draft.code(value);
        return appendTo(holder, ['options', ...path], code);
      }
      case 'move-option': {
        const { loader, from, to } = change;
        const find = () => loaders.optionsHolderOf(this.rule(loader.rule), loader);
        return moveField(find, ['options', ...from], to && ['options', ...to]);
      }
      case 'unwrap-option': {
        const holder = loaders.optionsHolderOf(this.rule(change.loader.rule), change.loader);
        return unwrapField(holder, ['options', ...change.path]);
      }
      case 'set-add-on-option': {
        const draft = this.drafts.open(change.file);
        return config.setAddOnOption(draft, change.name, change.key, draft.code(change.value));
      }
      case 'remove-add-on-option':
        return config.removeAddOnOption(this.drafts.open(change.file), change.name, change.key);
      case 'append-field': {
        const { value, orElse, before } = change;
        const path = [...this.within, ...change.path];
        const { draft } = this.config();
        const whole = draft.code([...orElse, value]);
        return appendTo(this.config(), path, draft.code(value), { whole, before });
      }
      case 'append-path': {
        const path = [...this.within, ...change.path];
        const draft = this.fileWith(path);
        const code = config.pathCode(draft, change.target);
        const whole = `[${[...change.orElse.map((it) => draft.code(it)), code].join(', ')}]`;
        return appendTo(this.config(), path, code, { whole });
      }
      case 'set-field': {
        const owner = change.rule === undefined ? this.config() : this.rule(change.rule)();
        const path = change.rule === undefined ? [...this.within, ...change.path] : change.path;
        return setField(owner, path, owner.draft.code(change.value));
      }
      case 'set-path': {
        const path = [...this.within, ...change.path];
        const code = config.pathCode(this.fileWith(path), change.target);
        return setField(this.config(), path, code);
      }
      case 'extend-condition': {
        const rule = this.rule(change.rule)();
        return config.extendCondition(rule, change.key, rule.draft.code(change.value));
      }
      case 'except-from-condition': {
        const rule = this.rule(change.rule)();
        return config.exceptFromCondition(rule, change.key, rule.draft.code(change.value));
      }
      case 'separate-rules':
        return config.separateRules(this.rule(change.rules[0])(), this.rule(change.rules[1])());
      case 'remove-rule':
        return loaders.removeRule(this.rule(change.rule)());
      case 'move-rule':
        return loaders.moveRule(this.rule(change.rule)(), this.rule(change.before)());
      case 'copy-rule':
        return loaders.copyRule(this.rule(change.rule)(), change.test);
      case 'remove-setting':
      case 'rewrite-setting':
      case 'set-in-file':
      case 'append-in-file':
        return changeSetting(this.drafts, change);
      case 'move-field':
        return moveField(() => this.config(), change.from, change.to);
      case 'remove-field':
        return moveField(this.rule(change.rule), change.path);
      case 'add-rule': {
        const path = [...this.within, 'module', 'rules'];
        const draft = this.fileWith(path);
        const fields = Object.entries(change.value).map(([key, it]) => `${key}: ${draft.code(it)}`);
        const use = change.use?.map((name) => loaderCode(draft, name));
        const all = use ? [...fields, `use: [${use.join(', ')}]`] : fields;
        return appendTo(this.config(), path, `{ ${all.join(', ')} }`);
      }
      case 'add-plugin': {
        const { name, from, isNamedExport, options, isFactory } = change;
        const path = [...this.within, 'plugins'];
        const known = config.importInto(this.fileWith(path), name, from, isNamedExport);
        const given = options === undefined ? '' : this.fileWith(path).code(options);
        return appendTo(this.config(), path, `${isFactory ? '' : 'new '}${known}(${given})`);
      }
      case 'replace':
        return replaceText(this.drafts, change);
      case 'declare-read':
        return declareRead(this.drafts.open(change.at.file), change);
      case 'restore': {
        const draft = this.drafts.open(change.file);
        return draft.change({ start: 0, end: draft.text.length, text: change.text });
      }
      case 'recode':
        this.drafts.open(change.file).recodes = true;
    }
  }

  /** Each change parses the file anew, so the rule is looked up again for each. */
  private rule(path: string): () => Code {
    return () => findRule(path, this.places, this.drafts);
  }

  private config(): Code {
    return findConfig(this.places, this.drafts);
  }

  /** The file in which a field of the config is, or would be, written. */
  private fileWith([key = '', ...rest]: string[], owner = this.config()): DraftFile {
    const { draft, node } = objectFor(owner, [key, ...rest]) ?? owner;
    const field = node.type === 'ObjectExpression' ? fieldOf(node, key) : undefined;
    return field && rest.length > 0 ? this.fileWith(rest, { draft, node: field.value }) : draft;
  }
}

/** A loader as this file would write it. */
function loaderCode(draft: DraftFile, name: string): string {
  const { role, plugin } = knownLoader(name);
  const elsewhere = loaders.writtenElsewhere(draft, name);
  if (elsewhere !== undefined || role !== 'extracts-css' || !plugin) {
    return elsewhere ?? draft.packageCode(name);
  }
  return `${config.importInto(draft, plugin.name, plugin.from ?? name, plugin.isNamedExport)}.loader`;
}

function replaceText(drafts: Drafts, change: Extract<Change, { type: 'replace' }>): void {
  const { at, from, to, isQuoted, mayBeElsewhere } = change;
  const text = escapeRegExp(from);
  const pattern = new RegExp(isQuoted ? `(?<=['"\`])${text}(?![\\w-])` : text, 'g');
  const placesIn = (draft: DraftFile) =>
    [...draft.text.matchAll(pattern)].map(({ index: start }) => ({ draft, start }));
  const own = drafts.open(at.file);
  const after = placesIn(own).filter(({ start }) => start >= own.offsetOf(at));
  const elsewhere = () => [
    ...placesIn(own).filter(({ start }) => start < own.offsetOf(at)),
    ...[...withLocalImports(at.file)].slice(1).flatMap((file) => placesIn(drafts.open(file))),
  ];
  const place = mayBeElsewhere
    ? drafts.choose([...after.slice(0, 1), ...elsewhere()])
    : at.line !== undefined && after[0];
  if (!place) throw new NotEditable(`${from} is not written out in ${at.file}`);
  place.draft.change({ start: place.start, end: place.start + from.length, text: to });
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

/** The files of an edit as it leaves them, in base64. */
export function resultsOf(
  { files }: Edit,
  overlays?: Record<string, string>,
): Record<string, string> {
  const drafts = new Drafts(overlays);
  return Object.fromEntries(
    files.map((each) => {
      const result = applyFileEdit(each, drafts.open(each.file).bytes);
      if (!result) throw new ChangedMeanwhile(each.file);
      return [each.file, result.toString('base64')];
    }),
  );
}

/** One edit for a whole series. `results` has each file that they change, as it is after the last. */
export function joinEdits(
  edits: Edit[],
  results: Record<string, string>,
  overlays: Record<string, string> | undefined,
): Edit {
  const drafts = new Drafts(overlays);
  for (const { file, recodes } of edits.flatMap(({ files }) => files)) {
    const draft = drafts.open(file);
    draft.text = decode(Buffer.from(results[file] ?? '', 'base64')).text;
    draft.recodes ||= recodes === true;
  }
  const titles = edits.map(({ title }, index) =>
    index === 0 ? title : title.replace(/^./, (it) => it.toLowerCase()),
  );
  return {
    title: titles.join(', then '),
    request: edits.findLast(({ request }) => request !== undefined)?.request,
    files: [...drafts.opened.values()].map(toFileEdit),
  };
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
