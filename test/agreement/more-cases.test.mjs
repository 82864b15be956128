import { test } from 'vitest';
import { others } from './cases.mjs';

for (const { name, run } of others) test(name, run);
