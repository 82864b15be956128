import type { AnyNode } from 'acorn';
import { asRecord } from '../model/guards';
import { parseRequest } from '../model/request';
import { dottedName, stringValue } from './literal';
import { isModuleStatement } from './node-kinds';
import { scanTokens, type InlineRequest } from './scan-tokens';
import { parseSource, visit, type Dialect } from './syntax';

/** A string that stands where a request can, up to its first `!`, which may be escaped. */
const BANG_IN_STRING =
  /(?:[([,/]|from|import|^)[^\S\n]*(['"`])(?:\\[^]|(?!\1)[^\\\n])*?(?:!|\\x21|\\u\{?0*21)/gm;

export function mayHoldInlineRequest(text: string): boolean {
  return text.search(BANG_IN_STRING) >= 0;
}

/** The requests in a source file that name loaders or switch them off, in order. */
export function findInlineRequests(text: string, dialect: Dialect): InlineRequest[] {
  const bangOffsets = [...text.matchAll(BANG_IN_STRING)].map((it) => it.index + it[0].length - 1);
  if (bangOffsets.length === 0) return [];
  const tree = parseSource(text, dialect);
  if (!tree) return scanTokens(text).filter(({ request }) => isInline(request));

  const found: InlineRequest[] = [];
  visit(tree, (node) => {
    if (!containsAnyOffset(node, bangOffsets)) return false;
    const dependency =
      isModuleStatement(node) || node.type === 'ImportExpression' ? 'esm' : 'commonjs';
    for (const literal of requestLiterals(node)) {
      const request = stringValue(literal);
      if (!literal || request === undefined || !isInline(request)) continue;
      found.push({ request, start: literal.start + 1, end: literal.end - 1, dependency });
    }
    return true;
  });
  return found.sort((a, b) => a.start - b.start);
}

function containsAnyOffset({ start, end }: AnyNode, sortedOffsets: number[]): boolean {
  let [low, high] = [0, sortedOffsets.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((sortedOffsets[middle] ?? 0) < start) low = middle + 1;
    else high = middle;
  }
  return (sortedOffsets[low] ?? Infinity) < end;
}

function requestLiterals(node: AnyNode): (AnyNode | null | undefined)[] {
  const { importKind, exportKind, expression } = asRecord(node);
  // TypeScript erases these, so the bundler never sees them.
  if (importKind === 'type' || exportKind === 'type') return [];
  if ((node.type as string) === 'TSExternalModuleReference') return [expression as AnyNode];
  if (node.type !== 'CallExpression') return 'source' in node ? [node.source] : [];

  const [first] = node.arguments;
  const callee = dottedName(node.callee);
  if (callee === 'require' || callee === 'require.resolve') return [first];
  if (callee !== 'require.ensure') return [];
  return first?.type === 'ArrayExpression' ? first.elements : [first];
}

function isInline(request: string): boolean {
  const { loaders, prefix, matchResource, resource } = parseRequest(request);
  return (
    resource.text !== '' && (loaders.length > 0 || prefix !== '' || matchResource !== undefined)
  );
}
