import fs from 'node:fs';
import path from 'node:path';
import { escapeRegExp } from '../model/format';
import { parseRequest, splitResource } from '../model/request';
import type { Mention } from '../model/search';
import { isFile } from './files';
import { locationAt } from './request-position';
import { leadsTo, type Target } from './target';

const STYLE_SHEET = /\.(s[ac]ss|less|styl|p?css|vue|svelte)$/;
const PREPROCESSED = /\.(s[ac]ss|less|styl)$/;
const QUOTE = /['"`]/;
/** A call that takes a folder or a pattern, or a request that is put together at run time. */
const MANY_FILES_REQUEST =
  /(?:require\.context|webpackContext|meta\.glob)\(\s*\[?\s*['"`]([^'"`\n]*)|\b(?:import|require|URL)\(\s*(?:\/\*(?:[^*]|\*(?!\/)){0,500}\*\/\s*)*(?:`([^`$\n]*)\$\{|['"]([^'"\n]*)['"]\s*\+)|\b(?:import|use|from) +['"]([^'"*\n]*)\*/g;

/** The text before a specifier, and a JavaScript statement that makes the same kind of request. */
const STATEMENT_BY_PREFIX: [RegExp, (literal: string) => string][] = [
  [/\bimport\s*\(\s*(\/\*([^*]|\*(?!\/))*\*\/\s*)*$/, (it) => `import(${it})`],
  [/\brequire(\.\w+)?\s*\(\s*\[?\s*$/, (it) => `require(${it})`],
  [/Worker\s*\(\s*new URL\s*\(\s*$/, (it) => `new Worker(new URL(${it}, import.meta.url))`],
  [/@import\s+(url\(\s*)?$/, (it) => `import ${it}`],
  [/\burl\s*\(\s*$|\b(src|href|poster)=$/i, (it) => `console.log(new URL(${it}, import.meta.url))`],
];

/**
 * The places where a text may refer to the target; only the bundler can confirm one. A style sheet
 * may be a partial, whose paths start from the sheet that includes it, so there only names count.
 */
export function findMentions(
  file: string,
  text: string,
  target: Target,
  byNameAlone = STYLE_SHEET.test(file),
): Mention[] {
  const mentions: Mention[] = [];
  const mayImportFolder = target.isMain && file.startsWith(path.dirname(target.file) + path.sep);
  const names = target.names.filter((name) => text.includes(name)).map(escapeRegExp);
  const patterns = [
    ...(names.length > 0 ? [`(?<=['"\`(/!~=,\\s]_?)(?:${names.join('|')})(?![\\w-])`] : []),
    // `'.'` and `'..'` can mean an index file without naming it.
    ...(mayImportFolder ? [`(?<=['"])[./]+(?=['"])`] : []),
  ];
  let endOfLastMention = 0;
  for (const { index } of patterns.length > 0
    ? text.matchAll(new RegExp(patterns.join('|'), 'g'))
    : []) {
    if (index < endOfLastMention) continue;
    const found = specifiersAround(text, index).find(({ specifier }) =>
      leadsTo(pathIn(specifier), byNameAlone ? undefined : path.dirname(file), target),
    );
    const mention = found && mentionAt(file, text, found.start, found.specifier, target.file);
    if (!mention) continue;
    mentions.push(mention);
    endOfLastMention = found.start + found.specifier.length;
  }
  for (const name of target.identifiers) {
    const offset = text.search(new RegExp(`(?<![\\w$.])${escapeRegExp(name)}(?![\\w$])`));
    if (offset >= 0) {
      mentions.push({ ...locationAt(file, text, offset), specifier: name, kind: 'other' });
    }
  }
  return mentions;
}

/** Where a text has exactly this request. */
export function findRequest(file: string, text: string, request: string): Mention[] {
  const places = text.matchAll(
    new RegExp(`(?<=['"\`(=])${escapeRegExp(request)}(?=['"\`)\\s>])`, 'g'),
  );
  return [...places].flatMap(({ index }) => mentionAt(file, text, index, request, request) ?? []);
}

/** The requests for many files, such as `require.context`. Each `specifier` is the part that is fixed. */
export function findPatterns(file: string, text: string): Mention[] {
  return [...text.matchAll(MANY_FILES_REQUEST)].map((match) => {
    const specifier = match[1] ?? match[2] ?? match[3] ?? match[4] ?? '';
    const call = /^require\.context\((?:[^()\n]|\([^()\n]*\))*\)/.exec(
      text.slice(match.index, match.index + 400),
    )?.[0];
    const statement = call ?? `require(${JSON.stringify(specifier)} + name)`;
    return { ...locationAt(file, text, match.index), specifier, kind: 'pattern', statement };
  });
}

/** The path in a specifier: without loaders, query, fragment or the `~` of style sheets. */
export function pathIn(specifier: string): string {
  // A leading `#` names an entry of a package's `imports`, so it is escaped: it is no fragment.
  return splitResource(parseRequest(specifier).resource.text.replace(/^#/, '\0#')).path.replace(
    /^~(?!\/)/,
    '',
  );
}

/** The possible specifiers around an offset: each quoted string, the nearest first, then the bare word. */
function specifiersAround(text: string, index: number): { start: number; specifier: string }[] {
  const near = text.slice(Math.max(0, index - 2000), index);
  const before = near.slice(near.lastIndexOf('\n') + 1);
  const from = index - before.length;
  const after = text.slice(index, index + 500).split('\n', 1)[0] ?? '';
  const quoted = ["'", '"', '`']
    .map((quote) => ({ open: before.lastIndexOf(quote), close: after.indexOf(quote) }))
    .filter(({ open, close }) => open >= 0 && close >= 0)
    .sort((a, b) => b.open - a.open);
  const bare = {
    open: before.search(/[\s'"`(=,][^\s'"`(=,]*$/),
    close: `${after} `.search(/[\s'"`),;>]/),
  };
  return [...quoted, bare].map(({ open, close }) => ({
    start: from + open + 1,
    specifier: before.slice(open + 1) + after.slice(0, close),
  }));
}

/** Tells the kind of a mention from the text before it. Undefined where it can be no request. */
function mentionAt(
  file: string,
  text: string,
  start: number,
  specifier: string,
  target: string,
): Mention | undefined {
  const quote = QUOTE.test(text.charAt(start - 1)) ? 1 : 0;
  const textBefore = text.slice(Math.max(0, start - 4000), start - quote);
  const near = textBefore.slice(-200);
  const line = near.slice(near.lastIndexOf('\n') + 1);
  const literal = JSON.stringify(specifier);
  const base = { ...locationAt(file, text, start), specifier };
  if (/^\s*(\/\/|\*(?!\/))/.test(line)) return undefined;

  if (/@(use|forward|import|require)\b|load-css/.test(line) && PREPROCESSED.test(target)) {
    return namesAnotherSheet(file, specifier, target) ? undefined : { ...base, kind: 'include' };
  }
  const declaration =
    /\b(from|(?<!@)import)\s*$/.test(near) && quote && lastDeclaration(textBefore);
  if (declaration) {
    // TypeScript erases these, so the bundler never sees them.
    if (/^\w+\s+type\s+(?!from\b)/.test(declaration)) return undefined;
    const rest = text.slice(start + specifier.length + 1, start + specifier.length + 200);
    const attributes = /^\s*(with|assert)\s*\{[^}]*\}/.exec(rest)?.[0] ?? '';
    const mayBeComment = textBefore.lastIndexOf('/*') > textBefore.lastIndexOf('*/');
    const isStatic = !mayBeComment && !/^import\s+(source|defer)\s+(?!from\b)/.test(declaration);
    return {
      ...base,
      kind: isStatic ? 'static' : 'call',
      statement: `import ${literal}${attributes}`,
    };
  }
  const statement = STATEMENT_BY_PREFIX.find(([pattern]) => pattern.test(near))?.[1](literal);
  if (statement) return { ...base, kind: 'call', statement };
  const isPath = /[/!]/.test(specifier) || specifier.endsWith(path.basename(target));
  const isUnquotedInScript = !quote && /\.[cm]?[jt]sx?$/.test(file);
  // A word that is no path counts only after a keyword, as in a template's `include header`.
  const followsKeyword = /\b(include|extends|define)\b/.test(line);
  return (isPath && !isUnquotedInScript) || followsKeyword ? { ...base, kind: 'other' } : undefined;
}

/** Sass, Less and Stylus all look beside the sheet first, and go no further if the name is there. */
function namesAnotherSheet(sheet: string, specifier: string, target: string): boolean {
  const { dir, base } = path.parse(path.resolve(path.dirname(sheet), specifier));
  const beside = [base, `_${base}`].flatMap((name) =>
    ['', path.extname(target)].map((ending) => path.join(dir, name + ending)),
  );
  const found = beside.find((it) => it !== sheet && isFile(it));
  return found !== undefined && fs.realpathSync(found) !== target;
}

function lastDeclaration(textBefore: string): string {
  const start = [...textBefore.matchAll(/(?<![\w$.])(import|export)\b/g)].at(-1)?.index;
  return start === undefined ? 'import' : textBefore.slice(start);
}
