import type { AnyNode } from 'acorn';
import { dottedName } from '../../../source/literal';

/**
 * Names a feature of webpack that this engine lacks, where leaving it as it is would give a bundle
 * that builds and then fails. `globalName` is the node's name, if it is made of a global.
 */
export function unsupportedSyntax(
  node: AnyNode,
  ancestors: AnyNode[],
  globalName: (node: AnyNode) => string | undefined,
): string | undefined {
  if (node.type === 'AwaitExpression' || (node.type === 'ForOfStatement' && node.await)) {
    return ancestors.some(({ type }) => type.includes('Function')) ? undefined : 'top-level await';
  }
  if (node.type === 'NewExpression' && /^(Shared)?Worker$/.test(dottedName(node.callee) ?? '')) {
    const [url] = node.arguments;
    const base = url?.type === 'NewExpression' ? url.arguments[1] : undefined;
    return base && dottedName(base) === 'import.meta.url' ? 'bundled workers' : undefined;
  }
  if (node.type !== 'CallExpression') return undefined;
  const callee = globalName(node.callee) ?? '';
  if (/^require\.(context|resolveWeak|include)$/.test(callee)) return callee;
  // A UMD wrapper asks for `define` first, and takes its CommonJS branch here.
  const isAmd = callee === 'define' && ancestors.at(-3)?.type === 'Program';
  return isAmd ? 'AMD define()' : undefined;
}
