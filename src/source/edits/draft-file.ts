import fs from 'node:fs';
import type { AnyNode } from 'acorn';
import type { SourceLocation } from '../../model/failure';
import type { Replacement } from '../../model/finding';
import { isInstalled } from '../../model/format';
import { asRecord } from '../../model/guards';
import { NotEditable, type Value } from '../../model/repair';
import { isFile } from '../files';
import { dottedName } from '../literal';
import { dialectOf, parseSource, visit } from '../syntax';
import { decode } from './apply';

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
    unsaved?: string,
  ) {
    if (isInstalled(file)) throw new NotEditable(`${file} is in node_modules`);
    if (unsaved === undefined && !isFile(file)) throw new NotEditable(`${file} is not a file`);
    this.bytes = unsaved === undefined ? fs.readFileSync(file) : Buffer.from(unsaved, 'base64');
    this.original = this.text = decode(this.bytes).text;
  }

  get tree(): AnyNode {
    this.parsed ??= parseSource(this.text, dialectOf(this.file));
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

  /** The literal behind a constant's name, a type assertion or a `.filter(Boolean)`. */
  literalOf(node: AnyNode, depth = 0): AnyNode {
    const { expression } = asRecord(node);
    let inner = node.type.startsWith('TS') ? (expression as AnyNode | undefined) : undefined;
    if (node.type === 'CallExpression' && node.callee.type === 'MemberExpression') {
      if (this.textOf(node).endsWith('.filter(Boolean)')) inner = node.callee.object;
    } else if (node.type === 'Identifier') {
      const [only, another] = this.nodes(
        (it) => it.type === 'VariableDeclarator' && dottedName(it.id) === node.name,
      );
      if (only?.type === 'VariableDeclarator' && !another) inner = only.init ?? undefined;
    }
    const literal = inner && depth < 4 ? this.literalOf(inner, depth + 1) : node;
    return /^(Array|Object)Expression$/.test(literal.type) ? literal : node;
  }

  /** A value as source text, in this file's quotes. */
  code(value: Value): string {
    if (typeof value === 'string') {
      const escaped = value.replaceAll('\\', '\\\\').replaceAll(this.quote, `\\${this.quote}`);
      return this.quote + escaped + this.quote;
    }
    if (Array.isArray(value)) return `[${value.map((it) => this.code(it)).join(', ')}]`;
    if (typeof value !== 'object' || value instanceof RegExp) return String(value);
    const fields = Object.entries(value).map(([key, it]) => `${key}: ${this.code(it)}`);
    return `{ ${fields.join(', ')} }`;
  }
}
