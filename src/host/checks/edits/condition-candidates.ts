// Edits to the condition that kept a file from a rule, or that let it in by mistake.
import { installedPackageOf } from '../../../model/format';
import type { Suggestion } from '../../../model/suggestion';
import type { RuleVerdict, Trace } from '../../../model/trace';
import { extensionOf } from '../facts/languages';
import { extendCondition, rewriteInRule } from './changes';
import { isQuotedPattern } from './file-kinds';
import { patternAround, patternForExtension } from './path-patterns';

export function narrowCondition(trace: Trace, { path }: RuleVerdict): Suggestion {
  const extension = extensionOf(trace);
  const title = `Exclude .${extension} from ${path}`;
  return extendCondition(title, path, 'exclude', patternForExtension(extension));
}

export function widenCondition(
  trace: Trace,
  root: Trace,
  rule: RuleVerdict,
): Suggestion | undefined {
  const { path, miss, nearMiss } = rule;
  if (!miss) return undefined;
  const { property, condition } = miss;
  const changeTo = (to: string) =>
    condition.startsWith('/')
      ? rewriteInRule(root, path, `Change ${path}.${property} to ${to}`, condition, to)
      : undefined;

  if (nearMiss?.kind === 'letter-case') return changeTo(`${condition}i`);
  if (nearMiss && nearMiss.kind !== 'symlink') {
    return changeTo(condition.replace(/^\/\^(\\\.\\\/)?/, '/[\\\\/]'));
  }
  if (isQuotedPattern(condition, trace)) {
    const value = unquote(condition, trace);
    const title = `Change ${path}.${property} to ${String(value)}`;
    return { title, changes: [{ type: 'set-field', rule: path, path: [property], value }] };
  }
  const installed = installedPackageOf(trace.resourcePath)?.name;
  const around = patternAround(trace.resourcePath, root);
  if (property === 'include') {
    const folder = nearMiss ? "the real path's folder" : (installed ?? 'its folder');
    return extendCondition(`Add ${folder} to ${path}.include`, path, property, around);
  }
  return property === 'exclude' && installed !== undefined
    ? changeTo(`{ and: [${condition}], not: [${String(around)}] }`)
    : undefined;
}

/**
 * Turns a pattern that was written as a string into a RegExp. The string has lost its backslashes,
 * so the pattern is rebuilt from its extensions.
 */
function unquote(condition: string, trace: Trace): RegExp {
  const written = /\.[({]?([\w|,?]+)[)}]?\$?\/?\w?'$/.exec(condition)?.[1];
  const extensions = written?.replaceAll(',', '|') ?? extensionOf(trace);
  return patternForExtension(extensions.includes('|') ? `(${extensions})` : extensions);
}
