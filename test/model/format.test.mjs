import { expect, test } from 'vitest';
import { describeUse } from '../../src/model/format.ts';

test.each([
  ['/app/src/index.js', 'imported by src/index.js as ./a.js'],
  [undefined, 'imported by a context module as ./a.js'],
])('an import with the issuer %s names its importer', (issuer, phrase) => {
  expect(describeUse({ kind: 'import', request: './a.js', issuer }, '/app')).toBe(phrase);
});
