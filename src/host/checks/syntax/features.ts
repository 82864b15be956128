// The syntax that a browser may fail to parse. Imports, exports and top-level await are left out, since the bundler rewrites them.

export interface Feature {
  name: string;
  /** Its entry below `javascript` in MDN's browser-compat-data. */
  mdn: string;
  /**
   * The ECMAScript edition that added it. Absent if a compiler that targets an older edition may
   * still leave it as it is.
   */
  year?: number;
  /** A cheap test: code that does not match cannot have the feature, and need not be parsed. */
  hint: RegExp;
  /** No compiler can rewrite it. */
  isFinal?: true;
}

const ANY = /(?:)/;
const CLASS = /\bclass\b/;
const DOTS = /\.\.\./;
const withFlag = (flag: string) => new RegExp(`/[dgimsuvy]*${flag}[dgimsuvy]*(?![\\w/'"-])`);
const feature = (name: string, mdn: string, hint: RegExp, year?: number): Feature => ({
  name,
  mdn,
  hint,
  year,
});

/** The newest come first, as they do in messages. */
export const FEATURES = {
  using: feature('using declarations', 'statements.using', /\busing\s+[\w$]+\s*=/, 2026),
  staticBlock: feature('static blocks', 'classes.static.initialization_blocks', CLASS, 2022),
  privateIn: feature('#field in', 'classes.private_class_fields_in', /#[\w$]+\s+in\b/, 2022),
  privateMethod: feature('private methods', 'classes.private_class_methods', CLASS, 2022),
  privateField: feature('private fields', 'classes.private_class_fields', CLASS, 2022),
  staticField: feature('static class fields', 'classes.static.class_fields', CLASS, 2022),
  field: feature('class fields', 'classes.public_class_fields', CLASS, 2022),
  nullishAssignment: feature('??=', 'operators.nullish_coalescing_assignment', /\?\?=/, 2021),
  orAssignment: feature('||=', 'operators.logical_or_assignment', /\|\|=/, 2021),
  andAssignment: feature('&&=', 'operators.logical_and_assignment', /&&=/, 2021),
  separator: feature('numeric separators', 'grammar.numeric_separators', /\b\d\w*_/, 2021),
  chaining: feature('optional chaining (?.)', 'operators.optional_chaining', /\?\./, 2020),
  nullish: feature('nullish coalescing (??)', 'operators.nullish_coalescing', /\?\?/, 2020),
  bareCatch: feature(
    'catch without a binding',
    'statements.try_catch.optional_catch_binding',
    /\bcatch\s*\{/,
    2019,
  ),
  objectSpread: feature('object spread', 'operators.spread.spread_in_object_literals', DOTS, 2018),
  objectRest: feature('object rest', 'operators.destructuring.rest_in_objects', DOTS, 2018),
  forAwait: feature('for await', 'statements.for_await_of', /\bfor\s+await\b/, 2018),
  asyncGenerator: feature(
    'async generators',
    'statements.async_generator_function',
    /\basync\s*(function\s*)?\*/,
    2018,
  ),
  async: feature('async functions', 'statements.async_function', /\basync\b/, 2017),
  power: feature('**', 'operators.exponentiation', /[^/*]\*\*[^/*]/, 2016),
  arrow: feature('arrow functions', 'functions.arrow_functions', /=>/, 2015),
  class: feature('classes', 'statements.class', CLASS, 2015),
  template: feature('template literals', 'grammar.template_literals', /`/, 2015),
  generator: feature('generators', 'statements.generator_function', /\*/, 2015),
  forOf: feature('for...of', 'statements.for_of', /\bof\b/, 2015),
  destructuring: feature('destructuring', 'operators.destructuring', ANY, 2015),
  spread: feature('spread (...)', 'operators.spread', DOTS, 2015),
  rest: feature('rest parameters', 'functions.rest_parameters', DOTS, 2015),
  defaultValue: feature('default parameters', 'functions.default_parameters', ANY, 2015),
  computedKey: feature(
    'computed keys',
    'operators.object_initializer.computed_property_names',
    ANY,
    2015,
  ),
  shorthand: feature(
    'shorthand properties',
    'operators.object_initializer.shorthand_property_names',
    ANY,
    2015,
  ),
  method: feature(
    'shorthand methods',
    'operators.object_initializer.shorthand_method_names',
    ANY,
    2015,
  ),
  newTarget: feature('new.target', 'operators.new_target', /\bnew\.target\b/, 2015),
  binary: feature('binary and octal literals', 'grammar.binary_numeric_literals', /\b0[bo]/i, 2015),
  let: feature('let', 'statements.let', /\blet\b/, 2015),
  const: feature('const', 'statements.const', /\bconst\b/, 2015),

  modifier: feature('modifiers in a pattern', 'regular_expressions.modifier', /\(\?[ims-]+:/),
  setsFlag: feature('the v flag of a pattern', 'builtins.RegExp.unicodeSets', withFlag('v')),
  namedGroup: feature('named groups', 'regular_expressions.named_capturing_group', /\(\?</),
  propertyEscape: feature(
    '\\p{…} in a pattern',
    'regular_expressions.unicode_character_class_escape',
    /\\p\{/i,
  ),
  dotAllFlag: feature('the s flag of a pattern', 'builtins.RegExp.dotAll', withFlag('s')),
  unicodeFlag: feature('the u flag of a pattern', 'builtins.RegExp.unicode', withFlag('u')),
  stickyFlag: feature('the y flag of a pattern', 'builtins.RegExp.sticky', withFlag('y')),
  indicesFlag: {
    ...feature('the d flag of a pattern', 'builtins.RegExp.hasIndices', withFlag('d')),
    isFinal: true,
  },
  lookbehind: {
    ...feature('lookbehind in a pattern', 'regular_expressions.lookbehind_assertion', /\(\?<[=!]/),
    isFinal: true,
  },
  bigint: { ...feature('BigInt literals', 'builtins.BigInt', /\b\d\w*n\b/), isFinal: true },
} satisfies Record<string, Feature>;

export type FeatureId = keyof typeof FEATURES;

export const FEATURE_IDS = Object.keys(FEATURES) as FeatureId[];

export const featureOf = (id: FeatureId): Feature => FEATURES[id];
