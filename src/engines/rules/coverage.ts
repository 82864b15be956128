import type { BuildResult } from '../../model/build-report';
import { summarizeRule } from './explain';
import { matchRules } from './match';
import { allRules, type Rule, type Subject } from './rule';

/** Finds the user's rules that match nothing in a whole build. */
export class RuleCoverage {
  private readonly unmatched: Map<string, Rule>;
  private readonly candidates: Rule[];

  constructor(rules: Rule[]) {
    this.candidates = rules.filter(({ author }) => author !== 'webpack');
    const userRules = allRules(this.candidates).filter(({ author }) => author === 'user');
    this.unmatched = new Map(userRules.map((rule) => [rule.path, rule]));
  }

  add(subject: Subject): void {
    if (this.unmatched.size === 0) return;
    for (const rule of matchRules(this.candidates, subject).matched) {
      this.unmatched.delete(rule.copyOf ?? rule.path);
    }
  }

  unused(): BuildResult['unusedRules'] {
    return [...this.unmatched].map(([path, rule]) => ({ path, summary: summarizeRule(rule) }));
  }
}
