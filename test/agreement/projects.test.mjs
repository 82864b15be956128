import { test } from 'vitest';
import launch from '../cases/launch.mjs';
import { expectAgreement } from '../support/agreement.mjs';
import { exampleFiles, project } from '../support/fixture.mjs';
import { generatedImports } from '../support/generated-imports.mjs';

// The others need flags, or packages that only the matrix has.
const plain = launch.filter(
  ({ name, inspect = [] }) => inspect.length < 2 && !/TypeScript|YAML/.test(name),
);
test.each(plain)('$name', ({ files }) => expectAgreement(project(files)));

test('the example', () => expectAgreement(project(exampleFiles('webpack-app'))));

test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10])('a generated project (seed %i)', (seed) =>
  expectAgreement(project(generatedImports(seed))),
);
