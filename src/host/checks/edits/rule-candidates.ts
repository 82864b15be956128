// Edits that make a rule match a file: an existing rule if one suits it, or else a new one.
import { dirname } from 'node:path';
import { listed } from '../../../model/format';
import { knownLoader, LOADER_NAMES } from '../../../model/loaders';
import type { Suggestion } from '../../../model/suggestion';
import { blockOf, type RuleVerdict, type Trace } from '../../../model/trace';
import { findInstalled } from '../../../source/manifest';
import { extensionOf, isMedia, isScript, isStyleSheet, languageOf } from '../facts/languages';
import { addRule, copyRule, rewriteInRule } from './changes';
import { withExtension } from './extension-pattern';
import { assetTypeFor, loadersNeededBy, rulesThatSuit, usersRules } from './file-kinds';
import { patternForExtension, patternForFile } from './path-patterns';
import { optionsToRead } from './syntax';

const MOST_RULES_WIDENED = 2;

/** For a file that no loader took. `files` are the project's own, and `unused` the loaders that no rule lists. */
export function ruleCandidates(
  trace: Trace,
  root: Trace,
  files: () => string[],
  unused: string[],
): (Suggestion | undefined)[] {
  const extension = blockOf(trace) ? languageOf(trace) : extensionOf(trace);
  const isIdle = (pattern: string) => {
    const [, source = '', flags] = /^\/(.*)\/(\w*)$/.exec(pattern) ?? [];
    const test = new RegExp(source, flags?.replace(/[gy]/g, ''));
    return !files().some((it) => test.test(it));
  };
  const widen = ({ path, miss }: RuleVerdict) => {
    const to = withExtension(miss?.condition ?? '', extension);
    return to
      ? rewriteInRule(root, path, `Change ${path}.test to ${to}`, miss?.condition ?? '', to)
      : undefined;
  };
  const suited = rulesThatSuit(trace, isIdle);
  const usual = loadersNeededBy(trace);
  const needed = usual.length > 0 || isMedia(trace) ? usual : unused.slice(0, 1);
  const compiler = needed.at(-1) ?? '';
  const test = patternForExtension(extension);

  // Letting the project's CSS rule run after the compiler treats its output like all other CSS.
  const asCss = { ...trace, resource: '', resourcePath: 'any.css' };
  const [cssRule] = isStyleSheet(trace) && extension !== 'css' ? rulesThatSuit(asCss) : [];
  const widened = cssRule && widen(cssRule);
  const throughCssRule = widened && {
    title: `Let ${cssRule.path} take .${extension} files, after a new rule with ${compiler}`,
    changes: [...widened.changes, ...addRule('', { test }, [compiler]).changes],
  };

  // SWC and esbuild read TypeScript and JSX themselves, and Babel reads JSX, so they need no new
  // rule.
  const hasCompiler = suited.some(({ loaders }) =>
    loaders
      .map(knownLoader)
      .some(
        (it) =>
          it.role === 'transpiles' &&
          (it.compiler !== 'Babel' || it.extensions?.includes(languageOf(trace))),
      ),
  );
  const chains = [needed, ...otherTranspilers(trace, compiler).map((name) => [name])];
  const added = hasCompiler ? [] : chains.flatMap((it) => newRules(trace, it, test));
  return [
    ...chains.flatMap((it) => fillEmptyRule(trace, it)),
    ...suited.slice(0, MOST_RULES_WIDENED).map(widen),
    ...suited
      .slice(0, blockOf(trace) ? 0 : 1)
      .map(({ path }) => copyRule(path, patternForFile(trace.resourcePath))),
    ...[throughCssRule ?? [], added].flat().map((it) => ({ ...it, isLastResort: true })),
  ];
}

/** The usual loader for a script may not be the one that the project has installed. */
function otherTranspilers(trace: Trace, usual: string): string[] {
  const folder = dirname(trace.resourcePath);
  return LOADER_NAMES.filter(
    (name) =>
      isScript(trace) &&
      name !== usual &&
      optionsToRead(name, languageOf(trace)) &&
      findInstalled(name, folder),
  );
}

/** Edits for a rule that matches the file, but has no loader and no type. */
function fillEmptyRule(trace: Trace, needed: string[]): Suggestion[] {
  const isEmpty = ({ matched, loaders, type, path }: RuleVerdict) =>
    matched &&
    loaders.length === 0 &&
    !type &&
    !trace.rules.some((it) => it.path.startsWith(`${path}.`));
  const rule = usersRules(trace).find(isEmpty)?.path;
  // An otherwise empty rule for CSS probably lacks the type that turns on the bundler's own CSS
  // support.
  const type = languageOf(trace) === 'css' ? 'css/auto' : assetTypeFor(trace);
  if (rule === undefined || (!type && (isStyleSheet(trace) || needed.length === 0))) return [];
  const [loader = ''] = needed;
  const options = isScript(trace) ? optionsToRead(loader, languageOf(trace)) : undefined;
  const [key, value] = type ? ['type', type] : ['use', options ? [{ loader, options }] : needed];
  return [
    {
      title: `Give ${rule} ${type ? `the type ${type}` : listed(needed)}`,
      changes: [{ type: 'set-field', rule, path: [key], value }],
    },
  ];
}

function newRules(trace: Trace, needed: string[], test: RegExp): Suggestion[] {
  const title = (what: string) => `Add a rule for ${test.source.slice(1, -1)} files with ${what}`;
  const [first = ''] = needed;
  const options = isScript(trace) ? optionsToRead(first, languageOf(trace)) : undefined;
  if (options) {
    return [addRule(title(first), { test, exclude: /node_modules/, loader: first, options })];
  }

  // An importer may want the CSS as a value, so a chain that does not inject it is tried too.
  const chains = knownLoader(first).takesCssModule ? [needed, needed.slice(1)] : [needed];
  const type = assetTypeFor(trace);
  return [
    ...(needed.length > 0 ? chains.map((use) => addRule(title(listed(use)), { test }, use)) : []),
    ...(type ? [addRule(title(`the type ${type}`), { test, type })] : []),
  ];
}
