import type { SourceLocation } from '../../model/failure';
import { asList, asRecord, isRecord } from '../../model/guards';
import type { RuleVerdict } from '../../model/trace';
import {
  compileCondition,
  describeCondition,
  unsupportedRuleError,
  type Predicate,
} from './condition';

/** The request that conditions are tested against. A function `use` gets it, so the names are webpack's. */
export interface Subject {
  /** The path that stands before `!=!`, or else the real one. */
  resource?: string;
  realResource?: string;
  resourceQuery?: string;
  resourceFragment?: string;
  issuer?: string;
  issuerLayer?: string;
  compiler?: string;
  scheme?: string;
  mimetype?: string;
  dependency?: string;
  phase?: string;
  descriptionData?: Record<string, unknown>;
  descriptionRelativePath?: string;
  attributes?: Record<string, unknown>;
  /** Import attributes, as webpack named them before 5.100. */
  assertions?: Record<string, unknown>;
}

export interface Condition {
  /** As written: `exclude`, `descriptionData.type`. */
  property: string;
  /** The condition itself, as the user would recognise it. */
  text: string;
  valueIn(subject: Subject): unknown;
  holds: Predicate;
}

/** Where a rule stands, such as `module.rules[0]`, and who put it there. */
export interface Provenance {
  path: string;
  author: RuleVerdict['author'];
  label?: string;
  /** The user's rule that a plugin made this one from. */
  copyOf?: string;
  /** Where the engine itself knows it. The parent finds all other rules in the config's text. */
  location?: SourceLocation;
}

export interface Rule extends Provenance {
  /** The rule's object, as it stands in the config. */
  written: Record<string, unknown>;
  /** What webpack 5 calls this rule in a request: `ruleSet[1].rules[0]`. */
  ident: string;
  conditions: Condition[];
  rules: Rule[];
  oneOf: Rule[];
}

export interface CompileOptions {
  /** For a rule that plugins have moved or added: its origin, in place of its position in the list. */
  provenance?(written: Record<string, unknown>): Provenance | undefined;
  /** webpack has accepted these rules, so a property unknown to us is no error. */
  vetted?: boolean;
  /** In webpack 4, a condition on an empty value never holds. */
  emptyNeverHolds?: boolean;
}

// In the order that webpack tries them, on which vue-loader's stateful conditions depend.
const FIELD_BY_CONDITION: Record<string, keyof Subject> = {
  test: 'resource',
  glob: 'resource',
  scheme: 'scheme',
  mimetype: 'mimetype',
  dependency: 'dependency',
  include: 'resource',
  exclude: 'resource',
  resource: 'resource',
  resourceQuery: 'resourceQuery',
  resourceFragment: 'resourceFragment',
  realResource: 'realResource',
  issuer: 'issuer',
  compiler: 'compiler',
  issuerLayer: 'issuerLayer',
  phase: 'phase',
  descriptionRelativePath: 'descriptionRelativePath',
};

const attributesOf = (subject: Subject) => subject.attributes ?? subject.assertions;
/** The conditions that are objects, with one test for each key. */
const OBJECT_BY_CONDITION: Record<string, (subject: Subject) => unknown> = {
  assert: (subject) => (attributesOf(subject)?._isLegacyAssert ? attributesOf(subject) : undefined),
  with: (subject) => (attributesOf(subject)?._isLegacyAssert ? undefined : attributesOf(subject)),
  descriptionData: (subject) => subject.descriptionData,
};

export const RULE_PROPERTIES = [
  ...Object.keys({ ...FIELD_BY_CONDITION, ...OBJECT_BY_CONDITION }),
  ...['use', 'loader', 'loaders', 'options', 'query', 'enforce', 'rules', 'oneOf'],
  ...['type', 'sideEffects', 'parser', 'generator', 'resolve', 'layer'],
];

/** Compiles a config's list of rules. A falsy entry is skipped, but still counts in the paths. */
export function compileRules(
  list: unknown,
  place: Provenance & { ident: string },
  options: CompileOptions = {},
): Rule[] {
  const present = [...asList(list).entries()].filter(([, written]) => written);
  return present.map(([index, entry], identIndex) => {
    const byPosition = { path: `${place.path}[${index}]`, author: place.author };
    if (!isRecord(entry)) throw unsupportedRuleError(byPosition.path, `the rule ${String(entry)}`);
    const provenance = options.provenance?.(entry) ?? byPosition;
    const { path, author } = provenance;
    const ident = `${place.ident}[${identIndex}]`;
    const nested = (key: string) =>
      compileRules(
        entry[key],
        { path: `${path}.${key}`, ident: `${ident}.${key}`, author },
        options,
      );
    return {
      ...provenance,
      written: entry,
      ident,
      conditions: compileConditions(path, entry, options),
      rules: nested('rules'),
      oneOf: nested('oneOf'),
    };
  });
}

function compileConditions(
  path: string,
  rule: Record<string, unknown>,
  { vetted, emptyNeverHolds }: CompileOptions,
): Condition[] {
  const unknownProperty = Object.keys(rule).find(
    (key) => rule[key] !== undefined && !RULE_PROPERTIES.includes(key),
  );
  if (unknownProperty !== undefined && !vetted) {
    throw unsupportedRuleError(path, `the property "${unknownProperty}"`);
  }

  const conditions: Condition[] = [];
  const add = (property: string, written: unknown, valueIn: Condition['valueIn']) => {
    const condition = property === 'glob' ? { glob: written } : written;
    const test = compileCondition(`${path}.${property}`, condition);
    const holds: Predicate = (value) => {
      if (emptyNeverHolds && !value) return false;
      return property === 'exclude' ? !test(value ?? '') : test(value ?? '');
    };
    conditions.push({ property, text: describeCondition(written), valueIn, holds });
  };
  for (const [property, field] of Object.entries(FIELD_BY_CONDITION)) {
    const written = rule[property];
    if (written || written === '') add(property, written, (subject) => subject[field]);
  }
  for (const [property, objectIn] of Object.entries(OBJECT_BY_CONDITION)) {
    for (const [key, written] of Object.entries(asRecord(rule[property]))) {
      add(`${property}.${key}`, written, (subject) =>
        key.split('.').reduce((value, part) => asRecord(value)[part], objectIn(subject)),
      );
    }
  }
  return conditions;
}

export function allRules(rules: Rule[]): Rule[] {
  return rules.flatMap((rule) => [rule, ...allRules(rule.rules), ...allRules(rule.oneOf)]);
}
