import picomatch from 'picomatch';
import { FailureError } from '../../model/failure';
import { asList, isFunction, isRecord } from '../../model/guards';

export type Predicate = (value: unknown) => boolean;

export function unsupportedRuleError(path: string, what: string): FailureError {
  return new FailureError({
    kind: 'config',
    message: `${path}: ${what} is not supported by the built-in engine.`,
    hint: 'Check its spelling, or install webpack to use all that it offers.',
  });
}

/** Compiles a rule's condition. A string is a prefix, a list is "any of", an object "all of". */
export function compileCondition(path: string, condition: unknown): Predicate {
  if (condition === '') return (value) => value === '';
  if (typeof condition === 'string') {
    return (value) => typeof value === 'string' && value.startsWith(condition);
  }
  if (condition instanceof RegExp) {
    if (!condition.global && !condition.sticky) {
      return (value) => typeof value === 'string' && condition.test(value);
    }
    // Unlike `test`, `search` ignores the position that a /g pattern remembers.
    return (value) => typeof value === 'string' && value.search(condition) >= 0;
  }
  if (isFunction(condition)) return (value) => Boolean(condition(value));
  if (Array.isArray(condition)) {
    const tests = compileEach(path, condition);
    return (value) => tests.some((test) => test(value));
  }
  if (!isRecord(condition)) throw unsupportedRuleError(path, `the condition ${String(condition)}`);

  const tests = Object.entries(condition)
    .filter(([, operand]) => operand)
    .map(([operator, operand]) => compileOperator(`${path}.${operator}`, operator, operand));
  if (tests.length === 0) throw unsupportedRuleError(path, 'an empty condition');
  return (value) => tests.every((test) => test(value));
}

/** `module.noParse` is a condition too, on the whole request with its loaders. */
export function matchesNoParse(noParse: unknown, request: string): boolean {
  return Boolean(noParse) && compileCondition('module.noParse', noParse)(request);
}

function compileEach(path: string, conditions: unknown[]): Predicate[] {
  return conditions.map((each, index) => compileCondition(`${path}[${index}]`, each));
}

function compileOperator(path: string, operator: string, operand: unknown): Predicate {
  switch (operator) {
    // webpack 4 also spells `or` as `test` or `include`, and `not` as `exclude`.
    case 'or':
    case 'test':
    case 'include':
      return compileCondition(path, operand);
    case 'not':
    case 'exclude': {
      const test = compileCondition(path, operand);
      return (value) => !test(value);
    }
    case 'and': {
      const tests = compileEach(path, asList(operand));
      return (value) => tests.every((test) => test(value));
    }
    case 'glob':
      return compileGlobs(asList(operand).map(String));
    default:
      throw unsupportedRuleError(path, `the operator "${operator}"`);
  }
}

/** A relative pattern matches at any depth, and one that starts with `!` subtracts. */
function compileGlobs(patterns: string[]): Predicate {
  const matcher = (pattern: string) => {
    const glob = pattern.replaceAll('\\', '/').replace(/^\.\//, '');
    return picomatch(/^(\/|[a-z]:\/|\*\*)/i.test(glob) ? glob : `**/${glob}`, { dot: true });
  };
  const includes = patterns.filter((each) => !each.startsWith('!')).map(matcher);
  const excludes = patterns.filter((each) => each.startsWith('!')).map((p) => matcher(p.slice(1)));
  return (value) => {
    if (typeof value !== 'string') return false;
    const matches = (test: (path: string) => boolean) => test(value.replaceAll('\\', '/'));
    return (includes.length === 0 || includes.some(matches)) && !excludes.some(matches);
  };
}

/** A condition as it would be written in a config. */
export function describeCondition(condition: unknown): string {
  if (typeof condition === 'string') return `'${condition}'`;
  if (isFunction(condition)) {
    const source = condition.toString().replace(/\s+/g, ' ');
    return source.length <= 60 && !source.includes('[native code]') ? source : '(a function)';
  }
  if (Array.isArray(condition)) return `[${condition.map(describeCondition).join(', ')}]`;
  if (isRecord(condition) && !(condition instanceof RegExp)) {
    const fields = Object.entries(condition).map(([k, v]) => `${k}: ${describeCondition(v)}`);
    return `{ ${fields.join(', ')} }`;
  }
  return String(condition);
}
