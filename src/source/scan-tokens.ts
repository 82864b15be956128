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
const LEADS: [RegExp, InlineRequest['dependency']][] = [
  [/(?<!\. )\brequire (\. resolve )?\($/, 'commonjs'],
  [/(?<!\. )\brequire \. ensure \(( \[( S ,)*)?$/, 'commonjs'],
  [/(?<!\. )\bimport( \()?$/, 'esm'],
  [/\b(import|export) (?!type [\w{*](?!rom\b))((?!\b(import|export)\b)[^;()=])* from$/, 'esm'],
];
const MOST_TOKENS_KEPT = 400;

/**
 * Finds string requests in source that does not parse. Tokens survive what a tree does not: an
 * unclosed brace cannot swallow the imports after it.
 */
export function scanTokens(text: string): InlineRequest[] {
  const found: InlineRequest[] = [];
  let before: string[] = [];
  const onString = (request: string, start: number, end: number) => {
    const lead = request.includes('!') ? before.join(' ') : '';
    const dependency = LEADS.find(([pattern]) => pattern.test(lead))?.[1];
    if (dependency) found.push({ request, start, end, dependency });
    before.push('S');
  };

  for (const { token, start, end } of tokensOf(text)) {
    const { type, value } = token as Token & { value?: unknown };
    const isWholeTemplate =
      type === tokTypes.template && text[start - 1] === '`' && text[end] === '`';
    if (type === tokTypes.string) onString(String(value), start + 1, end - 1);
    else if (isWholeTemplate) onString(String(value), start, end);
    else if (type !== tokTypes.backQuote) {
      before.push(type === tokTypes.name ? String(value) : type.label);
    }
    if (before.length > 2 * MOST_TOKENS_KEPT) before = before.slice(-MOST_TOKENS_KEPT);
  }
  return found;
}

/** What is no token, such as an open string or the apostrophe of JSX text, is stepped over. */
function* tokensOf(text: string): Generator<{ token: Token; start: number; end: number }> {
  for (let offset = 0; offset < text.length;) {
    let reached = 0;
    try {
      for (const token of tokenizer(text.slice(offset), { ecmaVersion: 'latest' })) {
        reached = token.end;
        yield { token, start: offset + token.start, end: offset + token.end };
      }
      return;
    } catch (error) {
      offset += Math.max(reached, Number(asRecord(error).pos) || 0) + 1;
    }
  }
}
