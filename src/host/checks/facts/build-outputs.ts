import { textOf } from '../../../model/content';
import type { Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { parseSource } from '../../../source/syntax';

/** Where a node stands and how it is spelt, which change nothing that the code does. */
const LAYOUT = new Set(['start', 'end', 'raw', 'shorthand']);
/** The comments that webpack acts on. */
const MAGIC_COMMENT = /\bwebpack[A-Z]\w*\s*:[^*\n]*/g;

/** What the loaders made of each file in one whole build. */
export class BuildOutputs {
  /** A file has several where a pitch or a block requests it again. */
  private readonly byFile = new Map<string, Set<string>>();

  read(trace: Trace): void {
    const texts = this.byFile.get(trace.resourcePath) ?? new Set<string>();
    this.byFile.set(trace.resourcePath, texts.add(resultOf(trace)));
  }

  /** The build made the same of that file as this run did. */
  hasResultOf(trace: Trace): boolean {
    return this.byFile.get(trace.resourcePath)?.has(resultOf(trace)) ?? false;
  }

  /** How many different results a file has. */
  countFor(file: string): number {
    return this.byFile.get(file)?.size ?? 0;
  }

  /** Its loaders gave the code that they were given, but for its layout and comments. */
  leavesUnchanged(file: string): boolean {
    return this.byFile.has(file) && this.isEquivalent(file, new BuildOutputs());
  }

  isEquivalent(file: string, other: BuildOutputs): boolean {
    if (!this.byFile.has(file) && !other.byFile.has(file)) return true;
    const [ours, theirs] = [this.textsOf(file), other.textsOf(file)];
    return (
      ours.length === theirs.length &&
      ours.every((one) => theirs.includes(one) || theirs.some((it) => isSameCode(one, it)))
    );
  }

  /** A file that no loader ran on goes to the bundler as it is. */
  private textsOf(file: string): string[] {
    return [...(this.byFile.get(file) ?? [readText(file) ?? ''])];
  }
}

function resultOf({ steps }: Trace): string {
  const result = steps.findLast(({ output }) => output)?.output;
  return result && 'base64' in result ? result.base64 : textOf(result);
}

function isSameCode(a: string, b: string): boolean {
  const meaning = meaningOf(a);
  return meaning !== undefined && meaning === meaningOf(b);
}

/** A script's tree as text. Undefined if it does not parse. */
function meaningOf(code: string): string | undefined {
  const tree = parseSource(code, 'js');
  const keep = function (this: { type?: string }, key: string, value: unknown) {
    // The parts of a template have no `type`, and a tag can read their raw text.
    if (LAYOUT.has(key) && this.type !== undefined) return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  };
  return tree && JSON.stringify([tree, code.match(MAGIC_COMMENT)?.map((it) => it.trim())], keep);
}
