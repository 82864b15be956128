import { expect, test } from 'vitest';
import { findMentions, findPatterns } from '../../src/source/mentions.ts';
import { targetOf } from '../../src/source/target.ts';

const kindsIn = (importer, text, file) =>
  findMentions(`/app/${importer}`, text, targetOf(`/app/${file}`)).map(
    ({ kind, specifier }) => `${kind} ${specifier}`,
  );

test.each([
  ['a.js', 'import {\n  one,\n  two,\n} from "./b";', 'b.tsx', ['static ./b']],
  ['a.js', '\ufeffimport "./b.js"\r\nrequire(`./b`)', 'b.ts', ['static ./b.js', 'call ./b']],
  ['a.js', "import('x!y?z!@/b.css?raw')", 'deep/b.css', ['call x!y?z!@/b.css?raw']],
  ['a.js', "import './b.css'; import './other/b'; import './bb'", 'b.js', []],
  ['a.js', "// import './b'\nconst b = 'b';", 'b.js', []],
  ['a.js', "/*\nimport './b'\n*/", 'b.js', ['call ./b']],
  ['a.ts', "import type { B } from './b'; export type * from './b';", 'b.ts', []],
  [
    'd/e/a.js',
    "import '..'; import '../../d/'; import '.';",
    'd/index.js',
    ['static ..', 'static ../../d/'],
  ],
  ['a.scss', "@use 'd/b' as *;\n@import c, b;", 'd/_b.scss', ['include d/b', 'include b']],
  ['a.css', 'a { background: url(b%20c.png?v=1) }', 'b c.png', ['call b%20c.png?v=1']],
  ['a.vue', '<img src="@/b.png" srcset="b.png 2x">', 'b.png', ['call @/b.png', 'other b.png']],
])('in %s, %j mentions %s', (importer, text, file, expected) => {
  expect(kindsIn(importer, text, file)).toEqual(expected);
});

test('a bundle, full of comments and on one line, is scanned to its end', () => {
  const text = `new URL(${'/* a */ '.repeat(60)}b); ${'var index = f(index, "x");'.repeat(20_000)} import(\`./p/\${n}\`); require('./index')`;
  expect(findPatterns('/app/a.js', text)).toMatchObject([{ specifier: './p/' }]);
  expect(kindsIn('a.js', text, 'index.js')).toEqual(['call ./index']);
});
