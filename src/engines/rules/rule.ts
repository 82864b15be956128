import { asList, asRecord, isRecord } from '../../model/guards';
import type { RuleVerdict } from '../../model/trace';
import { compileCondition, describeCondition, unsupported, type Test } from './condition';

/** What conditions are tried on. The names are webpack's, since a function `use` is given it. */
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
  holds: Test;
}

export interface Provenance {
  path: string;
  author: RuleVerdict['author'];
  label?: string;
  /** The user's rule that a plugin made this one from. */
  copyOf?: string;
}

export interface Rule extends Provenance {
  written: Record<string, unknown>;
  /** What webpack 5 calls this rule in a request: `ruleSet[1].rules[0]`. */
  ident: string;
  conditions: Condition[];
  rules: Rule[];
  oneOf: Rule[];
}

export interface CompileOptions {
  /** Overrides a rule's place in the list as its name. */
  provenance?(written: Record<string, unknown>): Provenance | undefined;
  /** webpack has accepted these rules, so a property unknown to us is no error. */
  vetted?: boolean;
  /** In webpack 4, a condition on an empty value never holds. */
  emptyNeverHolds?: boolean;
}

// In the order that webpack tries them, on which vue-loader's stateful conditions depend.
const SUBJECT_FIELD: Record<string, keyof Subject> = {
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
const SUBJECT_OBJECT: Record<string, (subject: Subject) => unknown> = {
  assert: (subject) => (attributesOf(subject)?._isLegacyAssert ? attributesOf(subject) : undefined),
  with: (subject) => (attributesOf(subject)?._isLegacyAssert ? undefined : attributesOf(subject)),
  descriptionData: (subject) => subject.descriptionData,
};

export const RULE_PROPERTIES = [
  ...Object.keys({ ...SUBJECT_FIELD, ...SUBJECT_OBJECT }),
  ...['use', 'loader', 'loaders', 'options', 'query', 'enforce', 'rules', 'oneOf'],
  ...['type', 'sideEffects', 'parser', 'generator', 'resolve', 'layer'],
];

/** Falsy entries are skipped, but keep their number, as the user would count them. */
export function compileRules(
  list: unknown,
  place: Provenance & { ident: string },
  options: CompileOptions = {},
): Rule[] {
  const present = [...asList(list).entries()].filter(([, written]) => written);
  return present.map(([index, entry], identIndex) => {
    const byPlace = { path: `${place.path}[${index}]`, author: place.author };
    if (!isRecord(entry)) throw unsupported(byPlace.path, `the rule ${String(entry)}`);
    const provenance = options.provenance?.(entry) ?? byPlace;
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
  const unknown = Object.keys(rule).find(
    (key) => rule[key] !== undefined && !RULE_PROPERTIES.includes(key),
  );
  if (unknown !== undefined && !vetted) throw unsupported(path, `the property "${unknown}"`);

  const conditions: Condition[] = [];
  const add = (property: string, written: unknown, valueIn: Condition['valueIn']) => {
    const condition = property === 'glob' ? { glob: written } : written;
    const test = compileCondition(`${path}.${property}`, condition);
    const holds: Test = (value) =>
      !(emptyNeverHolds && !value) && test(value ?? '') !== (property === 'exclude');
    conditions.push({ property, text: describeCondition(written), valueIn, holds });
  };
  for (const [property, field] of Object.entries(SUBJECT_FIELD)) {
    const written = rule[property];
    if (written || written === '') add(property, written, (subject) => subject[field]);
  }
  for (const [property, objectIn] of Object.entries(SUBJECT_OBJECT)) {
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
