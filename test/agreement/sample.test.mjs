import { test } from 'vitest';
import { sample } from './cases.mjs';

for (const { name, run } of sample) test(name, run);
