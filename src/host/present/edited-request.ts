import { findInlineRequests } from '../../source/inline-requests';
import type { InlineRequest } from '../../source/scan-tokens';
import { dialectOf } from '../../source/syntax';

/** Follows one inline request through the edits of the file that has it. */
export class EditedRequest {
  /** The file's inline requests, when it last had the one that is followed. */
  private before: string[] = [];

  constructor(private readonly issuer: string) {}

  /** The request that has taken this one's place. Nothing if it is unchanged, or never was in the text. */
  successorIn(text: string, request: string): InlineRequest | 'removed' | undefined {
    const found = findInlineRequests(text, dialectOf(this.issuer));
    const now = found.map((it) => it.request);
    const { before } = this;
    if (now.includes(request)) this.before = now;
    if (now.includes(request) || !before.includes(request)) return undefined;

    // It lies as far after its nearest unchanged neighbour as it did.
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
