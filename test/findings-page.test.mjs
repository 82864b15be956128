import fs from 'node:fs';
import { expect, test } from 'vitest';
import { PAGE, withExamples } from '../scripts/lib/findings-examples.mjs';
import { FINDING_CODES } from '../src/host/checks/index.ts';

const read = (file) => fs.readFileSync(file, 'utf8').replaceAll('\r\n', '\n');
const page = read(PAGE);
const entries = new Map(
  page
    .split(/^(?=#{2,3} )/m)
    .filter((it) => it.startsWith('### '))
    .map((it) => [/^### (.*)/.exec(it)[1], it]),
);

/** The members of the type, which no test can import. */
function declaredCodes() {
  const source = read(new URL('../src/model/finding.ts', import.meta.url));
  const [union] = /type FindingCode =[^;]+/.exec(source);
  return [...union.matchAll(/'(.+?)'/g)].map(([, code]) => code).sort();
}

test('each code of FindingCode has an entry, and each entry a code', () => {
  expect([...entries.keys()].sort()).toEqual(declaredCodes());
  expect(FINDING_CODES.toSorted()).toEqual(declaredCodes());
});

test.each(declaredCodes())('%s has a wrong and a right example', (code) => {
  expect(entries.get(code)).toMatch(/\*\*Wrong:\*\*\n\n```[^]+\*\*Right:\*\*\n\n```/);
});

test('the examples are those of the tested cases', async () => {
  expect(page, 'Run: npm run findings-examples').toBe(await withExamples(page));
});

test('an example that was edited by hand is written anew', async () => {
  const entry = entries.get('wrong-input');
  const edited = entry.replace("['css-loader', 'style-loader']", "['less-loader']");
  expect(edited).not.toBe(entry);
  expect(await withExamples(edited)).toBe(entry);
});

test('an entry without a tested case is refused', async () => {
  await expect(withExamples('### no-such-code\n')).rejects.toThrow('has no example');
});
