import { noTelemetry } from '../../scripts/lib/shell.mjs';
import pairs from '../cases/pairs.mjs';
import { expectBrokenThenClean } from '../support/pairs.mjs';
import { sampled } from '../support/sampled.mjs';
import { copyOf } from './matrix.mjs';

sampled(2).each(pairs.filter(({ install }) => install))('$finding', (pair) =>
  expectBrokenThenClean(pair, (files) => copyOf(pair.install, files, { env: noTelemetry })),
);
