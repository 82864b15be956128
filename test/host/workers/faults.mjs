// Tests of loaders that misbehave, in groups that can be run under each engine and way of starting.
import { spawn } from 'node:child_process';
import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, leavesMark, manifest, marking, outline, project } from '../../support/fixture.mjs';
import { isRunning } from '../../support/processes.mjs';
import { cliPath, runCli } from '../../support/project.mjs';
import { sampled } from '../../support/sampled.mjs';
import { session } from '../../support/session.mjs';

/** Under a script, webpack runs in a grandchild of the shell. */
export const SCRIPTED = {
  'package.json': manifest({ build: 'A=1 npm run inner', inner: 'webpack' }),
};
export const projectWith = (body, top = '', more = {}) =>
  project({
    ...more,
    'webpack.config.js': config("{ test: /index\\.js$/, use: ['./bad.js', './good.js'] }"),
    // A large output before the fault must still arrive whole.
    'good.js': 'module.exports = (text) => text + "//" + "x".repeat(1e6);',
    'bad.js': `${leavesMark('`worker-${process.pid}.pid`', 'process.pid')} ${top}\nmodule.exports = function (text) { ${body} };`,
    'mark.js': marking('mark'),
    'src/index.js': '',
    'src/other.js': '',
  });
const STARTS_CHILDREN = `for (const detached of [false, true]) {
  const { pid } = require('child_process').spawn('sleep', ['600'], { detached });
  ${leavesMark("'child-' + detached + '.pid'", 'pid')}
}`;
export const pidsIn = (app) =>
  fs
    .readdirSync(app.root)
    .filter((name) => name.endsWith('.pid'))
    .map(app.read);
export const expectNoneLeft = (app) =>
  expect.poll(() => pidsIn(app).filter(isRunning), { timeout: 10_000 }).toEqual([]);

/** Each way of answering wrongly keeps the earlier steps, and the next inspection works. */
export function testWrongAnswers(engine, files = {}) {
  const withLoader = (body, top) => projectWith(body, top, files);

  sampled(2).each([
    ['loops for ever', 'for (;;);', 'timeout', /did not finish within 2 s/],
    ['never calls back', 'this.async();', 'timeout', /never called back/],
    [
      'calls back twice',
      'const done = this.async(); setImmediate(() => { done(null, text); done(null, text); });',
      'error',
      /already called/,
    ],
    [
      'throws before its answer',
      'this.async(); setTimeout(() => { throw new Error("stray") });',
      'error',
      /outside its call: stray/,
    ],
    [
      'throws after its answer',
      'setTimeout(() => { throw new Error("late") }, 20); return text;',
      'error',
      /after it had returned its result: late/,
    ],
    ['throws a non-error', 'throw { code: 7 };', 'error', /\{"code":7\}/],
    ['throws nothing', 'throw undefined;', 'error', /undefined/],
    ['rejects', 'return Promise.reject("no");', 'error', /: no$/],
    ['exits', 'process.exit(0);', 'crashed', /exit code 0/],
    [
      'exits after its answer',
      'setTimeout(() => process.exit(4), 20); return text;',
      'crashed',
      /exit code 4, in a timer/,
    ],
    ['is killed', 'process.kill(process.pid, "SIGKILL");', 'crashed', /killed by SIGKILL/],
    ['returns a non-string', 'return { code: text.length };', 'error', /gave \{ code: 1000002 \}/],
  ])('a loader that %s', async (_, body, status, says) => {
    const app = withLoader(body);
    const { inspect } = session(app, { engine });
    const trace = await inspect('./src/index.js', {}, { timeout: body.startsWith('for') ? 2 : 60 });
    expect(outline(trace)).toEqual(['good.js normal ok', `bad.js normal ${status}`]);
    expect(trace.steps[0].output.text).toHaveLength(1e6 + 2);
    expect(trace.error.message).toMatch(/^bad\.js /);
    expect(trace.error.message).toMatch(says);
    expect((await inspect('./mark.js!./src/other.js')).result.text).toBe('\n// mark');
  });
}

/** The guilty loader is named: as it is loaded, after it has answered, and in a whole build. */
export function testBlame(engine, files = {}) {
  const withLoader = (body, top) => projectWith(body, top, files);

  sampled(2).each([
    ['loops', 'for (;;);', 'timeout'],
    ['exits', 'process.exit(3);', 'crashed'],
    ['throws', 'throw new Error("at the top");', 'error'],
  ])('a loader that %s while it is loaded', async (_, top, status) => {
    const trace = await withLoader('', top).inspect(
      'src/index.js',
      '--engine',
      engine,
      '--timeout',
      status === 'timeout' ? '3' : '60',
    );
    expect(outline(trace)).toEqual([`bad.js normal ${status}`]);
    expect(trace).toMatchObject({
      code: 1,
      error: { message: expect.stringMatching(/^bad\.js.* loaded/) },
    });
  });

  sampled(2).each([
    ['setTimeout(() => process.exit(3), 100); return text;', /^bad\.js ended the process/],
    ['setTimeout(() => { for (;;); }, 100); return text;', /^bad\.js did not finish/],
  ])('the slow loader after it is not blamed for %s', async (body, says) => {
    const app = withLoader(body);
    app.write({
      // It is still at work whenever the fault comes.
      'slow.js': 'module.exports = () => new Promise((done) => setTimeout(done, 600_000));',
      'webpack.config.js': config("{ test: /index\\.js$/, use: ['./slow.js', './bad.js'] }"),
    });
    const flags = ['--engine', engine, '--timeout', '3'];
    const trace = await app.inspect('src/index.js', ...flags);
    expect([trace.error.message, trace.findings]).toEqual([expect.stringMatching(says), []]);
    expect((await app.build(...flags)).error.message).toMatch(says);
  });

  sampled(2).each(['for (;;);', 'process.exit(1);'])(
    'a build names the loader that does %s while it is loaded',
    async (top) => {
      expect(
        (await withLoader('', top).build('--engine', engine, '--timeout', '3')).error.message,
      ).toMatch(/^bad\.js /);
    },
  );

  sampled(2).each([
    ['for (;;);', /did not finish/],
    ['this.async();', /never called back/],
    ['process.exit(0);', /exit code 0/],
    ['this.async(); setTimeout(() => { throw new Error("stray") });', /stray/],
  ])('a build names the loader that does %s', async (body, says) => {
    const { code, error } = await withLoader(body).build('--engine', engine, '--timeout', '3');
    expect(code).toBe(1);
    expect(error.message).toMatch(/bad\.js/);
    expect(error.message).toMatch(says);
  });
}

/** Whatever a loader does to its process, that is survived, and nothing is left running. */
export function testProcesses(engine, files = {}) {
  const withLoader = (body, top) => projectWith(body, top, files);

  test('a loader that exhausts memory', async () => {
    const app = withLoader('for (const all = []; ; ) all.push(new Array(1e6).fill(0));');
    const { stdout } = await runCli(['inspect', 'src/index.js', '--engine', engine, '--json'], {
      cwd: app.root,
      env: { NODE_OPTIONS: '--max-old-space-size=200' },
    });
    const trace = JSON.parse(stdout);
    expect(outline(trace)).toEqual(['good.js normal ok', 'bad.js normal crashed']);
    expect(trace.error.message).toBe('bad.js ran out of memory.');
  });

  test('a loader that floods stdout', async () => {
    const app = withLoader(
      'const line = "y".repeat(1e5); for (let i = 0; i < 500; i++) { console.log(line); try { require("fs").writeSync(1, line) } catch {} } return "";',
    );
    const { code, stdout, stderr } = await app.run(
      'inspect',
      'src/index.js',
      '--engine',
      engine,
      '--json',
    );
    expect(code).toBe(0);
    expect(JSON.parse(stdout).steps[1].logs.at(-1)).toMatch(/not kept/);
    expect(stderr.length).toBeLessThan(200_000);
  });

  test('a loader that leaves timers and children behind', async () => {
    const app = withLoader(`${STARTS_CHILDREN} setInterval(() => {}, 10); return text;`);
    expect((await app.inspect('src/index.js', '--engine', engine)).code).toBe(0);
    expect(pidsIn(app)).toHaveLength(3);
    await expectNoneLeft(app);
  });

  test('cancel ends a looping loader and its children, and the next run works', async () => {
    const app = withLoader(`${STARTS_CHILDREN} for (;;);`);
    const { inspect } = session(app, { engine });
    const controller = new AbortController();
    const running = inspect('./src/index.js', {}, { signal: controller.signal, timeout: 600 });
    await expect.poll(() => pidsIn(app), { timeout: 60_000 }).toHaveLength(3);
    controller.abort();
    expect(outline(await running)).toEqual(['good.js normal ok', 'bad.js normal cancelled']);
    await expectNoneLeft(app);
    // The search for its uses meets the looping loader too, and gives up at the time limit.
    expect((await inspect('./src/other.js', {}, { timeout: 3 })).error).toBeUndefined();
  });

  test('nothing is left when the parent is killed while a loader loops', async () => {
    const app = withLoader(`${STARTS_CHILDREN} ${leavesMark('"looping"')} for (;;);`);
    const parent = spawn(
      process.execPath,
      [cliPath, 'inspect', 'src/index.js', '--engine', engine],
      { cwd: app.root, stdio: 'ignore' },
    );
    await expect
      .poll(() => fs.existsSync(app.path('looping')), { timeout: 60_000, interval: 500 })
      .toBe(true);
    expect(pidsIn(app).filter(isRunning)).toHaveLength(3);
    parent.kill('SIGKILL');
    await expectNoneLeft(app);
  });
}
