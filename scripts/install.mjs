// node scripts/install.mjs NAME...: installs ahead of time what those suites need, one after another.
import { INSTALLERS } from './lib/installers.mjs';

for (const name of process.argv.slice(2)) await INSTALLERS[name]();
