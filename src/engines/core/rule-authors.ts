import { asList, asRecord, isRecord } from '../../model/guards';
import type { WrittenRule } from '../../model/trace';
import type { Config } from '../engine';
import { describeCondition } from '../rules/condition';
import { compileRules, type Provenance, type Rule } from '../rules/rule';
import { usesOf } from '../rules/use';
import { writtenRules } from '../rules/written';
import type { Compiler } from './api';
import { pluginName } from './plugins';

type Written = Record<string, unknown>;

interface UserRule extends WrittenRule {
  conditions: string;
  effects: string;
  rewrittenBy?: string;
}

/**
 * Plugins add, copy and rewrite rules while the compiler is made. This looks at the rules
 * after each plugin, so that it can number the user's as they were written and name the rest.
 */
export class RuleAuthors {
  private readonly userRules: UserRule[];
  private readonly addedBy = new Map<Written, string>();

  constructor(config: Config) {
    this.userRules = writtenRules(config).map((rule) => ({
      ...rule,
      conditions: conditionsOf(rule.written),
      effects: effectsOf(rule.written),
    }));
  }

  /** To be called after each plugin is applied. True if that plugin added or changed a rule. */
  review(compiler: Compiler, plugin: unknown): boolean {
    const name = pluginName(plugin);
    const added = writtenRules({ module: compiler.options.module })
      .map(({ written }) => written)
      .filter((it) => !this.addedBy.has(it) && !this.userRules.some((rule) => rule.written === it));
    for (const written of added) this.addedBy.set(written, name);

    const rewritten = this.userRules.filter(
      (rule) => !rule.rewrittenBy && differs(rule, rule.written),
    );
    for (const rule of rewritten) rule.rewrittenBy = name;
    return added.length + rewritten.length > 0;
  }

  /** The rules that webpack really uses, its defaults first. */
  compile({ options: { module } }: Compiler, webpackMajor: 4 | 5): Rule[] {
    const inUse = new Set(writtenRules({ module }).map(({ written }) => written));
    const unplaced = [...this.userRules];
    const take = (test: (rule: UserRule) => boolean) => {
      const index = unplaced.findIndex(test);
      return index < 0 ? undefined : unplaced.splice(index, 1)[0];
    };
    let foreign = 0;
    const copies = new Map<UserRule, number>();
    // Rules with the same loaders have copies that look alike, and a plugin copies them in order.
    const originalOf = (copy: Written) => {
      const countOf = (rule: UserRule) => copies.get(rule) ?? 0;
      const [rule] = this.userRules
        .filter(({ written }) => isCopy(copy, written))
        .sort((a, b) => countOf(a) - countOf(b));
      if (rule) copies.set(rule, countOf(rule) + 1);
      return rule;
    };

    const provenance = (written: Written): Provenance => {
      const plugin = this.addedBy.get(written) ?? 'a plugin';
      const original =
        take((rule) => rule.written === written) ??
        // A plugin may put a changed copy in the place of the user's rule.
        take((rule) => !inUse.has(rule.written) && standsFor(written, rule));
      if (original) {
        const label = `rewritten by ${original.rewrittenBy ?? plugin}`;
        return {
          path: original.path,
          author: 'user',
          label: differs(original, written) ? label : undefined,
        };
      }
      const copyOf = originalOf(written)?.path;
      const label = copyOf ? `copy of ${copyOf}, made by ${plugin}` : `added by ${plugin}`;
      return { path: `plugins.rules[${foreign++}]`, author: 'plugin', label, copyOf };
    };

    const options = { vetted: true, emptyNeverHolds: webpackMajor === 4 };
    return [
      ...compileRules(
        module.defaultRules,
        { path: 'module.defaultRules', ident: 'ruleSet[0].rules', author: 'webpack' },
        options,
      ),
      ...compileRules(
        module.rules,
        { path: 'module.rules', ident: 'ruleSet[1].rules', author: 'user' },
        { ...options, provenance },
      ),
    ];
  }
}

function conditionsOf(rule: Written): string {
  const { test, include, exclude, resource, resourceQuery, issuer } = rule;
  return describeCondition([test, include, exclude, resource, resourceQuery, issuer]);
}

function loadersOf(rule: Written) {
  // An entry that names no loader is for webpack's own validation to report.
  const isValid = asList(rule.use).every((it) => !isRecord(it) || typeof it.loader === 'string');
  return isValid ? usesOf(rule, '') : [];
}

function effectsOf(rule: Written): string {
  return JSON.stringify([loadersOf(rule).map(({ loader }) => loader), rule.type, rule.enforce]);
}

function differs(original: UserRule, now: Written): boolean {
  return original.conditions !== conditionsOf(now) || original.effects !== effectsOf(now);
}

/** vue-loader 15 turns every condition into a function, and gives only its extra copies a query. */
function standsFor(copy: Written, original: UserRule): boolean {
  if (original.conditions === conditionsOf(copy)) return true;
  return (
    original.effects === effectsOf(copy) && !copy.resourceQuery === !original.written.resourceQuery
  );
}

/** vue-loader copies each rule to apply it to blocks. The copy shares the options objects. */
function isCopy(candidate: Written, original: Written): boolean {
  const [copied, own] = [loadersOf(candidate), loadersOf(original)];
  return (
    own.length > 0 &&
    effectsOf(candidate) === effectsOf(original) &&
    own.every(({ options }, index) => options === asRecord(copied[index]).options)
  );
}
