import { textOf, type Content } from '../../../model/content';
import type { Trace } from '../../../model/trace';
import { readText } from '../../../source/files';
import { parseSource } from '../../../source/syntax';
import type { BuildRecord } from '../../workers/build-record';
import { lackedUsesIn } from '../syntax/suspect';

/** The keys of a syntax node that hold only its position and spelling. */
const LAYOUT = new Set(['start', 'end', 'raw', 'shorthand']);
/** The comments that webpack acts on. */
const MAGIC_COMMENT = /\bwebpack[A-Z]\w*\s*:[^*\n]*/g;

/** What the loaders made of each file in one whole build. */
export class BuildOutputs {
  /**
   * The hashes of each file's results. A file has several if a pitching loader or a Vue block
   * requests it again.
   */
  private readonly byFile = new Map<string, Set<string | undefined>>();

  constructor(private readonly record: BuildRecord) {
    for (const { file, result, steps } of record.modules.values()) {
      if (steps.length > 0) {
        this.byFile.set(file, (this.byFile.get(file) ?? new Set<string | undefined>()).add(result));
      }
    }
  }

  /** Whether the build had the same result for the trace's file as the trace has. */
  hasResultOf(trace: Trace): boolean {
    return (
      this.byFile.has(trace.resourcePath) &&
      this.textsOf(trace.resourcePath).includes(asText(trace.result))
    );
  }

  /** How many different results a file has. */
  countFor(file: string): number {
    return this.byFile.get(file)?.size ?? 0;
  }

  /** Whether the file's loaders changed nothing but formatting and comments. */
  leavesUnchanged(file: string): boolean {
    return this.byFile.has(file) && areEquivalent(this.textsOf(file), [readText(file) ?? '']);
  }

  /**
   * Whether the file's result has syntax that the project's browsers lack. If the project names no
   * browsers, `orElse` is used.
   */
  isTooNew(file: string, orElse: string[]): boolean {
    const browsers = this.record.browsers?.oldest ?? orElse;
    return this.textsOf(file).some((it) => lackedUsesIn(it, browsers));
  }

  /** A file that no loader ran on goes to the bundler as it is. */
  private textsOf(file: string): string[] {
    const hashes = this.byFile.get(file);
    return hashes
      ? [...hashes].map((it) => asText(this.record.contentOf(it)))
      : [readText(file) ?? ''];
  }
}

export function areEquivalent(ours: string[], theirs: string[]): boolean {
  return (
    ours.length === theirs.length &&
    ours.every((one) => theirs.includes(one) || theirs.some((it) => isSameCode(one, it)))
  );
}

export function asText(content: Content | undefined): string {
  return content && 'base64' in content ? content.base64 : textOf(content);
}

function isSameCode(a: string, b: string): boolean {
  const meaning = meaningOf(a);
  return meaning !== undefined && meaning === meaningOf(b);
}

/** A script's syntax tree as text, without formatting. Undefined if it does not parse. */
function meaningOf(code: string): string | undefined {
  const tree = parseSource(code, 'js');
  const keep = function (this: { type?: string }, key: string, value: unknown) {
    // The `raw` text of a template's parts is kept, since a tag function can read it. Those objects
    // have no `type`.
    if (LAYOUT.has(key) && this.type !== undefined) return undefined;
    return typeof value === 'bigint' ? String(value) : value;
  };
  return tree && JSON.stringify([tree, code.match(MAGIC_COMMENT)?.map((it) => it.trim())], keep);
}
