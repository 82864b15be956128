import { structuredPatch } from 'diff';
import { bytesOf, legible, sameContent, type Content } from '../model/content';
import { formatSize } from '../model/format';
import { hexDump } from '../model/hex';
import type { Page, Style } from './terminal';

const MAX_LINES = 60;
const MAX_COLUMNS = 400;
const MAX_HEX_BYTES = 128;
const DIFF_TIMEOUT_MS = 1000;
const LINE_STYLES: Record<string, Style> = { '+': 'green', '-': 'red', '@': 'cyan' };

function printContent(page: Page, content: Content): void {
  const readable = legible(content);
  if (!readable) return page.line(hexDump(bytesOf(content), MAX_HEX_BYTES));
  if (readable.encoding !== 'UTF-8') page.line(['dim', `(${readable.encoding})`]);
  if (readable.text === '') return page.line(['dim', '(empty)']);
  printLines(page, readable.text.replace(/\r?\n$/, '').split(/\r?\n/), () => undefined);
  if (content.fullSize) {
    page.line(['dim', `(cut off: the full size is ${formatSize(content.fullSize)})`]);
  }
}

/** Prints a diff, or the whole of `after` where there is nothing to diff it with. */
export function printChange(page: Page, before: Content | undefined, after: Content): void {
  if (before && sameContent(before, after)) return page.line(['dim', '(unchanged)']);
  const [old, now] = [before && legible(before), legible(after)];
  const options = { context: 2, timeout: DIFF_TIMEOUT_MS };
  const patch = old && now && structuredPatch('', '', old.text, now.text, '', '', options);
  if (!patch || patch.hunks.length === 0) return printContent(page, after);

  const lines = patch.hunks.flatMap(({ oldStart, oldLines, newStart, newLines, lines }) => [
    `@@ -${oldStart},${oldLines} +${newStart},${newLines} @@`,
    ...lines.filter((line) => !line.startsWith('\\')).map((line) => line.replace(/\r$/, '')),
  ]);
  printLines(page, lines, (line) => LINE_STYLES[line.charAt(0)]);
}

function printLines(
  page: Page,
  lines: string[],
  styleOf: (line: string) => Style | undefined,
): void {
  for (const line of lines.slice(0, MAX_LINES)) {
    const shown = line.slice(0, MAX_COLUMNS);
    const style = styleOf(line);
    const rest = line.length - shown.length;
    page.line(style ? [style, shown] : shown, [
      'dim',
      rest > 0 ? ` … ${rest} more characters` : '',
    ]);
  }
  if (lines.length > MAX_LINES) {
    page.line(['dim', `… ${lines.length - MAX_LINES} more lines; --step prints them all`]);
  }
}
