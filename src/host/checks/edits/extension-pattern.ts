// Reads and widens a rule's pattern for file extensions, by its parsed form.
import { parseRegExpLiteral, type AST } from '@eslint-community/regexpp';

/** A limit, because a character class such as `[a-z]` stands for too many extensions to list. */
const MOST_SPELLINGS = 200;

/** The part of a pattern that follows a `\.`, and the extensions that it takes. */
interface ExtensionPart {
  elements: AST.Element[];
  extensions: string[];
}

/** The extensions that a pattern matches. Undefined unless it selects files by extension alone. */
export function extensionsIn(pattern: string): string[] | undefined {
  return partsOf(pattern)?.flatMap(({ extensions }) => extensions);
}

/** The same pattern with one more extension, written as its author would. */
export function withExtension(pattern: string, extension: string): string | undefined {
  const parts = partsOf(pattern) ?? [];
  const shorter = extension.slice(0, -1);
  const { elements = [], extensions = [] } =
    parts.find((it) => it.extensions.includes(shorter)) ?? parts.at(-1) ?? {};
  const [first, last] = [elements[0], elements.at(-1)];
  if (!first || !last) return undefined;
  const insert = (at: number, text: string, into = pattern) =>
    into.slice(0, at) + text + into.slice(at);
  const choices = first === last && 'alternatives' in first ? first.alternatives : undefined;

  if (extension.endsWith('x') && extensions.includes(shorter)) {
    const choice = choices?.find((it) => spellingsOf(it.elements)?.includes(shorter));
    return insert((choice ?? last).end, 'x?');
  }
  if (choices) return insert(last.end - 1, `|${extension}`);
  return insert(first.start, '(', insert(last.end, `|${extension})`));
}

/** One part for each alternative of the whole pattern. */
function partsOf(pattern: string): ExtensionPart[] | undefined {
  let alternatives: AST.Alternative[];
  try {
    ({ alternatives } = parseRegExpLiteral(pattern).pattern);
  } catch {
    return undefined;
  }
  const parts = alternatives.map(({ elements }) => {
    const dot = elements.findLastIndex(({ raw }) => raw === '\\.');
    // A pattern such as `\.module\.css` matches only some files of its extension.
    const isForAll = elements.slice(0, dot).every(({ raw }) => /^(\^|\.[*+])$/.test(raw));
    const after = elements.slice(dot + 1);
    const count = after.findIndex((it) => !spellingsOf([it]));
    const own = count < 0 ? after : after.slice(0, count);
    // Only the end of the path or an optional query may follow.
    const isClosed = after
      .slice(own.length)
      .every((it) => it.type === 'Assertion' || /^\(.*(\\\?|\$)/.test(it.raw));
    const extensions = dot >= 0 && isForAll && isClosed && own.length > 0 && spellingsOf(own);
    return extensions ? { elements: own, extensions } : undefined;
  });
  return parts.every((it) => it !== undefined) ? parts : undefined;
}

/** Every word that the elements match. Undefined if they match more than a few plain words. */
function spellingsOf(elements: AST.Node[]): string[] | undefined {
  let words = [''];
  for (const element of elements) {
    const endings = choicesOf(element);
    if (!endings || words.length * endings.length > MOST_SPELLINGS) return undefined;
    words = words.flatMap((word) => endings.map((it) => word + it));
  }
  return words;
}

function choicesOf(node: AST.Node): string[] | undefined {
  const all = (lists: (string[] | undefined)[]) =>
    lists.every((it) => it !== undefined) ? lists.flat() : undefined;
  if (node.type === 'Character') return /^\w$/.test(node.raw) ? [node.raw] : undefined;
  if (node.type === 'CharacterClass') {
    return node.negate ? undefined : all(node.elements.map(choicesOf));
  }
  if (node.type === 'Group' || node.type === 'CapturingGroup') {
    return all(node.alternatives.map(({ elements }) => spellingsOf(elements)));
  }
  const isOptional = node.type === 'Quantifier' && node.min === 0 && node.max === 1;
  return isOptional ? all([[''], choicesOf(node.element)]) : undefined;
}
