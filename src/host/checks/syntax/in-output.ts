// Tells whether a module's use of some syntax is still there in an output file. The bundler and the minifier
// may have dropped or lowered it, while another module's use of the same syntax stays.
import { groupBy } from '../../../model/lists';
import type { FeatureId } from './features';
import { mayHave, scanScript, type Scan, type SyntaxUse } from './scan';

/**
 * A use is recognised by up to `MARKS` words near it in its module. In the output, they must be
 * within `REACH` words of it.
 */
const MARKS = 4;
const REACH = 12;

export interface MarkedUse extends SyntaxUse {
  /** The nearest words in the use's own block. */
  marks: string[];
}

export function markUses({ uses, words, blocks }: Scan): MarkedUse[] {
  const open: Scan['blocks'] = [];
  let next = 0;
  return uses.map((use) => {
    for (let it = blocks[next]; it && it.start <= use.start; it = blocks[++next]) open.push(it);
    while ((open.at(-1)?.end ?? Infinity) <= use.start) open.pop();
    const { start, end } = open.at(-1) ?? use;
    const at = firstFrom(words, use.start);
    const near = words
      .slice(Math.max(0, at - MARKS), at + MARKS)
      .filter((it) => start <= it.start && it.start < end);
    // Words inside the use come first, since they stay with it wherever a minifier moves it.
    const distance = (it: { start: number }) =>
      Math.max(0, use.start - it.start, it.start - use.end);
    near.sort((a, b) => distance(a) - distance(b));
    return { ...use, marks: [...new Set(near.slice(0, MARKS).map(({ text }) => text))] };
  });
}

/** The index of the first item that starts at or after an offset. */
function firstFrom(items: { start: number }[], offset: number): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((items[middle]?.start ?? 0) < offset) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** A use in an output file: `start` counts the words before it, and `offset` the characters. */
interface Place {
  start: number;
  offset: number;
}

export class OutputScript {
  private readonly words: string[] = [];
  private readonly uses = new Map<FeatureId, Place[]>();
  private wordIndexes?: Map<string, number[]>;

  /** Nothing if the text does not parse. */
  static read(code: string, wanted: FeatureId[]): OutputScript | undefined {
    const script = new OutputScript();
    if (!mayHave(code, wanted) && !code.includes('eval(')) return script;
    const scan = scanScript(code, wanted);
    if (!scan) return undefined;
    script.add(scan);
    for (const { code: inner, start } of scan.evaluated) {
      const innerScan = mayHave(inner, wanted) && scanScript(inner, wanted);
      if (innerScan) script.add(innerScan, start);
    }
    return script;
  }

  /** The offset of each use of a feature. */
  offsetsOf(id: FeatureId): number[] {
    return (this.uses.get(id) ?? []).map(({ offset }) => offset);
  }

  /** The offset of a use of the same feature that has most of these marks around it. */
  find({ id, marks }: MarkedUse): number | undefined {
    const uses = this.uses.get(id);
    if (!uses) return undefined;
    const needed = Math.floor(marks.length / 2) + 1;
    // A match needs most of the marks, so it must have one of the rarest. Only their positions are
    // searched.
    const rarest = marks
      .map((it) => this.indexesOf(it))
      .sort((a, b) => a.length - b.length)
      .slice(0, marks.length - needed + 1);
    for (const indexes of rarest) {
      for (const index of indexes) {
        const near = uses.slice(firstFrom(uses, index - REACH), firstFrom(uses, index + REACH));
        const found = near.find(({ start }) => {
          const around = this.words.slice(Math.max(0, start - REACH), start + REACH);
          return marks.filter((it) => around.includes(it)).length >= needed;
        });
        if (found) return found.offset;
      }
    }
    return undefined;
  }

  private indexesOf(word: string): number[] {
    this.wordIndexes ??= new Map(groupBy([...this.words.keys()], (it) => this.words[it] ?? ''));
    return this.wordIndexes.get(word) ?? [];
  }

  private add({ uses, words }: Scan, offsetOfEval?: number): void {
    for (const { id, start } of uses) {
      const places = this.uses.get(id) ?? [];
      const before = this.words.length + firstFrom(words, start);
      places.push({ start: before, offset: offsetOfEval ?? start });
      this.uses.set(id, places);
    }
    for (const { text } of words) this.words.push(text);
  }
}
