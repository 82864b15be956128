// Picks texts near a place in an output file that a minifier leaves unchanged, so that they can be
// found in the modules.
import { tokTypes } from 'acorn';
import { tokensOf } from '../../source/scan-tokens';

/** How many characters to look at on each side. */
const REACH = 3000;
const MOST_TEXTS = 12;
/** A longer string is code or a style sheet of its own, as under `devtool: 'eval'`. */
const LONGEST_STRING = 160;

interface Found {
  text: string;
  start: number;
  end: number;
}

/** Strings, selectors and property names, the nearest first. */
export function textsNear(content: string, offset: number, isScript: boolean): string[] {
  const range = { start: Math.max(0, offset - REACH), end: offset + REACH };
  const found = isScript ? inScript(content, range) : wordsIn(content, range);
  const distance = ({ start, end }: Found) => Math.max(0, start - offset, offset - end + 1);
  const nearest = found.sort((a, b) => distance(a) - distance(b)).map(({ text }) => text);
  return [...new Set(nearest)].slice(0, MOST_TEXTS);
}

function inScript(content: string, range: Omit<Found, 'text'>): Found[] {
  const found: Found[] = [];
  // Tokenize from the start of the file. From the middle, a string cannot be told from the code
  // between two strings.
  for (const { token, start, end } of tokensOf(content)) {
    if (start > range.end) break;
    if (end < range.start) continue;
    const isString = token.type === tokTypes.string;
    const text = isString ? content.slice(start + 1, end - 1) : content.slice(start, end);
    if (!isString && token.type !== tokTypes.template) {
      // A shorter name is most likely the minifier's own.
      if (token.type === tokTypes.name && text.length > 3) found.push({ text, start, end });
    } else if (text.length > LONGEST_STRING) {
      const within = { start: Math.max(start, range.start), end: Math.min(end, range.end) };
      found.push(...wordsIn(content, within));
    } else if (/[\p{L}\p{N}]{2}/u.test(text)) found.push({ text: text.trim(), start, end });
  }
  return found;
}

function wordsIn(content: string, { start, end }: Omit<Found, 'text'>): Found[] {
  const words = content
    .slice(start, end)
    .matchAll(/(?<!\\)(?:[.#][\p{L}_-]|[\p{L}_-]{3})[\p{L}\p{N}_-]*/gu);
  return [...words].map(({ 0: text, index }) => ({
    text,
    start: start + index,
    end: start + index + text.length,
  }));
}
