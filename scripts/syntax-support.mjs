// Copies the few rows that we need of MDN's browser-compat-data, which has 20 MB. Run it after updating that package.
import fs from 'node:fs';
import path from 'node:path';
import { format, resolveConfig } from 'prettier';
import { repository } from './lib/shell.mjs';
import { supportTable } from './lib/syntax-support.mjs';

const file = path.join(repository, 'src/host/checks/syntax/support.json');
const options = { ...(await resolveConfig(file)), filepath: file };
fs.writeFileSync(file, await format(JSON.stringify(await supportTable()), options));
