import { isAbsolute } from 'node:path';
import type { BuildResult, BuiltModule } from '../../model/build-report';
import { groupBy } from '../../model/lists';
import { parseRequest, type Prefix } from '../../model/request';
import { givesLoader, type ListedRule } from '../../model/rules-report';
import { summarizeRule } from './explain';
import { listRules } from './list';
import { failingCondition, matchedRules, prefixDrops } from './match';
import { allRules, type Rule, type Subject } from './rule';

/** Sets of files or of rules' paths, each under a rule's path. */
class SetsByRule extends Map<string, Set<string>> {
  add(path: string, member: string): void {
    this.set(path, (this.get(path) ?? new Set<string>()).add(member));
  }

  listOf(path: string): string[] {
    return [...(this.get(path) ?? [])].sort();
  }
}

/** Finds which files each rule takes in a whole build. */
export class RuleCoverage {
  private readonly matched = new SetsByRule();
  /** The earlier `oneOf` branches that took a file which the rule would have taken. */
  private readonly lostTo = new SetsByRule();
  /** For each pair of rules that give loaders to one request: its file, under `first second`. */
  private readonly shared = new SetsByRule();
  /** The other rules of those pairs. */
  private readonly partners = new SetsByRule();
  /** The first importer of each file. */
  private readonly issuers = new Map<string, string | undefined>();

  constructor(private readonly rules: Rule[]) {}

  add(subject: Subject, { matched } = { matched: matchedRules(this.rules, subject) }): void {
    const file = subject.realResource ?? subject.resource ?? '';
    if (!this.issuers.has(file)) this.issuers.set(file, subject.issuer || undefined);
    for (const { path, copyOf, oneOf } of matched) {
      this.matched.add(path, file);
      if (copyOf) this.matched.add(copyOf, file);
      const won = oneOf.findIndex((it) => matched.includes(it));
      const winner = oneOf[won];
      for (const later of winner ? oneOf.slice(won + 1) : []) {
        const isInDoubt = later.author === 'user' && !this.matched.has(later.path);
        if (winner && isInDoubt && holds(later, subject)) this.lostTo.add(later.path, winner.path);
      }
    }
    const withLoaders = matched.filter(
      ({ author, written }) => author === 'user' && (written.use ?? written.loader),
    );
    for (const one of withLoaders) {
      for (const other of withLoaders.filter((it) => it !== one)) {
        this.shared.add(`${one.path} ${other.path}`, file);
        this.partners.add(one.path, other.path);
      }
    }
  }

  resultFor(
    modules: BuiltModule[],
  ): Pick<BuildResult, 'rules' | 'unusedRules' | 'filesWithoutModule'> {
    const byFile = new Map(groupBy(modules, ({ resourcePath }) => resourcePath));
    const rules = listRules(this.rules);
    const byParent = new Map(groupBy(rules, ({ parent = '' }) => parent));
    // From the end, so that a rule which only groups others can take their files.
    for (const rule of rules.toReversed()) {
      const inner = byParent.get(rule.path) ?? [];
      rule.files =
        inner.length > 0 && !givesLoaders(rule) && rule.type === undefined
          ? [...new Set(inner.flatMap(({ files = [] }) => files))].sort()
          : this.matched.listOf(rule.path).filter((it) => tookEffect(rule, byFile.get(it) ?? []));
      if (!this.matched.has(rule.path) && this.lostTo.has(rule.path)) {
        rule.shadowedBy = this.lostTo.listOf(rule.path);
      }
    }
    for (const rule of rules) rule.shared = this.sharedBy(rule, rules);

    const unusedRules = allRules(this.rules)
      .filter(({ author, path }) => author === 'user' && !this.matched.has(path))
      .map((rule) => ({ path: rule.path, summary: summarizeRule(rule) }));
    const filesWithoutModule = [...this.issuers]
      .filter(([file]) => isAbsolute(file) && !byFile.has(file))
      .map(([file, issuer]) => ({ file, issuer }));
    return { rules, unusedRules, filesWithoutModule };
  }

  private sharedBy(rule: ListedRule, all: ListedRule[]): ListedRule['shared'] {
    const partners = this.partners.get(rule.path);
    if (!partners) return undefined;
    const shared = all.flatMap((other) => {
      if (!partners.has(other.path)) return [];
      const matchedBoth = this.shared.listOf(`${rule.path} ${other.path}`);
      const [own, theirs] = [new Set(rule.files), new Set(other.files)];
      const files = matchedBoth.filter((it) => own.has(it) && theirs.has(it));
      return files.length > 0 ? { rule: other.path, files } : [];
    });
    return shared.length > 0 ? shared : undefined;
  }
}

/** The bundler never tries this rule on the file, so its condition may not expect it. */
function holds(rule: Rule, subject: Subject): boolean {
  try {
    return !failingCondition(rule, subject);
  } catch {
    return false;
  }
}

const givesLoaders = ({ loaders, hasUseFunction }: ListedRule) =>
  hasUseFunction ?? loaders.length > 0;

/** A request's prefix may drop what a rule gives. Behind `-!`, a loader hands itself on to an `@import`. */
function tookEffect(rule: ListedRule, modules: BuiltModule[]): boolean {
  return modules.some(({ importers, loaders }) => {
    const prefixes = importers.map(({ request }) => parseRequest(request).prefix);
    const isKept = (prefix: Prefix) =>
      givesLoaders(rule) ? !prefixDrops(prefix, rule.enforce) : prefix !== '!!';
    const isHandedOn = prefixes.includes('-!') && loaders.some((name) => givesLoader(rule, name));
    return prefixes.length === 0 || prefixes.some(isKept) || isHandedOn;
  });
}
