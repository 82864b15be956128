import cases from '../cases/source-maps.mjs';
import { scripts } from '../cases/parts.mjs';
import { sampled } from '../support/sampled.mjs';
import { expectTrueToMap } from '../support/source-maps.mjs';
import { copyOf } from './matrix.mjs';

const ofScripts = cases.filter(
  ({ open, files }) => open === 'src/index.js' && !files['stamp.js'].includes('@babel'),
);

sampled(3).each(ofScripts)('under Rspack, $name', (given) => {
  const { 'webpack.config.js': config, ...files } = given.files;
  const app = copyOf('many-loaders', {
    ...files,
    'package.json': scripts({ build: 'rspack build' }),
    'rspack.config.js': config,
  });
  return expectTrueToMap(app, given);
});
