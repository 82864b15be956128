import { parse } from 'acorn';
import { expect, test } from 'vitest';
import { supportTable } from '../../../scripts/lib/syntax-support.mjs';
import { FEATURE_IDS, FEATURES } from '../../../src/host/checks/syntax/features.ts';
import { mayHave, scanScript } from '../../../src/host/checks/syntax/scan.ts';
import table from '../../../src/host/checks/syntax/support.json';
import { editionFor, lacks } from '../../../src/host/checks/syntax/support.ts';

const EXAMPLES = {
  using: '{ using a = b(); }',
  staticBlock: '(class { static {} })',
  privateIn: '(class { #a; b(c) { return #a in c; } })',
  privateMethod: '(class { #a() {} })',
  privateField: '(class { #a; })',
  staticField: '(class { static a; })',
  field: '(class { a; })',
  nullishAssignment: 'a ??= 1',
  orAssignment: 'a ||= 1',
  andAssignment: 'a &&= 1',
  separator: '1_000',
  chaining: 'a?.b',
  nullish: 'a ?? b',
  bareCatch: 'try {} catch {}',
  objectSpread: '({ ...a })',
  objectRest: '({ ...a } = b)',
  forAwait: '(async function () { for await (a of b); })',
  asyncGenerator: '(async function* () {})',
  async: '(async function () {})',
  power: 'a ** 2',
  arrow: '(() => 1)',
  class: '(class {})',
  template: '`a`',
  generator: '(function* () {})',
  forOf: 'for (a of b);',
  destructuring: '[a] = b',
  spread: 'a(...b)',
  rest: '(function (...a) {})',
  defaultValue: '(function (a = 1) {})',
  computedKey: '({ [a]: 1 })',
  shorthand: '({ a })',
  method: '({ a() {} })',
  newTarget: '(function () { new.target; })',
  binary: '0b1',
  let: 'let a = 1',
  const: 'const a = 1',
  modifier: '/(?i:a)/',
  setsFlag: '/a/v',
  namedGroup: '/(?<a>b)/',
  propertyEscape: '/\\p{L}/u',
  dotAllFlag: '/a/gs',
  unicodeFlag: '/a/u',
  stickyFlag: '/a/y',
  indicesFlag: '/a/d',
  lookbehind: '/(?<!a)b/',
  bigint: '1n',
};
const featuresIn = (code) => scanScript(code, FEATURE_IDS).uses.map(({ id }) => id);

test.each(FEATURE_IDS)('%s is found, and is of the edition that acorn says', (id) => {
  const code = EXAMPLES[id];
  expect([mayHave(code, [id]), featuresIn(code)]).toEqual([true, expect.arrayContaining([id])]);
  const { year } = FEATURES[id];
  if (year === undefined) return;
  parse(code, { ecmaVersion: year });
  expect(() => parse(code, { ecmaVersion: year === 2015 ? 5 : year - 1 })).toThrow();
});

test('what only looks like new syntax is none', () => {
  const code = String.raw`var a = b?.5:1, c = '=> ??', d = /\(?<=[(?<!]\\p{L}/, e = { get f() {} }; with (a) 010; /* let */`;
  expect(featuresIn(code)).toEqual([]);
});

test('a browser is judged by feature, and one without data lacks nothing', () => {
  const lacked = (browser) => ['field', 'privateField', 'using'].filter((it) => lacks(browser, it));
  expect(lacked('firefox 78')).toEqual(['privateField', 'using']);
  expect(lacked('ios_saf 14.5-14.8')).toEqual(['using']);
  expect(lacked('op_mini all')).toEqual([]);
  expect([['ie 11'], ['safari 12', 'chrome 120']].map(editionFor)).toEqual(['es5', 'es2019']);
});

test('the table is that of the installed data. If not, run: npm run syntax-support', async () => {
  expect(table).toEqual(await supportTable());
});
