import fs from 'node:fs';
import { parseExpressionAt, type AnyNode } from 'acorn';
import type { SourceLocation } from '../../model/failure';
import type { Replacement } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { NotEditable, type Value } from '../../model/suggestion';
import { isFile } from '../files';
import { resolveLinkedImport, resolveLocalImport } from '../local-imports';
import { locationAt } from '../request-position';
import { dialectOf, parseSource, visit } from '../syntax';
import { decode } from './apply';

/** The files that one edit reads and changes. */
export class Drafts {
  readonly opened = new Map<string, DraftFile>();

  constructor(
    /** Unsaved files, as base64. */
    readonly overlays: Record<string, string> = {},
    private readonly guess = 0,
  ) {}

  open(file: string): DraftFile {
    const draft = this.opened.get(file) ?? new DraftFile(file, this);
    this.opened.set(file, draft);
    return draft;
  }

  /** Where the text leaves several places open, each guess takes the next. */
  choose<Place>(places: Place[]): Place | undefined {
    return places[Math.min(this.guess, places.length - 1)];
  }
}

/** A file that is being changed in memory, one step after another. */
export class DraftFile {
  readonly bytes: Buffer;
  readonly original: string;
  text: string;
  /** It is to be saved as plain UTF-8. */
  recodes = false;
  private parsed?: AnyNode;
  private readonly history: Replacement[] = [];

  constructor(
    readonly file: string,
    readonly drafts: Drafts,
  ) {
    const unsaved = drafts.overlays[file];
    if (isInstalled(file)) throw new NotEditable(`${file} is in node_modules`);
    if (unsaved === undefined && !isFile(file)) throw new NotEditable(`${file} is not a file`);
    this.bytes = unsaved === undefined ? fs.readFileSync(file) : Buffer.from(unsaved, 'base64');
    this.original = this.text = decode(this.bytes).text;
  }

  get isJson(): boolean {
    return /(\.json|[\\/]\.\w+rc)$/.test(this.file);
  }

  /** A file such as `.postcssrc` may hold either. */
  get isYaml(): boolean {
    return (
      /\.ya?ml$/.test(this.file) ||
      (/[\\/]\.\w+rc$/.test(this.file) &&
        /^[\w-]+:/m.test(this.text) &&
        !/^\s*[{/]/.test(this.text))
    );
  }

  get tree(): AnyNode {
    this.parsed ??= this.isJson
      ? parseJson(this.text)
      : parseSource(this.text, dialectOf(this.file));
    if (!this.parsed) throw new NotEditable(`${this.file} could not be parsed`);
    return this.parsed;
  }

  get lineEnd(): string {
    return /\r\n|\r|\n/.exec(this.text)?.[0] ?? '\n';
  }

  get quote(): string {
    const count = (mark: string) => this.original.split(mark).length;
    return count('"') > count("'") ? '"' : "'";
  }

  /** Where a place in the original text is now. */
  offsetOf({ line = 1, column = 1 }: SourceLocation): number {
    const breaks = [...this.original.matchAll(/\r\n|\r|\n/g)];
    const before = breaks[line - 2];
    let offset = (before ? before.index + before[0].length : 0) + column - 1;
    for (const { start, end, text } of this.history) {
      if (end <= offset) offset += text.length - (end - start);
    }
    return offset;
  }

  /** For a node that was found before any change. */
  locationOf({ start }: { start: number }): SourceLocation {
    return locationAt(this.file, this.text, start);
  }

  textOf({ start, end }: { start: number; end: number }): string {
    return this.text.slice(start, end);
  }

  /** Makes the replacements, which must not overlap. Nodes found before it are then out of date. */
  change(...replacements: Replacement[]): void {
    for (const each of replacements.toReversed().sort((a, b) => b.start - a.start)) {
      this.text = this.text.slice(0, each.start) + each.text + this.text.slice(each.end);
      this.history.push(each);
    }
    this.parsed = undefined;
  }

  nodes(wanted: (node: AnyNode) => boolean): AnyNode[] {
    const found: AnyNode[] = [];
    visit(this.tree, (node) => {
      if (wanted(node)) found.push(node);
      return true;
    });
    return found.sort((a, b) => a.start - b.start);
  }

  /** The nodes around one, the innermost first. */
  ancestorsOf(inner: AnyNode): AnyNode[] {
    const around: AnyNode[] = [];
    visit(this.tree, (node) => {
      const isAround = node !== inner && node.start <= inner.start && inner.end <= node.end;
      if (isAround) around.unshift(node);
      return isAround;
    });
    return around;
  }

  /** The file that one of this file's imports leads to, if it is the project's own or its workspace's. */
  imported(specifier = ''): { draft: DraftFile; node: AnyNode }[] {
    const resolve = specifier.startsWith('.') ? resolveLocalImport : resolveLinkedImport;
    const file = resolve(this.file, specifier);
    if (file === undefined || isInstalled(file)) return [];
    const draft = this.drafts.open(file);
    return [{ draft, node: draft.tree }];
  }

  key(name: string): string {
    return /^[\w$]+$/.test(name) && !this.isJson ? name : this.code(name);
  }

  /** A loader or a preset, named as the file names the others. A shared config needs `require.resolve`. */
  packageCode(name: string): string {
    const resolves = /\brequire\.resolve\(['"][^'"]*(-loader|preset|plugin)/.test(this.text);
    const isResolvable = !name.startsWith('builtin:') && !name.startsWith('.');
    return resolves && isResolvable ? `require.resolve(${this.code(name)})` : this.code(name);
  }

  /** A value as source text, in this file's quotes. */
  code(value: Value): string {
    if (typeof value === 'string') {
      const escaped = value.replaceAll('\\', '\\\\').replaceAll(this.quote, `\\${this.quote}`);
      return this.quote + escaped + this.quote;
    }
    if (Array.isArray(value)) return `[${value.map((it) => this.code(it)).join(', ')}]`;
    if (typeof value !== 'object' || value instanceof RegExp) return String(value);
    const fields = Object.entries(value).map(([key, it]) => `${this.key(key)}: ${this.code(it)}`);
    return `{ ${fields.join(', ')} }`;
  }
}

/** Settings files allow comments and trailing commas, so they are read as JavaScript. */
function parseJson(text: string): AnyNode | undefined {
  try {
    return parseExpressionAt(text, 0, { ecmaVersion: 'latest' });
  } catch {
    return undefined;
  }
}
