import { describe, expect, test } from 'vitest';
import { session } from '../../support/session.mjs';
import {
  expectNoneLeft,
  pidsIn,
  projectWith,
  SCRIPTED,
  testProcesses,
  testWrongAnswers,
} from './faults.mjs';

describe('under the webpack engine', () => testWrongAnswers('webpack'));
describe('under a script', () => testProcesses('webpack', SCRIPTED));

test("an earlier job's late throw is not blamed on the next one", async () => {
  const app = projectWith(
    'globalThis.isArmed = true; setInterval(() => { if (globalThis.isNextJob) throw new Error("late") }, 5).unref(); return text;',
  );
  app.write({
    // In the used worker it sets off the throw, and waits for it. In a new one it answers.
    'slow.js': `module.exports = (text) => {
      globalThis.isNextJob = true;
      return globalThis.isArmed ? new Promise((done) => setTimeout(done, 600_000)) : text;
    };`,
  });
  const { inspect } = session(app);
  await inspect('./src/index.js');
  expect((await inspect('./slow.js!./src/other.js')).error).toBeUndefined();
});

test('an idle worker exits', async () => {
  const app = projectWith('return text;');
  await session(app, {}, { idleMs: 100 }).inspect('./src/index.js');
  expect(pidsIn(app)).toHaveLength(1);
  await expectNoneLeft(app);
});
