import { escapeRegExp } from '../../model/format';

/** White space, also in its escaped form within a string. */
const SPACE = String.raw`(?:\s|\\[nrt])`;
const QUOTE = String.raw`\\*['"\x60]`;
const WORD_CHARACTER = /[\p{L}\p{N}_$-]/u;
/** A large file may have a text many thousand times, so only the first matches are scored. */
const MOST_MATCHES_SCORED = 1000;

export interface TextMatch {
  offset: number;
  text: string;
  /** Higher where it is more likely to be what the user means. */
  score: number;
}

/**
 * Matches a text however a step has written it, since compilers and minifiers change spaces, quotes
 * and escapes.
 */
export class TextPattern {
  /** The text's longest word. A plain search for it quickly rules out most contents. */
  readonly keyword: string;
  private readonly pattern: RegExp;

  constructor(readonly text: string) {
    const words = text.match(/[\w-]+/g) ?? text.match(/[^\s'"`]+/g) ?? [text];
    this.keyword = words.reduce((longest, it) => (it.length > longest.length ? it : longest));
    this.pattern = new RegExp(sourceFor(text), 'g');
  }

  isIn(content: string): boolean {
    return content.search(this.pattern) >= 0;
  }

  /** The matches with the highest score. */
  likeliestIn(content: string, most: number): TextMatch[] {
    const matches: TextMatch[] = [];
    for (const { index: offset, 0: text } of content.matchAll(this.pattern)) {
      matches.push({
        offset,
        text,
        score: scoreOf(content, offset, text) + Number(text === this.text),
      });
      if (matches.length === MOST_MATCHES_SCORED) break;
    }
    const best = Math.max(...matches.map(({ score }) => score));
    return matches.filter(({ score }) => score === best).slice(0, most);
  }

  bestIn(content: string): TextMatch | undefined {
    return this.likeliestIn(content, 1)[0];
  }
}

function sourceFor(text: string): string {
  const tokens = text.match(/[\p{L}\p{N}_$-]+|\S/gu) ?? [text];
  return tokens
    .map((token, index) => {
      const [before, after] = [tokens[index - 1], tokens[index + 1]];
      // A minifier drops the last semicolon of a block.
      if (token === ';' && after === '}') return '';
      const isBetweenWords = WORD_CHARACTER.test(before ?? '') && WORD_CHARACTER.test(token);
      const gap = before === undefined ? '' : SPACE + (isBetweenWords ? '+' : '*');
      const semicolon = token === '}' && before !== undefined ? `(?:${SPACE}*;)?` : '';
      return semicolon + gap + token.split('').map(spellingsOf).join('');
    })
    .join('');
}

function spellingsOf(character: string): string {
  if (/['"`]/.test(character)) return QUOTE;
  if (character === '\\') return String.raw`\\+`;
  const code = character.charCodeAt(0);
  if (code < 0x80) return escapeRegExp(character);
  const digits = code.toString(16).replace(/[a-f]/g, (it) => `[${it}${it.toUpperCase()}]`);
  return String.raw`(?:${character}|\\+[xu]?0*${digits})`;
}

/**
 * A whole string or selector scores higher than a whole word, and a word higher than part of one. A
 * match in a comment scores lowest, since comments seldom ship.
 */
function scoreOf(content: string, offset: number, text: string): number {
  const before = content.slice(Math.max(0, offset - 200), offset);
  const after = content.slice(offset + text.length, offset + text.length + 4);
  const isJoined = (a = '', b = '') => WORD_CHARACTER.test(a) && WORD_CHARACTER.test(b);
  const isWord = !isJoined(before.at(-1), text[0]) && !isJoined(text.at(-1), after[0]);
  const isString = /['"`] ?$/.test(before) && /^ ?\\*['"`]/.test(after);
  const isSelector = /^[.#]/.test(text) && /^\s*[{,:]/.test(after);
  const isComment = /(^|\s)\/\/.*$|\n\s*\*.*$|\/\*(?![^]*\*\/)/.test(before);
  return 4 * Number(isWord) + 2 * Number(isString || isSelector) - 5 * Number(isComment);
}
