import { textOf } from '../../model/content';
import { installedPackageOf, listed } from '../../model/format';
import {
  findLoader,
  knownFamily,
  knownLoader,
  loaderFor,
  usualLoaderFor,
} from '../../model/loaders';
import type { Repair, Value } from '../../model/repair';
import {
  blockOf,
  ruleLocation,
  type Loader,
  type RuleVerdict,
  type Trace,
} from '../../model/trace';
import type { Remedy } from './detector';
import { extensionOf, isJsx } from './languages';
import {
  addLoaders,
  addRule,
  extendCondition,
  patternAround,
  patternForExtension,
  replaceAt,
  rewriteRequest,
} from './repairs';

// Why no loader took a file, from the most specific cause to the most general.

/** `why` is a sentence that follows the finding's first. */
export type Explanation = Remedy & { rule?: string; why?: string };

/** vue-loader and its helpers, which only pick a block out of its component. */
export const splitsIntoBlocks = ({ name }: Loader) => knownFamily(name).requestsBlocks;

const JSX_LOADER = usualLoaderFor('jsx') ?? '';
const TEXT = /^(txt|md|glsl|frag|vert)$/;
const MEDIA = /^(png|jpe?g|gif|webp|avif|ico|bmp|svg|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf)$/;

function changeCondition(root: Trace, { path, miss }: RuleVerdict, to: string): Repair | undefined {
  const at = ruleLocation(root, path);
  if (!at || !miss) return undefined;
  const title = `Change ${path}.${miss.property} to ${to}`;
  return replaceAt(title, at, miss.condition, to);
}

export function patternThatNearlyFits(
  trace: Trace,
  root: Trace,
  rules: RuleVerdict[],
): Explanation | undefined {
  const rule = rules.find(({ nearMiss }) => nearMiss && nearMiss.kind !== 'symlink');
  if (!rule?.miss || !rule.nearMiss) return undefined;
  const { property, condition } = rule.miss;
  if (rule.nearMiss.kind === 'letter-case') {
    return {
      rule: rule.path,
      why: `${rule.path}.${property} fits the path only in lower case.`,
      fix: 'Give the pattern the i flag, or rename the file.',
      repairs: [condition.startsWith('/') && changeCondition(root, rule, `${condition}i`)],
    };
  }
  const fits = rule.nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: rule.path,
    why: `${rule.path}.${property} fits ${fits} ${rule.nearMiss.value}, but is tried on the absolute path ${trace.resourcePath}.`,
    fix: 'Write the condition for the absolute path: replace a leading ^ with [\\\\/].',
    repairs: [
      condition.startsWith('/^') &&
        changeCondition(root, rule, condition.replace(/\^(\\\.\\\/)?/, '[\\\\/]')),
    ],
  };
}

export function quotedPattern(trace: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const extension = extensionOf(trace);
  const isQuoted = (text = '') => /^'.*[*$].*'$/.test(text) && text.includes(extension);
  const rule = rules.find(({ miss }) => isQuoted(miss?.condition));
  if (!rule?.miss) return undefined;
  const { property, condition } = rule.miss;
  // The string's own escapes are gone by now, so the pattern is made anew from its extensions.
  const extensions =
    /\.[({]?([\w|,?]+)[)}]?\$?\/?\w?'$/.exec(condition)?.[1]?.replaceAll(',', '|') ?? extension;
  const value = patternForExtension(extensions.includes('|') ? `(${extensions})` : extensions);
  return {
    rule: rule.path,
    why: `${rule.path}.${property} is the string ${condition}, and a string is only compared with the start of the path.`,
    fix: 'Write it as a regular expression, without quotes.',
    repairs: [
      {
        title: `Change ${rule.path}.${property} to ${String(value)}`,
        changes: [{ type: 'set-field', rule: rule.path, path: [property], value }],
      },
    ],
  };
}

/** A rule that is meant for this kind of file, and that something else kept from it. */
export function blockedRule(
  trace: Trace,
  root: Trace,
  rules: RuleVerdict[],
): Explanation | undefined {
  const dropped = rules.find(
    ({ outcome, loaders }) =>
      outcome === 'dropped' && !loaders.some((name) => knownLoader(name).requestsBlocks),
  );
  const rule = rules.find(({ miss }) => miss?.afterTest) ?? dropped;
  if (!rule) return undefined;
  const { path, miss, reason } = rule;
  const why = `${path} is for such files, but: ${reason}.`;
  if (miss) {
    const fix = `Change ${path}.${miss.property} so that it lets this request through.`;
    return { rule: path, why, fix, repairs: [widenCondition(trace, root, rule)] };
  }
  // A loader wrote this prefix, so the user can only give it more loaders to hand on.
  if (trace.via) {
    const last = root.loaders.findLast((it) => it.rule === path);
    const fix = `Add ${remedyFor(trace)} at the end of ${path}.`;
    return { rule: path, fix, repairs: [addUsual(trace, root, 'after', last)] };
  }
  return {
    rule: path,
    why,
    fix: "Remove the request's prefix, or name the missing loader in the request.",
    repairs: [
      rewriteRequest(trace, "Remove the request's prefix", (it) => ({ ...it, prefix: '' })),
    ],
  };
}

function widenCondition(
  { resourcePath }: Trace,
  root: Trace,
  rule: RuleVerdict,
): Repair | undefined {
  const { property: key, condition } = rule.miss ?? {};
  const installed = installedPackageOf(resourcePath)?.name;
  if (key === 'include') {
    const title = `Add ${installed ?? 'its folder'} to ${rule.path}.include`;
    return extendCondition(title, rule.path, key, patternAround(resourcePath, root));
  }
  if (key !== 'exclude' || installed === undefined || !condition?.startsWith('/')) return undefined;
  const exempt = String(patternAround(resourcePath, root));
  return changeCondition(root, rule, `{ and: [${condition}], not: [${exempt}] }`);
}

export function missingLastStep(
  { loaders: [last], via }: Trace,
  root: Trace,
): Explanation | undefined {
  const name = moduleMakerAfter(last?.name);
  if (!last || name === undefined) return undefined;
  return {
    rule: last.rule,
    fix: `List ${name} before ${last.name}.`,
    repairs: (via ? [[name]] : withInjector([name])).map((names) =>
      addLoaders(root, names, 'before', last),
    ),
  };
}

export function missingRule(trace: Trace, root: Trace): Explanation {
  const first = trace.loaders.find((loader) => !splitsIntoBlocks(loader));
  if (first?.rule !== undefined) {
    const fix = `List ${remedyFor(trace)} first in ${first.rule}.`;
    return { rule: first.rule, fix, repairs: [addUsual(trace, root, 'before', first)] };
  }
  const extension = languageOf(trace);
  const add = (what: string, fields: Record<string, Value>) =>
    addRule(`Add a rule for .${extension} files with ${what}`, {
      test: patternForExtension(extension),
      ...fields,
    });
  const usual = usualLoaders(trace);
  const chains = withInjector(usual);
  const [whole = []] = chains;
  const fix = `Add a rule for .${extension} files with ${whole.length > usual.length ? listed(whole) : remedyFor(trace)}.`;

  if (needsReact(trace)) {
    const options = { presets: ['@babel/preset-react'] };
    const rule = { exclude: /node_modules/, loader: JSX_LOADER, options };
    return { fix, repairs: [add(remedyFor(trace), rule)] };
  }
  if (usual.length > 0) return { fix, repairs: chains.map((use) => add(listed(use), { use })) };
  const type = MEDIA.test(extension) ? 'asset/resource' : TEXT.test(extension) && 'asset/source';
  return { fix, repairs: [type && add(`the type ${type}`, { type })] };
}

function addUsual(trace: Trace, root: Trace, side: 'before' | 'after', loader?: Loader) {
  const names = usualLoaders(trace);
  return names.length > 0 && addLoaders(root, names, side, loader);
}

/** css-loader alone puts nothing on the page, unless the importer or another loader does. */
function withInjector(names: string[]): string[][] {
  return knownLoader(names[0]).role === 'makes-css-module'
    ? [[loaderFor('injects-css'), ...names], names]
    : [names];
}

/** The extension counts too, because markup such as an SVG also parses as JSX. */
const needsReact = (trace: Trace) =>
  /^([cm]?js|jsx)$/.test(extensionOf(trace)) && isJsx(textOf(trace.result));

function languageOf(trace: Trace): string {
  return blockOf(trace) === 'style' && extensionOf(trace) === 'vue' ? 'css' : extensionOf(trace);
}

function usualLoaders(trace: Trace): string[] {
  const usual = needsReact(trace) ? undefined : usualLoaderFor(languageOf(trace));
  if (usual === undefined || trace.loaders.some(({ name }) => name === usual)) return [];
  return [moduleMakerAfter(usual), usual].filter((it) => it !== undefined);
}

/** The loader that makes a module of the CSS or HTML that another gives. */
function moduleMakerAfter(name: string | undefined): string | undefined {
  const { gives = 'JavaScript' } = knownLoader(name);
  if (gives === 'JavaScript') return undefined;
  return findLoader((it) => it.takes === gives && it.gives === 'JavaScript');
}

function remedyFor(trace: Trace): string {
  if (needsReact(trace)) return `${JSX_LOADER} and its React preset`;
  if (MEDIA.test(extensionOf(trace))) {
    return "type: 'asset/resource' for its URL, or 'asset/source' for its text";
  }
  return (
    usualLoaders(trace).join(' and ') ||
    "a loader that gives JavaScript, or type: 'asset/source' or 'asset/resource'"
  );
}
