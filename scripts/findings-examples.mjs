// Writes the wrong and right examples of docs/findings.md from the tested cases. Run it after changing one of them.
import fs from 'node:fs';
import { PAGE, withExamples } from './lib/findings-examples.mjs';

fs.writeFileSync(PAGE, await withExamples(fs.readFileSync(PAGE, 'utf8')));
