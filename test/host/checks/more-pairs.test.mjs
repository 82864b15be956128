import pairs from '../../cases/pairs.mjs';
import { project } from '../../support/fixture.mjs';
import { expectBrokenThenClean } from '../../support/pairs.mjs';
import { sampled } from '../../support/sampled.mjs';

sampled(3).each(pairs.filter(({ install }) => !install))('$finding', (pair) =>
  expectBrokenThenClean(pair, project),
);
