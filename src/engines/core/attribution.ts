// Works out where each loader of a chain came from: the request, a rule, the command line or a plugin.
import { parseRequest, splitLoader, splitResource } from '../../model/request';
import type { Link, LoaderItem, LoaderOrigin } from '../chain';
import { loaderName } from '../recorder/loader-name';
import type { Matching } from '../rules/explain';
import { inRequestOrder, matchedUses, matchRules, type Enforce, type Match } from '../rules/match';
import type { Rule, Subject } from '../rules/rule';
import { boundUses } from '../rules/use';
import type { CreateData } from './api';

/** A loader that the rule set chose, before any prefix dropped it. */
export interface ChosenLoader {
  name: string;
  enforce: Enforce;
  fromCommandLine: boolean;
}

/** What the bundler decided for one request. */
export interface Resolution {
  /** Absent if the rules were never tried. */
  ruleResult?: { subject: Subject; chosen: ChosenLoader[]; match?: Match };
  /** The request and its loaders, before plugins could change the list. */
  resolved?: { request: string; loaders: LoaderItem[] };
  /** What the module factory was asked for. */
  data?: CreateData;
}

export type NamedOrigin = LoaderOrigin & { name: string };

export interface Attribution {
  matching?: Matching;
  /** Where each loader that webpack set out to resolve came from, in request order. */
  origins: NamedOrigin[];
  /** Where webpack's choice and our reading of the rules part ways. */
  disagreements: string[];
}

/** Lays our reading of the rules beside what webpack chose. webpack is right where they differ. */
export function attribute(
  resolution: Resolution,
  written: string,
  rules: Rule[],
  root: string,
): Attribution {
  const request = resolution.resolved?.request ?? written;
  const parsed = parseRequest(request);
  const writtenLoaders = parseRequest(written).loaders.map(({ text }) => text);
  const inline = parsed.loaders.map(({ text }): NamedOrigin => ({
    name: splitLoader(text).path,
    origin: writtenLoaders.includes(text) ? 'inline' : 'plugin',
  }));
  // A framework may ask for an imported file again by its path.
  const isAsAsked = request === written || request === resolution.data?.dependencies[0]?.request;
  const disagreements = isAsAsked ? [] : [`it rewrote the request to ${request}`];
  if (!resolution.ruleResult) return { origins: inline, disagreements };

  const { subject, chosen, match = matchRules(rules, subject) } = resolution.ruleResult;
  const uses = matchedUses(match, subject);
  const unclaimed = [...uses];
  const configured = chosen.map(({ name, enforce, fromCommandLine }): NamedOrigin => {
    if (fromCommandLine) return { name, origin: 'cli' };
    const index = unclaimed.findIndex(
      (use) => splitResource(use.loader).path === name && use.enforce === enforce,
    );
    const rule = index < 0 ? undefined : unclaimed.splice(index, 1)[0]?.rule;
    if (!rule) disagreements.push(`it added ${name}, which no rule accounts for`);
    const isUsers = rule?.author === 'user' || rule?.copyOf !== undefined;
    return {
      name,
      enforce,
      origin: isUsers ? 'config' : 'plugin',
      rule: rule?.copyOf ?? rule?.path,
    };
  });
  disagreements.push(...unclaimed.map((use) => `it left out ${use.loader} of ${use.rule.path}`));

  return {
    matching: { rules, subject, match, uses, prefix: parsed.prefix, root },
    origins: inRequestOrder(parsed, inline, configured),
    disagreements,
  };
}

/** Follows each resolved loader into the list that will run, which plugins may have changed. */
export function linkLoaders(
  { origins, disagreements }: Attribution,
  resolved: LoaderItem[],
  final: LoaderItem[],
): { links: Link[]; changes: string[] } {
  const unclaimed = resolved.map((item, index) => ({ item, origin: origins[index] }));
  const changes = [...disagreements];
  let lastIndex = -1;
  const links = final.map((item): Link => {
    const index = unclaimed.findIndex((it) => it.item.loader === item.loader);
    const claimed = index < 0 ? undefined : unclaimed.splice(index, 1)[0];
    if (!claimed?.origin) {
      changes.push(`it added ${loaderName(item.loader)}`);
      return { item, origin: 'plugin' };
    }
    const position = resolved.indexOf(claimed.item);
    if (position < lastIndex) changes.push(`it moved ${loaderName(item.loader)}`);
    lastIndex = position;
    const { origin, rule, enforce } = claimed.origin;
    return { item, origin, rule, enforce };
  });
  changes.push(...unclaimed.map(({ item }) => `it removed ${loaderName(item.loader)}`));
  return { links, changes };
}

/** What the loaders of a config's modules are worked out from. */
export interface RuleSource {
  rules: Rule[];
  moduleBind: string[];
  compiler: { context: string };
}

/** Where the bundler does not say what its rules chose, our reading stands in, and `linkItems` checks it. */
export function attributeByRules(
  { request, rewritten = request }: { request: string; rewritten?: string },
  subject: Subject | undefined,
  { rules, moduleBind, compiler }: RuleSource,
): Attribution {
  const resolved = { request: rewritten, loaders: [] };
  if (!subject) return attribute({ resolved }, request, rules, compiler.context);
  const match = matchRules(rules, subject);
  const chosen = [
    ...boundUses(moduleBind, subject.resource ?? '').map(({ loader }) => ({
      name: loader,
      enforce: undefined,
      fromCommandLine: true,
    })),
    ...matchedUses(match, subject).map(({ loader, enforce }) => ({
      name: splitResource(loader).path,
      enforce,
      fromCommandLine: false,
    })),
  ];
  return attribute(
    { ruleResult: { subject, chosen, match }, resolved },
    request,
    rules,
    compiler.context,
  );
}

/** Lays the loaders that we expect beside those that the module has. */
export function linkItems(attribution: Attribution, items: LoaderItem[]) {
  const { origins } = attribution;
  const unclaimed = [...items];
  const byName = ({ name }: { name: string }): LoaderItem => {
    const index = unclaimed.findIndex(
      ({ loader }) => loaderName(loader) === name || loader.includes(name.replace(/^[./]+/, '')),
    );
    return (index < 0 ? undefined : unclaimed.splice(index, 1)[0]) ?? { loader: name };
  };
  // An alias can give a loader any name, so names count only where the two lists cannot be the same.
  const expected = origins.length === items.length ? items : origins.map(byName);
  return linkLoaders(attribution, expected, items);
}
