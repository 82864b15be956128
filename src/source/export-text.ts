// Reads import and export statements without a parser, in any dialect. It may miss a name, and then
// the bundler is asked. So it must be quick, and must not invent one.
import { escapeRegExp } from '../model/format';

/** Quoted strings are matched only so that nothing in them is taken for the start of a comment. */
const STRING_OR_COMMENT =
  /('[^'\\\n]*(?:\\.[^'\\\n]*)*'|"[^"\\\n]*(?:\\.[^"\\\n]*)*")|`[^`\\]*(?:\\[^][^`\\]*)*`|\/\/.*|\/\*[^]*?\*\//g;
const DECLARATION =
  /\bexport\s+(?:(?:abstract|async)\s+)?(?:function\b[\s*]*|(?:class|let|var|enum|const(?!\s+enum\b))\s+)([\w$]+)/g;
const PATTERN = /\bexport\s+(?:const|let|var)\s*[{[]([^}\]]*)/g;
const LIST = /\bexport\s*\{([^}]*)\}/g;
const STAR = /\bexport\s*\*\s*(?:as\s+([\w$]+)\s+)?from\s*['"]([^'"]+)/g;
const TYPE = /\b(?:type|interface)\s+([\w$]+)/g;
const FROM =
  /\b(import|export)\b((?:(?!\b(?:import|export)\b)[\w$\s,{}*])*?)\bfrom\s*['"]([^'"]+)/g;
const REQUIRED_EXPORTS = /(?:exports\s*=\s*|exportStar\()require\(['"]([^'"]+)/g;
const ES_STATEMENT = /(?:^|[;}])\s*(?:export\s*[{*]|export\s+\w|import\s*[{*'"]|import\s+\w)/m;

export interface ExportText {
  names: Set<string>;
  /** The requests whose names it may pass on, as with `export * from`. */
  stars: string[];
}

/** Also without templates, and without the strings that hold a statement. */
const withoutComments = (text: string) =>
  text.replace(STRING_OR_COMMENT, (_, quoted: string | undefined) =>
    quoted === undefined || /\b(ex|im)port\s/.test(quoted) ? ' ' : quoted,
  );
const firstGroups = (code: string, pattern: RegExp) =>
  [...code.matchAll(pattern)].flatMap(([, group]) => group ?? []);
const itemsOf = (list: string) => list.split(',').map((it) => it.trim().split(/\s+as\s+/));

/** CommonJS has no statement for it, so any key of a `wanted` name counts. */
export function readCommonJsExports(text: string, wanted: string[]): ExportText {
  const isKey = (name: string) =>
    new RegExp(`(?<![\\w$])${escapeRegExp(name)}(?:['"]|\\s*[:=(,}])`).test(text);
  const hasImplicitDefault = !text.includes('__esModule');
  const names = wanted.filter((it) => (it === 'default' && hasImplicitDefault) || isKey(it));
  return { names: new Set(names), stars: firstGroups(text, REQUIRED_EXPORTS) };
}

export const isCommonJs = (text: string): boolean =>
  /\bexports\b/.test(text) && !ES_STATEMENT.test(text);

export function readExports(text: string): ExportText {
  const code = withoutComments(text);
  const types = new Set(firstGroups(code, TYPE));
  const listed = firstGroups(code, LIST)
    .flatMap(itemsOf)
    .flatMap(([local = '', exported = local]) =>
      types.has(local) || /^type\s/.test(local) ? [] : exported,
    );
  const destructured = firstGroups(code, PATTERN)
    .flatMap((it) => it.split(','))
    .flatMap((it) => /([\w$]+)\s*$/.exec(it.replace(/=[^]*/, ''))?.[1] ?? []);
  const names = new Set([...firstGroups(code, DECLARATION), ...listed, ...destructured]);
  if (/\bexport\s+default\b(?!\s+interface\b)/.test(code)) names.add('default');
  const stars: string[] = [];
  for (const [, name, request = ''] of code.matchAll(STAR)) {
    if (name === undefined) stars.push(request);
    else names.add(name);
  }
  return { names, stars };
}

/** The names that some JavaScript takes from each request. */
export function readImportedNames(text: string): Map<string, string[]> {
  const code = withoutComments(text);
  const byRequest = new Map<string, string[]>();
  for (const [, keyword, clause = '', request = ''] of code.matchAll(FROM)) {
    const names = itemsOf(/\{([^}]*)/.exec(clause)?.[1] ?? '').flatMap(([name]) => name ?? []);
    if (/^\s*[\w$]/.test(clause)) names.push('default');
    const namespace = /\*\s*as\s+([\w$]+)/.exec(clause)?.[1]?.replaceAll('$', '\\$');
    if (namespace !== undefined && keyword === 'import') {
      names.push(
        ...firstGroups(code, new RegExp(`(?<![\\w$./])${namespace}\\??\\.([\\w$]+)`, 'g')),
      );
    }
    byRequest.set(request, [...(byRequest.get(request) ?? []), ...names.filter(Boolean)]);
  }
  return byRequest;
}

/** The requests on which a module's exports may depend. Undefined where any of them may. */
export function readReexports(text: string): string[] | undefined {
  const code = withoutComments(text);
  if (!ES_STATEMENT.test(code)) return undefined;
  // A list with no `from` may pass on what the module has imported.
  const passesImportsOn = /\bexport\s*\{[^}]*\}(?!\s*from\b)/.test(code);
  return [...code.matchAll(FROM)].flatMap(([, keyword, , request = '']) =>
    keyword === 'export' || passesImportsOn ? request : [],
  );
}
