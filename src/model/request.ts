/** `!` drops the config's normal loaders, `-!` normal and pre, and `!!` all of them. */
export type Prefix = '' | '!' | '-!' | '!!';

/** A stretch of the request, with its offset so that editors can point at it. */
export interface Segment {
  text: string;
  start: number;
}

export interface ParsedRequest {
  /** The part before `!=!`. Rules are matched against it instead of the resource. */
  matchResource?: string;
  prefix: Prefix;
  loaders: Segment[];
  resource: Segment;
}

// One letter before the colon is a Windows drive, not a scheme.
const SCHEME = /^([a-z][a-z\d+-]+|[a-z](?=:[^\\/?#!])):/i;

export function schemeOf(request: string): string | undefined {
  return SCHEME.exec(request)?.[1]?.toLowerCase();
}

/** Reads `match!=!-!a?x!b!./c` as webpack does. */
export function parseRequest(request: string): ParsedRequest {
  const matchResource = schemeOf(request) ? undefined : /^([^!]+)!=!/.exec(request)?.[1];
  const offset = matchResource === undefined ? 0 : matchResource.length + '!=!'.length;
  const rest = request.slice(offset);
  // A `data:` or `https:` request may hold any character, so it is never split.
  if (schemeOf(rest)) {
    return { matchResource, prefix: '', loaders: [], resource: { text: rest, start: offset } };
  }

  const prefix = (['-!', '!!', '!'] as const).find((each) => rest.startsWith(each)) ?? '';
  const loaders: Segment[] = [];
  let start = offset + prefix.length;
  const separator = /(?<!\0)!+/g;
  separator.lastIndex = start;
  for (const found of request.matchAll(separator)) {
    loaders.push({ text: request.slice(start, found.index), start });
    start = found.index + found[0].length;
  }
  return { matchResource, prefix, loaders, resource: { text: request.slice(start), start } };
}

export function stringifyRequest(parsed: ParsedRequest): string {
  const match = parsed.matchResource === undefined ? '' : `${parsed.matchResource}!=!`;
  const segments = [...parsed.loaders, parsed.resource].map(({ text }) => text);
  return match + parsed.prefix + segments.join('!');
}

/** The query keeps its `?` and the fragment its `#`. A NUL escapes the character after it. */
export function splitResource(resource: string): { path: string; query: string; fragment: string } {
  if (!/[?#\0]/.test(resource)) return { path: resource, query: '', fragment: '' };
  const [, path = '', query = '', fragment = ''] =
    /^((?:\0.|[^?#])*)(\?(?:\0.|[^#])*)?(#.*)?$/s.exec(resource) ?? [];
  return { path: unescape(path), query: unescape(query), fragment };
}

/** A loader has no fragment: a `#` belongs to its path or its options. */
export function splitLoader(loader: string): { path: string; query: string } {
  const [, path = '', query = ''] = /^((?:\0.|[^?])*)(\?.*)?$/s.exec(loader) ?? [];
  return { path: unescape(path), query: unescape(query) };
}

/** The request for exactly this file, whatever characters its path has. */
export function requestForFile(path: string): string {
  return path.replace(/[?#]/g, '\0$&');
}

function unescape(text: string): string {
  return text.replace(/\0(.)/gs, '$1');
}

/** One of Rspack's loaders in native code, which can be neither timed nor debugged. */
export const isBuiltin = (loader: string): boolean => loader.startsWith('builtin:');
