import { withBabel } from '../../cases/new-syntax.mjs';
import { project } from '../../support/fixture.mjs';
import { expectTrueToOutput, filesOf } from '../../support/new-syntax.mjs';
import { sampled } from '../../support/sampled.mjs';

sampled(3).each(withBabel)('$name', (given) => expectTrueToOutput(project(filesOf(given)), given));
