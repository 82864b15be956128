import type { Ask } from '../model/evidence';
import { escapeRegExp } from '../model/format';

const NAME = '[\\p{ID_Continue}$]+';
const TAKES_TEXT =
  /(\.(setAttribute|insertAdjacentHTML)|new (Audio|URL|Worker)|(?<![\w$.])(fetch|String))\([^(){[]*$/;

/**
 * What a file's statements want of one request. It goes by the text alone, so that it reads
 * TypeScript, components and templates alike. A name that is never used is not asked for.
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
    const lead = lines.at(-1) ?? '';
    if (/^\s*\*|\/\/|\/\*(?!.*\*\/)/.test(lead) || /^type\s+(?!from\b)/.test(clause ?? '')) {
      return [];
    }
    const after = text.slice(match.index + statement.length);
    const rest = text.slice(0, match.index) + after;
    const wanted = keyword ? imported(clause, keyword === 'export', rest) : required(lead, after);
    const location = { file, line: lines.length, column: lead.length + 1 };
    return wanted ? [{ ...wanted, text: statement, location }] : [];
  });
}

type Wanted = Pick<Ask, 'form' | 'names'>;

const word = (name: string) => `(?<![\\w$/-])(?<![^.]\\.)${escapeRegExp(name)}(?![\\w$])`;

function membersOf(binding: string, text: string): string[] {
  const uses = text.matchAll(new RegExp(`${word(binding)}\\??\\.([\\w$]+)`, 'g'));
  return [...new Set([...uses].map(([, name = '']) => name))];
}

function imported(clause: string | undefined, isReexport: boolean, rest: string): Wanted {
  if (clause === undefined) return { form: 'bare', names: [] };
  const plain = clause.replace(/\/\*[^]*?\*\/|\/\/.*/g, '');
  const namespace = new RegExp(`\\*\\s*as\\s+(${NAME})`, 'u').exec(plain)?.[1];
  const byDefault = new RegExp(`^${NAME}`, 'u').exec(plain)?.[0];
  const listed = (/\{([^}]*)\}/.exec(plain)?.[1] ?? '')
    .split(',')
    .map((it) => it.trim().split(/\s+as\s+/))
    .filter(([name = '']) => name !== '' && !/\s/.test(name));
  const names = [...(byDefault ? [['default', byDefault]] : []), ...listed]
    .filter(([name = '', local = name]) => isReexport || new RegExp(word(local)).test(rest))
    .map(([name = '']) => name);
  const members = namespace && !isReexport ? membersOf(namespace, rest) : [];
  return { form: namespace ? 'namespace' : 'import', names: [...names, ...members] };
}

function required(lead: string, after: string): Wanted | undefined {
  const member = /^\s*\??\.([\w$]+)/.exec(after)?.[1];
  if (member !== undefined) return { form: 'import', names: [member] };
  if (/(^|;)\s*$/.test(lead) && /^\s*(;|$)/m.test(after)) return { form: 'bare', names: [] };
  // It is passed on whole, or taken apart by code that we do not follow.
  if (
    /exports\s*=\s*$|\}\s*=\s*$|(interop|import)\w*\(\s*$|\.\.\.$/i.test(lead) ||
    /^\s*\[/.test(after)
  ) {
    return undefined;
  }
  // A function that is given it may well unwrap it, unless it is one of the platform's.
  const isArgument = /[(,]\s*$/.test(lead) && /^\s*[,)]/.test(after);
  if (isArgument && !TAKES_TEXT.test(lead)) return undefined;
  const binding = /([\w$]+)\s*=\s*$/.exec(lead)?.[1];
  const isUnwrapped =
    binding && membersOf(binding, after).some((it) => /^(default|__esModule)$/.test(it));
  return isUnwrapped ? undefined : { form: 'require', names: [] };
}
