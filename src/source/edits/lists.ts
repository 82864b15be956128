// Changes to array and object literals that follow their layout, and keep their comments.
import type { AnyNode, ArrayExpression, ObjectExpression } from 'acorn';
import type { Replacement } from '../../model/finding';
import { DraftFile } from './draft-file';

export type List = ArrayExpression | ObjectExpression;
type Span = Pick<Replacement, 'start' | 'end'>;

export function itemsOf(list: List): AnyNode[] {
  return list.type === 'ObjectExpression'
    ? list.properties
    : list.elements.flatMap((it) => it ?? []);
}

/** The white space before a node, or nothing if the node does not start its line. */
export function indentOf({ text }: DraftFile, { start }: Span): string | undefined {
  return /(?:^|[\r\n])([ \t]*)$/.exec(text.slice(Math.max(0, start - 200), start))?.[1];
}

/** The comment lines just above an item that starts its line, up to the item. */
function commentsAbove(draft: DraftFile, item: Span): Span {
  const above = draft.text.slice(Math.max(0, item.start - 2000), item.start);
  const comments =
    indentOf(draft, item) === undefined
      ? undefined
      : /(?<=[\r\n][ \t]*)(?:(?:\/\/.*|\/\*(?:[^*]|\*(?!\/))*\*\/)(?:\r\n|\r|\n)[ \t]*)+$/.exec(
          above,
        )?.[0];
  return { start: item.start - (comments?.length ?? 0), end: item.start };
}

/** An item's comma, and the comment that ends its line. */
function tailOf({ text }: DraftFile, { end }: Span): { comma: Span; comment: Span } {
  const [, comma = '', comment = ''] =
    /^((?:\s*\/\*(?:[^*]|\*(?!\/))*\*\/)*\s*,)?([ \t]*(?:\/\/.*|\/\*.*\*\/[ \t]*(?=[\r\n])))?/.exec(
      text.slice(end, end + 2000),
    ) ?? [];
  const middle = end + comma.length;
  return {
    comma: { start: end, end: middle },
    comment: { start: middle, end: middle + comment.length },
  };
}

const insertion = (at: number, text: string): Replacement => ({ start: at, end: at, text });

/** Where each item stands, with any brackets around it, which are no part of its node. */
function spansOf({ text }: DraftFile, list: List): Span[] {
  const withBrackets = ({ start, end }: Span): Span => {
    const before = /\(\s*$/.exec(text.slice(Math.max(list.start + 1, start - 200), start))?.[0];
    const after = /^\s*\)/.exec(text.slice(end, Math.min(list.end - 1, end + 200)))?.[0];
    return before && after
      ? withBrackets({ start: start - before.length, end: end + after.length })
      : { start, end };
  };
  return itemsOf(list).map(withBrackets);
}

export function insertItem(draft: DraftFile, list: List, index: number, code: string): void {
  const items = spansOf(draft, list);
  const neighbour = items[index] ?? items.at(-1);
  if (!neighbour) {
    const inside = draft.text.slice(list.start + 1, list.end - 1);
    const closing = indentOf(draft, { start: list.end - 1, end: list.end });
    const inline = list.type === 'ObjectExpression' ? ` ${code}${inside ? '' : ' '}` : code;
    const text =
      closing === undefined ? inline : `${draft.lineEnd}${closing}${indentUnit(draft)}${code},`;
    return draft.change(insertion(list.start + 1, text));
  }
  const indent = indentOf(draft, neighbour);
  const gap = indent === undefined ? ' ' : draft.lineEnd + indent;
  if (index < items.length) {
    return draft.change(insertion(commentsAbove(draft, neighbour).start, `${code},${gap}`));
  }
  const { comma, comment } = tailOf(draft, neighbour);
  if (indent === undefined) return draft.change(insertion(neighbour.end, `, ${code}`));
  const hasComma = comma.end > comma.start;
  draft.change(
    insertion(neighbour.end, hasComma ? '' : ','),
    insertion(comment.end, gap + code + (hasComma ? ',' : '')),
  );
}

function indentUnit({ text }: DraftFile): string {
  return /^[ \t]+(?=[^\s*])/m.exec(text)?.[0] ?? '  ';
}

export function removeItem(draft: DraftFile, list: List, node: AnyNode): void {
  const { text } = draft;
  const [items, index] = [spansOf(draft, list), itemsOf(list).indexOf(node)];
  const item = items[index] ?? node;
  const around = text.slice(list.start + 1, item.start) + text.slice(item.end, list.end - 1);
  if (/^[ \t,]*$/.test(around)) {
    return draft.change({ start: list.start + 1, end: list.end - 1, text: '' });
  }
  const { comma } = tailOf(draft, item);
  const indent = indentOf(draft, item);
  const rest = /^[ \t]*(\r\n|\r|\n)?/.exec(text.slice(comma.end));
  const between = draft.textOf(comma).replace(/\s*,$/, '').trim();
  const hasComma = comma.end > comma.start;
  if (indent !== undefined && rest?.[1] && !between) {
    return draft.change({
      start: item.start - indent.length,
      end: comma.end + rest[0].length,
      text: '',
    });
  }
  if (hasComma) {
    return draft.change({
      start: item.start,
      end: comma.end + (rest?.[1] ? 0 : (rest?.[0].length ?? 0)),
      text: between,
    });
  }
  const before = items[index - 1];
  const isBare = before && /^\s*,\s*$/.test(text.slice(before.end, item.start));
  draft.change({ start: isBare ? before.end : item.start, end: item.end, text: '' });
}

/** The items in between move up or down by one, and each takes its comments along. */
export function moveItem(draft: DraftFile, list: List, from: number, to: number): void {
  const items = spansOf(draft, list);
  const order = items.toSpliced(from, 1).toSpliced(to, 0, ...items.slice(from, from + 1));
  const hasOwnLines = items.every(
    (it) =>
      indentOf(draft, it) !== undefined &&
      /[\r\n]/.test(draft.text.charAt(tailOf(draft, it).comment.end)),
  );
  const partsOf = (item: Span): Span[] =>
    hasOwnLines ? [commentsAbove(draft, item), item, tailOf(draft, item).comment] : [item];
  draft.change(
    ...items.flatMap((item, index) => {
      const arriving = partsOf(order[index] ?? item).map((it) => draft.textOf(it));
      return partsOf(item).map(({ start, end }, part) => ({
        start,
        end,
        text: arriving[part] ?? '',
      }));
    }),
  );
}
