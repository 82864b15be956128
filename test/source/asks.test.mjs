import { expect, test } from 'vitest';
import { asksIn } from '../../src/source/asks.ts';

test.each([
  ['a.js', "import './m';", [['bare']]],
  [
    'a.jsx',
    "import A, { b, unused } from './m'; <A x={b} />; o.unused;",
    [['import', 'default', 'b']],
  ],
  [
    'a.ts',
    "import * as s from './m'; const x: string = s.one + s['two-2']; // s.three",
    [['namespace', 'one', 'two-2']],
  ],
  ['a.js', "import * as s from './m'; [].map((s) => s.other);", [['namespace']]],
  [
    'a.ts',
    "import type { A } from './m'; import { type B } from './m'; let a: A, b: B;",
    [['import']],
  ],
  ['a.js', "export { a as b } from './m';", [['import', 'a']]],
  ['a.js', "const sample = `\nimport gone from './m';\ngone();`;\n/*\nrequire('./m');\n*/", []],
  [
    'a.js',
    "img.src = require('./m'); f(require('./m')); require('./m').x;",
    [['require'], ['import', 'x']],
  ],
  ['a.js', "const m = require('./m'); m.default;", []],
  [
    'a.vue',
    '<script setup lang="ts">import A from \'./m\'</script><template><A /></template>',
    [['import', 'default']],
  ],
  ['a.ejs', "<img src=\"<%= require('./m') %>\"><!-- <%= require('./m') %> -->", [['require']]],
  ['a.js', "import a from './m'; a(]", []],
])('%s: %s', (file, text, expected) => {
  const asks = asksIn(file, text).get('./m') ?? [];
  expect(asks.map(({ form, names }) => [form, ...names])).toEqual(expected);
});
