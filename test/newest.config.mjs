// For `npm run test:newest`. The tests of Rspack install it themselves, so they need the network.
import { defineConfig } from 'vitest/config';

export default defineConfig({
  test: {
    include: ['test/agreement/**/*.test.mjs', 'test/matrix/rspack.test.mjs'],
    env: { LOADER_CHAIN_EVERY_CASE: '1' },
    testTimeout: 600_000,
  },
});
