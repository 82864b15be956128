import { withOtherTools } from '../cases/new-syntax.mjs';
import frameworks from '../cases/frameworks.mjs';
import { expectTrueToOutput, filesOf } from '../support/new-syntax.mjs';
import { sampled } from '../support/sampled.mjs';
import { nodePath } from './installs.mjs';
import { copyOf } from './matrix.mjs';

sampled(3).each(withOtherTools)('$name', (given) => {
  const { install } = given;
  const app = copyOf(install, filesOf(given), { node: nodePath(frameworks[install]?.node) });
  return expectTrueToOutput(app, given);
});
