import { FailureError } from '../../model/failure';
import { asList, asRecord, asString, isFunction, isRecord } from '../../model/guards';
import { parseModuleBind, parseUse, splitChain, type UseEntry } from '../../model/use-entry';
import type { Subject } from './rule';

/**
 * The loaders that a rule names, in any of webpack's spellings, the classic `a!b` among them.
 * Without a subject, a function `use` is not called, and its loaders are left out.
 */
export function usesOf(
  rule: Record<string, unknown>,
  ident: string,
  subject?: Subject,
): UseEntry[] {
  const listed =
    rule.use ?? rule.loaders ?? (typeof rule.loader === 'string' ? undefined : rule.loader);
  if (listed !== undefined) return expandUse(listed, `${ident}.use`, subject);
  if (rule.loader === undefined) return [];
  return expandUse({ loader: rule.loader, options: rule.options ?? rule.query }, ident, subject);
}

function expandUse(item: unknown, ident: string, subject: Subject | undefined): UseEntry[] {
  if (!item) return [];
  if (isFunction(item)) return subject ? expandUse(item(subject), '', subject) : [];
  if (Array.isArray(item)) {
    return item
      .filter(Boolean)
      .flatMap((each, i) => expandUse(each, ident && `${ident}[${i}]`, subject));
  }
  const entry = typeof item === 'string' ? { loader: item } : asRecord(item);
  if (typeof entry.loader !== 'string') {
    throw new FailureError({
      kind: 'config',
      message: 'An entry of a rule\'s "use" names no loader.',
      hint: "Write it as 'name' or { loader: 'name', options }.",
    });
  }
  const options = entry.options ?? entry.query;
  if (options === undefined) {
    return splitChain(entry.loader).map((text) => ({
      ...parseUse(text),
      sourceTest: entry.sourceTest,
    }));
  }
  const ownIdent = isRecord(options) ? (asString(entry.ident) ?? (ident || undefined)) : undefined;
  return [{ loader: entry.loader, options, ident: ownIdent, sourceTest: entry.sourceTest }];
}

/** Whether any rule names its loaders as one `a!b` string. */
export function hasLoaderChainString(rules: unknown): boolean {
  return asList(rules)
    .filter(isRecord)
    .some(
      (rule) =>
        asString(rule.loader)?.includes('!') === true ||
        rule.loaders !== undefined ||
        hasLoaderChainString(rule.rules) ||
        hasLoaderChainString(rule.oneOf),
    );
}

/** The loaders that `--module-bind` gives a file, in request order. */
export function boundUses(moduleBind: string[], resource: string): UseEntry[] {
  return moduleBind
    .map(parseModuleBind)
    .flatMap(({ extension, uses }) => (resource.endsWith(`.${extension}`) ? uses : []));
}
