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
import type { Draft } from './detector';
import { extensionOf, isJsx } from './languages';
import { addLoaders, patternAround, patternForExtension, rewriteRequest } from './repairs';

// Why no loader took a file, from the most specific cause to the most general.

export type Explanation = Pick<Draft, 'fix' | 'rule' | 'repairs'> & { why: string };

/** vue-loader and its helpers, which only pick a block out of its component. */
export const splitsIntoBlocks = ({ name }: Loader) => knownFamily(name).requestsBlocks;

const JSX_LOADER = usualLoaderFor('jsx') ?? '';
const MEDIA = /^(png|jpe?g|gif|webp|avif|ico|bmp|svg|woff2?|[ot]tf|eot|mp[34]|webm|ogg|wav|pdf)$/;

function changeCondition(root: Trace, { path, miss }: RuleVerdict, to: string): Repair | undefined {
  const at = ruleLocation(root, path);
  if (!at || !miss) return undefined;
  const title = `Change ${path}.${miss.property} to ${to}`;
  return { title, changes: [{ type: 'replace', at, from: miss.condition, to }] };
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
      why: ` ${rule.path}.${property} fits the path only in lower case.`,
      fix: 'Give the pattern the i flag, or rename the file.',
      repairs: [condition.startsWith('/') && changeCondition(root, rule, `${condition}i`)],
    };
  }
  const fits = rule.nearMiss.kind === 'file-name' ? 'the file name' : 'the relative path';
  return {
    rule: rule.path,
    why: ` ${rule.path}.${property} fits ${fits} ${rule.nearMiss.value}, but is tried on the absolute path ${trace.resourcePath}.`,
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
    why: ` ${rule.path}.${property} is the string ${condition}, and a string is only compared with the start of the path.`,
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
export function heldBack(trace: Trace, root: Trace, rules: RuleVerdict[]): Explanation | undefined {
  const dropped = rules.find(
    ({ outcome, loaders }) =>
      outcome === 'dropped' && !loaders.some((name) => knownLoader(name).requestsBlocks),
  );
  const rule = rules.find(({ miss }) => miss?.afterTest) ?? dropped;
  if (!rule) return undefined;
  const { path, miss, reason } = rule;
  const why = ` ${path} is for such files, but: ${reason}.`;
  if (miss) {
    const fix = `Change ${path}.${miss.property} so that it lets this request through.`;
    return { rule: path, why, fix, repairs: [letThrough(trace, root, rule)] };
  }
  // A loader wrote this prefix, so the user can only give it more loaders to hand on.
  if (trace.via) {
    const last = root.loaders.findLast((it) => it.rule === path);
    const fix = `Add ${remedyFor(trace)} at the end of ${path}.`;
    return { why: '', rule: path, fix, repairs: [addUsual(trace, root, 'after', last)] };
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

function letThrough({ resourcePath }: Trace, root: Trace, rule: RuleVerdict): Repair | undefined {
  const { property: key, condition } = rule.miss ?? {};
  const installed = installedPackageOf(resourcePath)?.name;
  if (key === 'include') {
    const value = patternAround(resourcePath, root);
    return {
      title: `Add ${installed ?? 'its folder'} to ${rule.path}.include`,
      changes: [{ type: 'extend-condition', rule: rule.path, key, value }],
    };
  }
  if (key !== 'exclude' || installed === undefined || !condition?.startsWith('/')) return undefined;
  return changeCondition(
    root,
    rule,
    `{ and: [${condition}], not: [${String(patternAround(resourcePath, root))}] }`,
  );
}

export function missingLastStep(
  { loaders: [last], via }: Trace,
  root: Trace,
): Explanation | undefined {
  const name = moduleMakerAfter(last?.name);
  if (!last || name === undefined) return undefined;
  return {
    why: '',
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
    return { why: '', rule: first.rule, fix, repairs: [addUsual(trace, root, 'before', first)] };
  }
  const extension = languageOf(trace);
  const add = (what: string, fields: Record<string, Value>): Repair => ({
    title: `Add a rule for .${extension} files with ${what}`,
    changes: [{ type: 'add-rule', value: { test: patternForExtension(extension), ...fields } }],
  });
  const type = MEDIA.test(extension) ? 'asset/resource' : 'asset/source';
  const usual = usualLoaders(trace);
  const [whole = []] = withInjector(usual);
  const react = {
    exclude: /node_modules/,
    loader: JSX_LOADER,
    options: { presets: ['@babel/preset-react'] },
  };
  return {
    why: '',
    fix: `Add a rule for .${extension} files with ${whole.length > usual.length ? listed(whole) : remedyFor(trace)}.`,
    repairs: needsReact(trace)
      ? [add(remedyFor(trace), react)]
      : usual.length > 0
        ? withInjector(usual).map((use) => add(listed(use), { use }))
        : [
            /^(txt|md|glsl|frag|vert)$/.test(extension) || MEDIA.test(extension)
              ? add(`the type ${type}`, { type })
              : undefined,
          ],
  };
}

function addUsual(
  trace: Trace,
  root: Trace,
  side: 'before' | 'after',
  loader: Loader | undefined,
): Repair | false | undefined {
  const names = usualLoaders(trace);
  return names.length > 0 && addLoaders(root, names, side, loader);
}

/** css-loader alone puts nothing on the page, unless the importer or another loader does. */
function withInjector(names: string[]): string[][] {
  return knownLoader(names[0]).role === 'makes-css-module'
    ? [[loaderFor('injects-css'), ...names], names]
    : [names];
}

/** Markup such as an SVG also parses as JSX. */
export const needsReact = (trace: Trace) =>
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
