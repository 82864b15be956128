import { findInlineRequests } from '../../source/inline-requests';
import type { InlineRequest } from '../../source/scan-tokens';
import { dialectOf } from '../../source/syntax';

/** Follows one inline request through the edits of the file that has it. */
export class EditedRequest {
  /** The file's inline requests at the last time that they included the followed one. */
  private before: string[] = [];

  constructor(private readonly issuer: string) {}

  /**
   * The request that an edit has turned this one into. Undefined if it is unchanged, or was never
   * in the text.
   */
  successorIn(text: string, request: string): InlineRequest | 'removed' | undefined {
    const found = findInlineRequests(text, dialectOf(this.issuer));
    const now = found.map((it) => it.request);
    const { before } = this;
    if (now.includes(request)) this.before = now;
    if (now.includes(request) || !before.includes(request)) return undefined;

    // Assume that it is still the same number of requests after the nearest unchanged one before
    // it.
    const index = before.indexOf(request);
    const neighbour = before.slice(0, index).findLastIndex((it) => now.includes(it));
    const place = now.indexOf(before[neighbour] ?? '') + index - neighbour;
    const successor = found[place];
    const countIn = (all: string[]) => all.filter((it) => it === successor?.request).length;
    if (!successor || countIn(now) <= countIn(before)) return 'removed';
    this.before = now;
    return successor;
  }
}
