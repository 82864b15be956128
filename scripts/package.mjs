import { installDependencies } from './lib/shell.mjs';
import { packageExtension } from './lib/vsix.mjs';

installDependencies();
await packageExtension();
