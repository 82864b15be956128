// Edits to the loaders that a file's rules give it. The table of loaders tells what a correct chain
// would be.
import { textOf } from '../../../model/content';
import { listed } from '../../../model/format';
import {
  deliversCss,
  hasRole,
  knownLoader,
  loaderFor,
  moduleMakerAfter,
  splitsIntoBlocks,
  usualLoaderFor,
} from '../../../model/loaders';
import type { Change, ListedLoader, Suggestion } from '../../../model/suggestion';
import type { Trace } from '../../../model/trace';
import {
  compilesOtherLanguage,
  isJsx,
  isScript,
  isStyleSheet,
  languageOf,
} from '../facts/languages';
import { setInRule } from './changes';
import { assetTypeFor, cssDelivererOf, usersRules } from './file-kinds';
import { inCorrectOrder, likelyOrders, ruleOrders, type ChainLoader } from './loader-order';
import { learnJsx } from './syntax';

/**
 * `trace` is the one whose loaders come from rules, and `failing` the one with the symptom.
 * `unused` are loaders that no rule lists, to try as the last to run.
 */
export function chainCandidates(
  trace: Trace,
  failing: Trace,
  unused: string[],
): (Suggestion | undefined)[] {
  const own = new Set(usersRules(trace).map(({ path }) => path));
  const fromRules = trace.loaders.filter(
    (it) => it.origin === 'config' && own.has(it.rule ?? '') && !splitsIntoBlocks(it),
  );
  const chain = fromRules.filter(({ enforce }) => !enforce);
  const overlap = ruleOverlaps(chain, trace);
  if (chain.length === 0 || overlap.length > 0) return overlap;

  const ordered = inCorrectOrder(withOneCssOutput(withoutRepeats(chain), trace));
  const plans =
    failing.error?.code === 'fails-in-thread'
      ? outOfThread(chain)
      : [
          ...completions(ordered, trace),
          ordered,
          ...unused.map((name) => [{ name }, ...ordered]),
          ...likelyOrders(chain, failing),
        ];
  const leavesJsx = failing.error?.kind === 'parse' && isJsx(textOf(failing.result));
  return [
    ...ruleOrders(fromRules),
    ...plans.map((it) => suggestionFor(chain, it)),
    ...typesForText(ordered, trace, failing),
    ...(leavesJsx ? chain.flatMap((it) => learnJsx(trace, it)) : []),
  ];
}

/**
 * Chains that move one more loader out of thread-loader's thread each, so that as many as possible
 * stay in it.
 */
function outOfThread(chain: ChainLoader[]): ChainLoader[][] {
  const index = chain.findIndex((it) => hasRole(it, 'runs-rest-in-thread'));
  const others = chain.filter((_, at) => at !== index);
  const moves = others.map((_, at) => others.toSpliced(at, 0, ...chain.slice(index, index + 1)));
  return [...moves.slice(index + 1), others];
}

/**
 * Edits for two rules that give the same loader. A trial tells which of them the file can do
 * without.
 */
function ruleOverlaps(chain: ChainLoader[], { rules }: Trace): Suggestion[] {
  for (const { name, rule: first } of chain) {
    const second = chain.findLast((it) => it.name === name)?.rule;
    if (first === undefined || second === undefined || second.startsWith(first)) continue;
    const sizeOf = (rule: string) =>
      JSON.stringify(chain.filter((it) => it.rule === rule).map((it) => [it.name, it.options]))
        .length;
    const removals = [first, second]
      .sort((a, b) => sizeOf(a) - sizeOf(b))
      .map((rule): Suggestion => ({
        title: `Remove ${rule}`,
        changes: [{ type: 'remove-rule', rule }],
      }));
    const title = `Let only one of ${first} and ${second} take such files`;
    const separation: Suggestion = {
      title,
      changes: [{ type: 'separate-rules', rules: [first, second] }],
    };
    const withoutCopy = suggestionFor(chain, withoutRepeats(chain));
    // If the rules' conditions differ, either may serve files that a trial does not see, so neither
    // is removed.
    const [one, other] = [first, second].map((it) => rules.find(({ path }) => path === it)?.reason);
    return [one === other ? removals : separation, withoutCopy ?? []].flat();
  }
  return [];
}

/** Of two entries for one loader, the one with more options stays. */
function withoutRepeats(chain: ChainLoader[]): ChainLoader[] {
  const optionsOf = ({ options }: ChainLoader) => JSON.stringify(options ?? {});
  const isRepeat = (a: ChainLoader, b: ChainLoader) =>
    a.name === b.name && (optionsOf(a) === optionsOf(b) || knownLoader(a.name).role !== undefined);
  const bestOf = (entry: ChainLoader) =>
    chain
      .filter((it) => isRepeat(it, entry))
      .sort((a, b) => optionsOf(b).length - optionsOf(a).length)[0];
  return chain.filter((it) => bestOf(it) === it);
}

function withOneCssOutput(chain: ChainLoader[], trace: Trace): ChainLoader[] {
  const deliverers = chain.filter(deliversCss);
  const kept =
    deliverers.find(({ name }) => name === trace.evidence?.cssExtractor) ??
    deliverers.find((it) => hasRole(it, 'injects-css')) ??
    deliverers[0];
  return chain.filter((it) => !deliversCss(it) || it === kept);
}

/** Chains with the missing loaders added, the likeliest first. */
function completions(chain: ChainLoader[], trace: Trace): ChainLoader[][] {
  const has = (name: string | undefined) => chain.some((it) => it.name === name);
  // Such a loader makes a module of any file, so nothing is missing.
  if (chain.some(({ name }) => knownLoader(name).takes === 'anything')) return [chain];
  const usual = usualLoaderFor(languageOf(trace)) ?? '';
  const lacksCompiler = knownLoader(usual).role === 'preprocesses' && !has(usual);
  const fitting = chain.filter(({ name }) => !compilesOtherLanguage(name, trace));
  const compiled = lacksCompiler ? [...fitting, { name: usual }] : chain;
  if (!trace.moduleType.startsWith('javascript') || isScript(trace)) return [compiled];

  const maker = isStyleSheet(trace)
    ? loaderFor('makes-css-module')
    : moduleMakerAfter(compiled[0]?.name);
  const index = compiled.findLastIndex(({ name }) => knownLoader(name).takesCssModule) + 1;
  const made =
    maker === undefined || has(maker) ? compiled : compiled.toSpliced(index, 0, { name: maker });
  const needsDeliverer = isStyleSheet(trace) && index === 0 && !trace.evidence?.isForServer;
  const wantsText =
    trace.linkage?.asks.some(({ form }) => form !== 'bare') && !trace.linkage.classNames;
  const delivered = [{ name: cssDelivererOf(trace) }, ...made];
  if (!needsDeliverer) return [made];
  return wantsText ? [made, delivered] : [delivered, made];
}

/**
 * Edits that set a module type which accepts the last loader's output, instead of adding another
 * loader.
 */
function typesForText(
  chain: ChainLoader[],
  trace: Trace,
  failing: Trace,
): (Suggestion | undefined)[] {
  const [last] = chain;
  if (failing.error?.kind !== 'parse' || isScript(trace) || !last) return [];
  const usesNativeCss = usersRules(trace).some(({ type }) => type?.startsWith('css'));
  if (isStyleSheet(trace)) {
    return usesNativeCss && !knownLoader(last.name).takesCssModule
      ? [setInRule(last.rule, 'type', 'css/auto')]
      : [];
  }
  const isUnknown = chain.every(({ name }) => knownLoader(name).gives === undefined);
  const type = assetTypeFor(trace);
  return isUnknown && type ? [setInRule(last.rule, 'type', type)] : [];
}

/** The removals, moves and additions that turn one chain into the other. */
function suggestionFor(chain: ChainLoader[], wanted: ChainLoader[]): Suggestion | undefined {
  const now = [...chain];
  const changes: Change[] = [];
  const entryOf = (entry: ChainLoader): ListedLoader => {
    const own = now.filter(({ rule }) => rule === entry.rule);
    const position = own.indexOf(entry);
    const repeats = own.slice(0, position).filter(({ name }) => name === entry.name).length;
    return { rule: entry.rule ?? '', name: entry.name, position, count: own.length, repeats };
  };

  const removed = chain.filter((it) => !wanted.includes(it));
  for (const entry of removed) {
    changes.push({ type: 'remove-loader', loader: entryOf(entry) });
    now.splice(now.indexOf(entry), 1);
  }
  const kept = wanted.filter((it) => chain.includes(it));
  const isReordered = kept.some((it, index) => it !== now[index]);
  for (const [index, entry] of kept.entries()) {
    const other = now[index];
    if (!other || other === entry) continue;
    changes.push({ type: 'move-loader', loader: entryOf(entry), to: entryOf(other) });
    now.splice(index, 0, ...now.splice(now.indexOf(entry), 1));
  }
  const added = wanted.filter((it) => !chain.includes(it));
  for (const entry of added) {
    const index = wanted.indexOf(entry);
    const beside = now[index - 1] ?? now[index];
    if (!beside) return undefined;
    changes.push({
      type: 'add-loader',
      name: entry.name,
      beside: entryOf(beside),
      side: index > 0 ? 'after' : 'before',
    });
    now.splice(index, 0, { name: entry.name, rule: beside.rule });
  }

  const namesOf = (loaders: ChainLoader[]) => listed(loaders.map(({ name }) => name));
  const ruleOf = (it: Change) =>
    'beside' in it ? it.beside.rule : 'loader' in it && it.loader.rule;
  const rules = listed([...new Set(changes.flatMap((it) => ruleOf(it) || []))]);
  const parts = [
    removed.length > 0 && `remove ${namesOf(removed)}`,
    added.length > 0 && `add ${namesOf(added)}`,
    isReordered && `list the loaders as ${wanted.map(({ name }) => name).join(', ')}`,
  ].filter((it) => it !== false);
  const [only, another] = changes;
  if (!only) return undefined;
  return { title: (!another && titleOf(only)) || `In ${rules}, ${listed(parts)}`, changes };
}

function titleOf(change: Change): string | undefined {
  switch (change.type) {
    case 'move-loader':
      return `List ${change.loader.name} before ${change.to.name}`;
    case 'add-loader':
      return `Add ${change.name} ${change.side} ${change.beside.name}`;
    case 'remove-loader':
      return `Remove ${change.loader.name} from ${change.loader.rule}`;
    default:
      return undefined;
  }
}
