import { describe } from 'vitest';
import { SCRIPTED, testBlame, testProcesses, testWrongAnswers } from './faults.mjs';

describe('under a script', () => testBlame('webpack', SCRIPTED));

describe('under the built-in engine', () => {
  testWrongAnswers('builtin');
  testBlame('builtin');
  testProcesses('builtin');
});
