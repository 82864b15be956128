// Tells which of several modules a text in the output is from, by the words that stand around it.
import { tokTypes } from 'acorn';
import type { TextPattern } from './text-pattern';

/**
 * How many characters to compare on each side. A module's code is not minified yet, so the same
 * words lie further apart there.
 */
const REACH_IN_OUTPUT = 200;
const REACHES_IN_MODULE = [200, 600, 1800];
const MOST_WORDS = 20;
const MOST_MATCHES = 30;

/** Every script has these words, so they do not help to tell modules apart. */
const KEYWORDS = new Set(Object.values(tokTypes).map(({ keyword }) => keyword));

/** The words around one place of an output file, the nearest first. */
export type Surroundings = string[];

export function surroundingsAt(content: string, offset: number): Surroundings {
  const start = Math.max(0, offset - REACH_IN_OUTPUT);
  const distance = ({ index, 0: word }: RegExpExecArray) =>
    Math.abs(start + index + word.length / 2 - offset);
  const words = [...content.slice(start, offset + REACH_IN_OUTPUT).matchAll(/[\w-]{3,}/g)]
    .sort((a, b) => distance(a) - distance(b))
    .map(([word]) => word)
    .filter((it) => !KEYWORDS.has(it));
  return [...new Set(words)].slice(0, MOST_WORDS);
}

export function surroundingsIn(content: string, pattern: TextPattern): Surroundings[] {
  return pattern.likeliestIn(content, MOST_MATCHES).map((it) => surroundingsAt(content, it.offset));
}

/**
 * The share, from 0 to 1, of the words around a place in the output that are also near the text in
 * a module. Nearer words weigh more.
 */
export function likeness(places: Surroundings[], code: string, pattern: TextPattern): number {
  const weightOf = (order: number) => 1 / (order + 3);
  const shares = pattern.likeliestIn(code, MOST_MATCHES).flatMap(({ offset }) => {
    const within = (reach: number) => code.slice(Math.max(0, offset - reach), offset + reach);
    const rings = REACHES_IN_MODULE.map(within);
    const nearness = (word: string) =>
      rings.filter((it) => it.includes(word)).length / rings.length;
    return places.map((words) => {
      const weigh = (share: (word: string) => number) =>
        words.reduce((sum, word, order) => sum + share(word) * weightOf(order), 0);
      return weigh(nearness) / (weigh(() => 1) || 1);
    });
  });
  return Math.max(0, ...shares);
}
