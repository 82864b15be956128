import path from 'node:path';
import { escapeRegExp } from '../model/format';
import { parseRequest, splitResource } from '../model/request';
import type { Mention } from '../model/search';
import { leadsTo, type Target } from './target';

const STYLE_SHEET = /\.(s[ac]ss|less|styl|p?css|vue|svelte)$/;
const PREPROCESSED = /\.(s[ac]ss|less|styl)$/;
const QUOTE = /['"`]/;
/** A call that takes a folder or a pattern, or a request that is put together at run time. */
const PATTERN =
  /(?:require\.context|webpackContext|meta\.glob)\(\s*\[?\s*['"`]([^'"`\n]*)|\b(?:import|require|URL)\(\s*(?:\/\*(?:[^*]|\*(?!\/)){0,500}\*\/\s*)*(?:`([^`$\n]*)\$\{|['"]([^'"\n]*)['"]\s*\+)|\b(?:import|use|from) +['"]([^'"*\n]*)\*/g;

/** What stands before a specifier, and the code that makes the same request. */
const LEADS: [RegExp, (literal: string) => string][] = [
  [/\bimport\s*\(\s*(\/\*([^*]|\*(?!\/))*\*\/\s*)*$/, (it) => `import(${it})`],
  [/\brequire(\.\w+)?\s*\(\s*\[?\s*$/, (it) => `require(${it})`],
  [/Worker\s*\(\s*new URL\s*\(\s*$/, (it) => `new Worker(new URL(${it}, import.meta.url))`],
  [/@import\s+(url\(\s*)?$/, (it) => `import ${it}`],
  [/\burl\s*\(\s*$|\b(src|href|poster)=$/i, (it) => `console.log(new URL(${it}, import.meta.url))`],
];

/**
 * The places where a text may refer to the target. Only the bundler can say that one does. A partial's
 * paths start from the sheet that includes it, so in a style sheet only their names count.
 */
export function findMentions(
  file: string,
  text: string,
  target: Target,
  byNameAlone = STYLE_SHEET.test(file),
): Mention[] {
  const mentions: Mention[] = [];
  const isNear = target.isMain && file.startsWith(path.dirname(target.file) + path.sep);
  const names = target.names.filter((name) => text.includes(name)).map(escapeRegExp);
  const forms = [
    ...(names.length > 0 ? [`(?<=['"\`(/!~=,\\s]_?)(?:${names.join('|')})(?![\\w-])`] : []),
    ...(isNear ? [`(?<=['"])[./]+(?=['"])`] : []),
  ];
  let reached = 0;
  for (const { index } of forms.length > 0 ? text.matchAll(new RegExp(forms.join('|'), 'g')) : []) {
    if (index < reached) continue;
    const found = specifiersAround(text, index).find(({ specifier }) =>
      leadsTo(pathIn(specifier), byNameAlone ? undefined : path.dirname(file), target),
    );
    const mention = found && mentionAt(file, text, found.start, found.specifier, target.file);
    if (!mention) continue;
    mentions.push(mention);
    reached = found.start + found.specifier.length;
  }
  for (const name of target.identifiers) {
    const offset = text.search(new RegExp(`(?<![\\w$.])${escapeRegExp(name)}(?![\\w$])`));
    if (offset >= 0) {
      mentions.push({ ...placeOf(file, text, offset), specifier: name, kind: 'other' });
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

/** The requests for many files. Each `specifier` is the part that is known before run time. */
export function findPatterns(file: string, text: string): Mention[] {
  return [...text.matchAll(PATTERN)].map((match) => {
    const specifier = match[1] ?? match[2] ?? match[3] ?? match[4] ?? '';
    const call = /^require\.context\((?:[^()\n]|\([^()\n]*\))*\)/.exec(
      text.slice(match.index, match.index + 400),
    )?.[0];
    const statement = call ?? `require(${JSON.stringify(specifier)} + name)`;
    return { ...placeOf(file, text, match.index), specifier, kind: 'pattern', statement };
  });
}

export function pathIn(specifier: string): string {
  // A `#` at the start names one of a package's own imports, and no fragment.
  return splitResource(parseRequest(specifier).resource.text.replace(/^#/, '\0#')).path.replace(
    /^~(?!\/)/,
    '',
  );
}

/** What quotes enclose, and else what white space does. */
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

function mentionAt(
  file: string,
  text: string,
  start: number,
  specifier: string,
  target: string,
): Mention | undefined {
  const quote = QUOTE.test(text.charAt(start - 1)) ? 1 : 0;
  const lead = text.slice(Math.max(0, start - 4000), start - quote);
  const near = lead.slice(-200);
  const line = near.slice(near.lastIndexOf('\n') + 1);
  const literal = JSON.stringify(specifier);
  const base = { ...placeOf(file, text, start), specifier };
  if (/^\s*(\/\/|\*(?!\/))/.test(line)) return undefined;

  if (/@(use|forward|import|require)\b|load-css/.test(line) && PREPROCESSED.test(target)) {
    return { ...base, kind: 'include' };
  }
  const declaration = /\b(from|(?<!@)import)\s*$/.test(near) && quote && lastDeclaration(lead);
  if (declaration) {
    // TypeScript erases these, so the bundler never sees them.
    if (/^\w+\s+type\s+(?!from\b)/.test(declaration)) return undefined;
    const rest = text.slice(start + specifier.length + 1, start + specifier.length + 200);
    const attributes = /^\s*(with|assert)\s*\{[^}]*\}/.exec(rest)?.[0] ?? '';
    const mayBeComment = lead.lastIndexOf('/*') > lead.lastIndexOf('*/');
    const isPlain = !mayBeComment && !/^import\s+(source|defer)\s+(?!from\b)/.test(declaration);
    return {
      ...base,
      kind: isPlain ? 'static' : 'call',
      statement: `import ${literal}${attributes}`,
    };
  }
  const statement = LEADS.find(([pattern]) => pattern.test(near))?.[1](literal);
  if (statement) return { ...base, kind: 'call', statement };
  // A bare word is a request only after a word that says so.
  const isPath = /[/!]/.test(specifier) || specifier.endsWith(path.basename(target));
  return (isPath && (quote || !/\.[cm]?[jt]sx?$/.test(file))) ||
    /\b(include|extends|define)\b/.test(line)
    ? { ...base, kind: 'other' }
    : undefined;
}

function lastDeclaration(lead: string): string {
  const start = [...lead.matchAll(/(?<![\w$.])(import|export)\b/g)].at(-1)?.index;
  return start === undefined ? 'import' : lead.slice(start);
}

function placeOf(file: string, text: string, offset: number) {
  let line = 1;
  let lineStart = 0;
  for (
    let end = text.indexOf('\n');
    end >= 0 && end < offset;
    end = text.indexOf('\n', lineStart)
  ) {
    line++;
    lineStart = end + 1;
  }
  return { file, line, column: offset - lineStart + 1 };
}
