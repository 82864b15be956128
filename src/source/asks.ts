import type { Ask } from '../model/evidence';
import { escapeRegExp } from '../model/format';

const IDENTIFIER = '[\\p{ID_Continue}$]+';
const CALL_THAT_TAKES_A_STRING =
  /(\.(setAttribute|insertAdjacentHTML)|new (Audio|URL|Worker)|(?<![\w$.])(fetch|String))\([^(){[]*$/;

/**
 * The `import`, `export … from` and `require` statements for one request, each with the exports
 * that the file then uses. It matches text, so it also reads TypeScript, components and templates.
 */
export function asksOf(file: string, text: string, request: string): Ask[] {
  if (!text.includes(request)) return [];
  const quoted = `['"\`]${escapeRegExp(request)}['"\`]`;
  const statements = new RegExp(
    `(?<![\\w$.@])(?:(import|export)\\b\\s*(?:([\\w$*{](?:(?!\\b(?:import|export)\\b)[^;'"()=]){0,4000}?)\\s*from\\s*)?${quoted}|require\\(\\s*${quoted}\\s*\\))`,
    'g',
  );
  return [...text.matchAll(statements)].flatMap((match): Ask[] => {
    const [statement, keyword, clause] = match;
    const lines = text.slice(0, match.index).split(/\r\n?|\n/);
    const lineBefore = lines.at(-1) ?? '';
    const isInComment = /^\s*\*|\/\/|\/\*(?!.*\*\/)/.test(lineBefore);
    const isTypeOnly = /^type\s+(?!from\b)/.test(clause ?? '');
    if (isInComment || isTypeOnly) return [];
    const after = text.slice(match.index + statement.length);
    const rest = text.slice(0, match.index) + after;
    const usage = keyword
      ? usageOfImport(clause, keyword === 'export', rest)
      : usageOfRequire(lineBefore, after);
    const location = { file, line: lines.length, column: lineBefore.length + 1 };
    return usage ? [{ ...usage, text: statement, location }] : [];
  });
}

type ImportUsage = Pick<Ask, 'form' | 'names'>;

const namePattern = (name: string) => `(?<![\\w$/-])(?<![^.]\\.)${escapeRegExp(name)}(?![\\w$])`;

function membersReadFrom(binding: string, text: string): string[] {
  const uses = text.matchAll(new RegExp(`${namePattern(binding)}\\??\\.([\\w$]+)`, 'g'));
  return [...new Set([...uses].map(([, name = '']) => name))];
}

function usageOfImport(clause: string | undefined, isReexport: boolean, rest: string): ImportUsage {
  if (clause === undefined) return { form: 'bare', names: [] };
  const uncommented = clause.replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  const namespace = new RegExp(`\\*\\s*as\\s+(${IDENTIFIER})`, 'u').exec(uncommented)?.[1];
  const defaultName = new RegExp(`^${IDENTIFIER}`, 'u').exec(uncommented)?.[0];
  const listed = (/\{([^}]*)\}/.exec(uncommented)?.[1] ?? '')
    .split(',')
    .map((it) => it.trim().split(/\s+as\s+/))
    .filter(([name = '']) => name !== '' && !/\s/.test(name));
  const names = [...(defaultName ? [['default', defaultName]] : []), ...listed]
    .filter(([name = '', local = name]) => isReexport || new RegExp(namePattern(local)).test(rest))
    .map(([name = '']) => name);
  const members = namespace && !isReexport ? membersReadFrom(namespace, rest) : [];
  return { form: namespace ? 'namespace' : 'import', names: [...names, ...members] };
}

/** Undefined where the text does not show what becomes of the module. */
function usageOfRequire(lineBefore: string, after: string): ImportUsage | undefined {
  const member = /^\s*\??\.([\w$]+)/.exec(after)?.[1];
  if (member !== undefined) return { form: 'import', names: [member] };
  if (/(^|;)\s*$/.test(lineBefore) && /^\s*(;|$)/m.test(after)) return { form: 'bare', names: [] };
  // The module is re-exported, destructured, spread, indexed or given to an interop helper.
  if (
    /exports\s*=\s*$|\}\s*=\s*$|(interop|import)\w*\(\s*$|\.\.\.$/i.test(lineBefore) ||
    /^\s*\[/.test(after)
  ) {
    return undefined;
  }
  // A function may read `.default` of its argument, unless it is one that wants a string.
  const isArgument = /[(,]\s*$/.test(lineBefore) && /^\s*[,)]/.test(after);
  if (isArgument && !CALL_THAT_TAKES_A_STRING.test(lineBefore)) return undefined;
  const binding = /([\w$]+)\s*=\s*$/.exec(lineBefore)?.[1];
  const isUnwrapped =
    binding && membersReadFrom(binding, after).some((it) => /^(default|__esModule)$/.test(it));
  return isUnwrapped ? undefined : { form: 'require', names: [] };
}
