import { tokenizer, tokTypes, type Token } from 'acorn';
import { asRecord } from '../model/guards';

export interface InlineRequest {
  request: string;
  /** Offsets of the text between the quotes. */
  start: number;
  end: number;
  /** As a rule's `dependency` condition sees it. */
  dependency: 'esm' | 'commonjs';
}

/** What stands just before a request, as tokens joined by spaces, with `S` for any string. */
const DEPENDENCY_BY_PREFIX: [RegExp, InlineRequest['dependency']][] = [
  [/(?<!\. )\brequire (\. resolve )?\($/, 'commonjs'],
  [/(?<!\. )\brequire \. ensure \(( \[( S ,)*)?$/, 'commonjs'],
  [/(?<!\. )\bimport( \()?$/, 'esm'],
  [/\b(import|export) (?!type [\w{*](?!rom\b))((?!\b(import|export)\b)[^;()=])* from$/, 'esm'],
];
const MAX_TOKENS_KEPT = 400;

/**
 * Finds the requests with a `!` in source that does not parse. It reads tokens and builds no tree,
 * so an unclosed brace cannot hide the imports after it.
 */
export function scanTokens(text: string): InlineRequest[] {
  const found: InlineRequest[] = [];
  let tokensBefore: string[] = [];
  const onString = (request: string, start: number, end: number) => {
    const prefix = request.includes('!') ? tokensBefore.join(' ') : '';
    const dependency = DEPENDENCY_BY_PREFIX.find(([pattern]) => pattern.test(prefix))?.[1];
    if (dependency) found.push({ request, start, end, dependency });
    tokensBefore.push('S');
  };

  for (const { token, start, end } of tokensOf(text)) {
    const { type, value } = token as Token & { value?: unknown };
    const isWholeTemplate =
      type === tokTypes.template && text[start - 1] === '`' && text[end] === '`';
    if (type === tokTypes.string) onString(String(value), start + 1, end - 1);
    else if (isWholeTemplate) onString(String(value), start, end);
    else if (type !== tokTypes.backQuote) {
      tokensBefore.push(type === tokTypes.name ? String(value) : type.label);
    }
    if (tokensBefore.length > 2 * MAX_TOKENS_KEPT) {
      tokensBefore = tokensBefore.slice(-MAX_TOKENS_KEPT);
    }
  }
  return found;
}

/** Skips whatever the tokenizer rejects, such as an unclosed string or an apostrophe in JSX text. */
export function* tokensOf(text: string): Generator<{ token: Token; start: number; end: number }> {
  for (let offset = 0; offset < text.length;) {
    let lastTokenEnd = 0;
    try {
      for (const token of tokenizer(text.slice(offset), { ecmaVersion: 'latest' })) {
        lastTokenEnd = token.end;
        yield { token, start: offset + token.start, end: offset + token.end };
      }
      return;
    } catch (error) {
      offset += Math.max(lastTokenEnd, Number(asRecord(error).pos) || 0) + 1;
    }
  }
}
