import fc from 'fast-check';
import { expect, test } from 'vitest';
import { findInlineRequests, mayHoldInlineRequest } from '../../src/source/inline-requests.ts';

const found = (text, dialect = 'js') =>
  findInlineRequests(text, dialect).map(({ request }) => request);

const FORMS = `
  import a from 'l!./1';
  import 'l!./2';
  export * from "l!./3";
  export { b } from'l!./4';
  require('l!./5');
  require.resolve(\`l!./6\`);
  require.ensure(['plain', 'l!./7', /* why */ 'l!./8'], () => {});
  import(
    // lazy
    'l\\x21./9'
  );
`;
const ALL = [1, 2, 3, 4, 5, 6, 7, 8, 9].map((n) => `l!./${n}`);
const DECOYS = `
  // require('no!./comment')
  /* import x from 'no!./block' */
  const text = "require('no!./string')", pattern = /require('no!x')/;
  log('no!./argument'); other.require('no!./member'); require(\`no!./\${text}\`); require('data:,no!./url');
`;
const SYNTAX = {
  js: "const view = <p title='a!b'>It's require('no!./jsx')</p>;",
  ts: "import type { T } from 'no!./type'; enum E { A } const n = <number>list![0]; @sealed class C<T> { private x?: T }",
  tsx: "const id = <T,>(it: T) => <p>It's {it as string}</p>; interface I { a: 'no!./literal' }",
};

test.each(Object.keys(SYNTAX))('every form is found in %s, and nothing else', (dialect) => {
  expect(found(DECOYS + SYNTAX[dialect] + FORMS, dialect)).toEqual(ALL);
});

test.each([
  'const x = ',
  'function f(a, {',
  'foo(',
  "const s = 'open",
  'const v = <div className={',
  'let t: Array<',
  'import { a, ',
])('a half-typed %j loses no request', (fragment) => {
  for (const dialect of Object.keys(SYNTAX)) {
    const text = `${DECOYS}${SYNTAX[dialect].replace(/require\(.*?\)/, '')}${FORMS}${fragment}\n${FORMS}`;
    expect(found(text, dialect)).toEqual([...ALL, ...ALL]);
  }
});

test("TypeScript's import = require, and prefixes without loaders", () => {
  expect(found("import a = require('l!./a');", 'ts')).toEqual(['l!./a']);
  expect(found("require('!!./a'); require('x.css!=!./b'); require('wow!')")).toEqual([
    '!!./a',
    'x.css!=!./b',
  ]);
});

test('offsets and kinds are right after a BOM, CRLF and wide characters', () => {
  const text = "\ufeff// 😀\r\nimport 'l!./é';\r\nrequire('l!./b');";
  expect(
    findInlineRequests(text, 'js').map(({ start, end, dependency }) => [
      text.slice(start, end),
      dependency,
    ]),
  ).toEqual([
    ['l!./é', 'esm'],
    ['l!./b', 'commonjs'],
  ]);
});

test('nothing is parsed where no string can hold a !', () => {
  expect(
    mayHoldInlineRequest("import a from 'a'; if (!a && a !== 'b' && f('c') != 'd') require('e');"),
  ).toBe(false);
});

test('source that is cut off or spliced anywhere never throws', () => {
  const source = DECOYS + Object.values(SYNTAX).join('\n') + FORMS;
  const offset = fc.nat(source.length);
  const scan = (cut, resume, dialect) => {
    for (const text of [source.slice(0, cut), source.slice(0, cut) + source.slice(resume)]) {
      for (const { start, end } of findInlineRequests(text, dialect))
        expect(text.slice(start, end)).toMatch(/!|\\x21/);
    }
  };
  fc.assert(fc.property(offset, offset, fc.constantFrom(...Object.keys(SYNTAX)), scan), {
    seed: 1,
    numRuns: 600,
  });
  expect(found(`${'['.repeat(100_000)}require('l!./a')`)).toEqual(['l!./a']);
});
