// `turbopack.rules`, as the rules that all engines explain and list. Turbopack tries them in native
// code and tells no verdict, so these only explain: what was recorded decides.
import path from 'node:path';
import picomatch from 'picomatch';
import type { SourceLocation } from '../../model/failure';
import { asList, asRecord, asString, isRecord } from '../../model/guards';
import type { RuleVerdict } from '../../model/trace';
import { locateRequest } from '../../source/request-position';
import { readText } from '../../source/files';
import { describeCondition } from '../rules/condition';
import { explainRules } from '../rules/explain';
import { matchedUses, matchRules, type RuleUse } from '../rules/match';
import type { Condition, Rule, Subject } from '../rules/rule';

/** What the rules are relative to, and what their named conditions ask about. */
export interface Surroundings {
  folder: string;
  root: string;
  isDev: boolean;
  configFile?: string;
}

/** What a rule's condition is tried on. */
interface Tried {
  path: string;
  query: string;
  runtime: string;
}

export const globOf = ({ written }: Rule) => String(written.glob);

/** A glob with a folder matches from the app's folder, and only if it says so. */
export const canMatchNothing = (glob: string) =>
  glob.includes('/') && !/^(\.\.?\/|\*\*|\{)/.test(glob);

export function matchesGlob(glob: string, file: string, folder: string): boolean {
  const name = glob.includes('/') ? relativePath(folder, file) : path.basename(file);
  // `**` does not pass `..`, and yet it takes the files of the folders above.
  const tried = glob.startsWith('**') ? name.replace(/^(\.\.\/)+/, '') : name;
  return !canMatchNothing(glob) && picomatch(glob, { dot: true })(tried);
}

export function compileTurbopackRules(
  { rules, conditions: named }: Record<string, unknown>,
  where: Surroundings,
): Rule[] {
  return Object.entries(asRecord(rules)).flatMap(([glob, value]) => {
    const location = locateKey(glob, where.configFile);
    const items = itemsOf(value);
    // In version 15, a key such as `#mdx` is no glob. It names one of `turbopack.conditions`.
    const ofKey = asRecord(named)[glob];
    return items.map(({ loaders, condition: own, ...effects }, index): Rule => {
      const condition = ofKey ? { all: [ofKey, ...asList(own)] } : own;
      const globCondition: Condition = {
        property: 'glob',
        text: `'${glob}'`,
        valueIn: ({ resource }) => resource,
        holds: (file) =>
          path.isAbsolute(String(file)) && matchesGlob(glob, String(file), where.folder),
      };
      const conditions = ofKey ? [] : [globCondition];
      if (condition !== undefined) {
        conditions.push({
          property: 'condition',
          text: describeCondition(condition),
          valueIn: ({ resource = '', resourceQuery = '', compiler = 'browser' }): Tried => ({
            path: relativePath(where.root, resource),
            query: resourceQuery,
            runtime: compiler,
          }),
          holds: (tried) => holds(condition, tried as Tried, where),
        });
      }
      return {
        path: `turbopack.rules['${glob}']${items.length > 1 ? `[${index}]` : ''}`,
        author: location ? 'user' : 'plugin',
        label: location ? undefined : 'added by a plugin, or computed',
        location,
        written: { ...effects, glob, use: loaders },
        ident: '',
        conditions,
        rules: [],
        oneOf: [],
      };
    });
  });
}

/** At its opening quote, where an edit looks for it. */
function locateKey(glob: string, file: string | undefined): SourceLocation | undefined {
  const found = file === undefined ? undefined : locateRequest(file, glob);
  return found && { ...found, column: (found.column ?? 2) - 1 };
}

/** A glob's value is a rule, a list of rules and loaders, or, in version 15, rules by condition. */
function itemsOf(value: unknown): Record<string, unknown>[] {
  const isLoader = (it: unknown) => typeof it === 'string' || 'loader' in asRecord(it);
  if (Array.isArray(value)) {
    const loaders = value.filter(isLoader);
    return [
      ...(loaders.length > 0 ? [{ loaders }] : []),
      ...value.filter((it) => !isLoader(it)).flatMap(itemsOf),
    ];
  }
  if (!isRecord(value)) return [];
  if ('loaders' in value || 'type' in value) return [value];
  const names = Object.keys(value);
  return names.flatMap((name, index) => {
    const all = [name, ...names.slice(0, index).map((not) => ({ not }))];
    return itemsOf(value[name]).map((it) => ({
      ...it,
      condition: { all: [...all, ...asList(it.condition)] },
    }));
  });
}

function holds(condition: unknown, tried: Tried, where: Surroundings): boolean {
  if (typeof condition === 'string') {
    const mode = where.isDev ? 'development' : 'production';
    const isForeign = /(^|\/)node_modules\//.test(tried.path);
    return (
      ['default', tried.runtime, mode].includes(condition) || (condition === 'foreign' && isForeign)
    );
  }
  const { all, any, not, path: wanted, query, content } = asRecord(condition);
  const each = (it: unknown) => holds(it, tried, where);
  if (all ?? any) return all ? asList(all).every(each) : asList(any).some(each);
  if (not) return !each(not);
  const file = path.join(where.root, tried.path);
  const fits = (pattern: unknown, value: () => string, isGlob = false) =>
    pattern === undefined ||
    (pattern instanceof RegExp
      ? value().search(pattern) >= 0
      : isGlob
        ? matchesGlob(asString(pattern) ?? '', file, where.root)
        : pattern === value());
  return (
    fits(wanted, () => tried.path, true) &&
    fits(query, () => tried.query) &&
    fits(content, () => readText(file) ?? '')
  );
}

/** The verdicts on a file. `as` gives it a new name, on which the other rules are then tried. */
export function tryRules(
  rules: Rule[],
  subject: Subject,
  folder: string,
): { verdicts: RuleVerdict[]; uses: RuleUse[] } {
  const match = matchRules(rules, subject);
  const last = match.matched.find(({ written }) => written.as ?? written.type);
  const applied = match.matched.slice(0, last && match.matched.indexOf(last) + 1);
  const uses = matchedUses({ ...match, matched: applied }, subject);
  const verdicts = explainRules({ rules, subject, match, uses, prefix: '', root: folder }).map(
    (verdict, index): RuleVerdict =>
      last && index > rules.indexOf(last)
        ? {
            ...verdict,
            matched: false,
            outcome: 'not-tried',
            reason: `not tried: ${last.path} has set its type`,
          }
        : verdict,
  );
  const name = asString(last?.written.as);
  if (name === undefined || last?.written.type) return { verdicts, uses };

  const { resource = '' } = subject;
  const renamed = path.join(path.dirname(resource), name.replace('*', path.basename(resource)));
  const others = rules.filter((it) => !applied.includes(it));
  const again = tryRules(others, { ...subject, resource: renamed }, folder);
  return {
    verdicts: verdicts.map((own) => {
      const later = again.verdicts.find((it) => it.path === own.path);
      return later && (later.matched || own.outcome === 'not-tried') ? later : own;
    }),
    uses: [...again.uses, ...uses],
  };
}

function relativePath(folder: string, file: string): string {
  return path.relative(folder, file).replaceAll(path.sep, '/');
}
