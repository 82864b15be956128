import { createHash } from 'node:crypto';
import { fixesOf } from '../../model/finding';
import { anySpellingOf, withoutRoot } from '../../model/format';
import { isRecord, mapValues } from '../../model/guards';
import { allTraces, type Trace } from '../../model/trace';
import { MASK } from '../project/secrets';
import { isOwnField } from './own-fields';
import { maskSettings } from './secrets';

/** A trace that is safe to share: it has no absolute paths, and no secrets from its options. */
export function redact(trace: Trace): Trace {
  const copy = withoutMachine(trace);
  return maskEverywhere(copy, maskSettings(copy));
}

/**
 * A redacted trace, with digests of its options and contents from before the masking. A weak secret
 * could be guessed from a digest, so the result must not be exported. The secrets of `other` are
 * masked too.
 */
export function redactForComparison(trace: Trace, other?: Trace): Trace {
  const copy = withoutMachine(trace);
  if (!isRedacted(trace)) addDigests(copy);
  const ofOther = other ? maskSettings(withoutMachine(other)) : [];
  return maskEverywhere(copy, [...maskSettings(copy), ...ofOther]);
}

const isRedacted = ({ setup }: Trace) => setup?.root === '.';

/** A copy with relative paths, and without the parts in which no secret could be recognised. */
function withoutMachine(trace: Trace): Trace {
  const { root = '.', realRoot = '.' } = trace.setup ?? {};
  const roots = [root, realRoot].filter((it) => it !== '.');
  const prefixes = roots.map(
    (it) => new RegExp(`(?<![\\w.-])(file:/{2,3})?${anySpellingOf(it)}(\\\\{1,4}|/)`, 'g'),
  );
  const copy = mapTexts(trace, (text) => {
    // Both roots are removed before any `../` is made, since they may share a parent folder.
    const withoutRoots = prefixes.reduce((it, prefix) => it.replace(prefix, ''), text);
    return roots.reduce(relativeTo, withoutRoots.replace(/file:\/\/(\/(?=\w:))?(?=\/|\w:)/g, ''));
  });
  // An edit quotes the config's text, which may hold any secret.
  const findings = allTraces(copy).flatMap((it) => it.findings);
  for (const { edit } of findings.flatMap(fixesOf)) edit.files = [];
  // A command line may hold any secret, in any form.
  const dropped = { command: undefined, realRoot: undefined, node: undefined };
  copy.setup &&= { ...copy.setup, ...dropped, root: '.' };
  return copy;
}

function relativeTo(text: string, root: string): string {
  return withoutRoot(text, root).replace(new RegExp(`${anySpellingOf(root)}(?![\\w-])`, 'g'), '.');
}

/**
 * Masks the secrets in every text, since an option's value also shows in requests, messages and
 * output.
 */
function maskEverywhere(trace: Trace, secrets: string[]): Trace {
  const longestFirst = secrets.toSorted((a, b) => b.length - a.length);
  return mapTexts(trace, (text, isOwn) =>
    isOwn ? text : longestFirst.reduce((it, secret) => it.replaceAll(secret, MASK), text),
  );
}

/**
 * A copy with `change` applied to each string, except base64 and source map mappings. `isOwn` is
 * false for the user's data.
 */
function mapTexts(trace: Trace, change: (text: string, isOwn: boolean) => string): Trace {
  const copy = (value: unknown, owner: string, field: string, isOption: boolean): unknown => {
    if (Array.isArray(value)) return value.map((item) => copy(item, owner, field, isOption));
    if (isRecord(value)) {
      return mapValues(value, (it, key) => copy(it, field, key, isOption || key === 'options'));
    }
    if (typeof value !== 'string') return value;
    // Everything in a loader's options is user data, even under a key that is also the name of a
    // trace's field.
    if (isOption) return change(value, false);
    return field === 'base64' || field === 'mappings'
      ? value
      : change(value, isOwnField(owner, field));
  };
  return copy(trace, '', '', false) as Trace;
}

function addDigests(root: Trace): void {
  const digestOf = (text: string) => createHash('sha256').update(text).digest('hex');
  const digestsOf = (value: unknown, keys: string[]): [string, string][] =>
    isRecord(value)
      ? Object.entries(value).flatMap(([key, it]) => digestsOf(it, [...keys, key]))
      : [[JSON.stringify(keys), digestOf(JSON.stringify([value]))]];

  for (const { source, result, bundled, shipped = [], steps, loaders } of allTraces(root)) {
    const outputs = steps.flatMap((it) => [it, ...(it.inside ?? [])]).map((it) => it.output);
    const files = shipped.map((it) => it.content);
    for (const content of [source, result, bundled, ...files, ...outputs]) {
      if (content && 'text' in content) content.digest = digestOf(content.text);
    }
    for (const loader of loaders) {
      loader.optionDigests = Object.fromEntries(digestsOf(loader.options ?? {}, []));
    }
  }
}
