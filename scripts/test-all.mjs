// Runs every suite with every case, where `npm test` and CI take a sample of the slow ones.
import { run } from './lib/shell.mjs';

for (const suites of [[], ['node24'], ['matrix', 'wine'], ['editor']]) {
  run(process.execPath, ['scripts/test.mjs', ...suites], { env: { LOADER_CHAIN_EVERY_CASE: '1' } });
}
