// Tells a misspelt package name from a different one.
import { distance } from 'fastest-levenshtein';

const COMMON_WORDS = ['loader', 'plugin', 'preset'];

const wordsOf = (name: string): string[] => name.toLowerCase().match(/[a-z\d]+/g) ?? [];

/** The candidates that one of the spellings is most likely a typo of. Empty if none is similar. */
export function nearestNames(spellings: string[], candidates: string[]): string[] {
  const typos = candidates.map((it) => Math.min(...spellings.map((name) => countTypos(name, it))));
  const fewest = typos.reduce((a, b) => Math.min(a, b), Infinity);
  return fewest === Infinity ? [] : candidates.filter((_, index) => typos[index] === fewest);
}

/**
 * True for a name such as `foo-laoder` or `fooLoader`, whichever package was meant. npm allows no
 * capitals.
 */
export function looksMisspelt(name: string): boolean {
  const isTypoOf = (word: string, common: string) =>
    word !== common && word !== `${common}s` && countTypos(word, common) <= 1;
  return (
    /[A-Z]/.test(name) ||
    wordsOf(name).some((word) => COMMON_WORDS.some((common) => isTypoOf(word, common)))
  );
}

/**
 * The number of typos between two names, ignoring case and punctuation. `Infinity` if they differ
 * by more than typos.
 */
function countTypos(written: string, meant: string): number {
  const [a, b] = [wordsOf(written).join(''), wordsOf(meant).join('')];
  if (a === b) return 0;
  if (Math.max(a.length, b.length) < 4) return Infinity;
  const edits = distance(a, b);
  if (edits === 1 || (edits === 2 && hasSwappedLetters(a, b))) return 1;
  // Two changed letters turn a short word into another, as with svg-loader and swc-loader.
  const differing = wordsOf(written).filter((word) => !wordsOf(meant).includes(word));
  return edits === 2 && differing.join('').length >= 6 ? 2 : Infinity;
}

function hasSwappedLetters(a: string, b: string): boolean {
  const at = a.split('').findIndex((letter, index) => letter !== b[index]);
  return a.slice(0, at) + a.charAt(at + 1) + a.charAt(at) + a.slice(at + 2) === b;
}
