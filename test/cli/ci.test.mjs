// `check --format` and `--max-warnings`.
import fs from 'node:fs';
import path from 'node:path';
import Ajv from 'ajv/dist/2020.js';
import addFormats from 'ajv-formats';
import { describe, expect, test } from 'vitest';
import { parseArguments } from '../../src/cli/arguments.ts';
import { formatGithub, withoutCommands } from '../../src/cli/ci/github.ts';
import { repositoryRoot } from '../../src/cli/ci/repository.ts';
import { formatSarif } from '../../src/cli/ci/sarif.ts';
import { emptyCheckReport } from '../../src/model/check-report.ts';
import { config, project } from '../support/fixture.mjs';
import { repository, runCli } from '../support/project.mjs';

const SCHEMA = 'node_modules/@microsoft/sarif-multitool-ts/assets/sarif-2.1.0.schema.json';
const ajv = addFormats(new Ajv({ strict: false, unicodeRegExp: false }));
const validate = ajv.compile(JSON.parse(fs.readFileSync(path.join(repository, SCHEMA), 'utf8')));

function readSarif(text) {
  const log = JSON.parse(text);
  validate(log);
  expect(validate.errors).toBeNull();
  return log.runs[0];
}
const uriOf = ({ locations }) => locations[0].physicalLocation.artifactLocation.uri;

/** Every line must be one whole command. */
const readCommands = (text) =>
  text
    .trimEnd()
    .split(/[\r\n]/)
    .map((line) => {
      const [, level, properties, message] = /^::(error|warning|notice) ([^:]*)::(.*)$/.exec(line);
      const pairs = properties.split(',').map((it) => it.split('=').map(decodeURIComponent));
      return { level, ...Object.fromEntries(pairs), message: decodeURIComponent(message) };
    });

const ODD_TEXT = '100%0A, a::b\n::error::forged\r\n  ::stop-commands::x ##[error]forged';
const ODD_NAME = 'a,b%0A::c\n::error::d #?.js';
const ANY_COMMAND = /^\s*::|##\[/m;

describe.skipIf(process.platform === 'win32')('a report', () => {
  const at = (name) => `/repo/web/${name}`;
  const report = {
    ...emptyCheckReport(),
    setup: { root: '/repo/web', config: at('webpack.config.js') },
    findings: [
      {
        code: 'no-loader',
        severity: 'error',
        problem: `No rule takes ${at('a.txt')}.`,
        fix: 'Add one.',
        evidence: [],
        location: { file: at('webpack.config.js'), line: 3 },
        modules: ['a.txt', 'a.txt', ODD_NAME].map((it) => ({ file: at(it) })),
      },
    ],
    errors: [
      { message: ODD_TEXT, location: { file: at('b.js'), line: 2, column: 5 } },
      { message: 'Of a plugin' },
    ],
    warnings: [{ message: 'Far away', module: '/elsewhere/[c].js' }],
    notices: ['Types were not checked.'],
    error: { kind: 'build', message: 'Found 3 errors in 4 modules.' },
  };

  test('as workflow commands has every entry and file, with its text unharmed', () => {
    expect(readCommands(formatGithub(report, '/repo'))).toMatchObject([
      {
        level: 'error',
        file: 'web/a.txt',
        title: 'Loader Chain (no-loader)',
        message: 'No rule takes web/a.txt.\nAdvice: Add one.\nAt web/webpack.config.js:3',
      },
      { level: 'error', file: 'web/b.js', line: '2', col: '5', message: ODD_TEXT },
      { level: 'error', message: 'Of a plugin' },
      { level: 'warning', message: '/elsewhere/[c].js: Far away' },
      { level: 'error', file: `web/${ODD_NAME}` },
      { level: 'notice', message: 'Types were not checked.' },
      { level: 'notice', message: 'Found 3 errors in 4 modules.' },
    ]);
  });

  test('as SARIF fits the schema, and each result has a rule and a place', () => {
    const text = formatSarif(report, '/repo');
    expect(text).not.toMatch(ANY_COMMAND);
    const { results, invocations, tool } = readSarif(text);
    expect(results.map((it) => [it.ruleId, it.level, decodeURIComponent(uriOf(it))])).toEqual([
      ['no-loader', 'error', 'web/a.txt'],
      ['build-error', 'error', 'web/b.js'],
      ['build-error', 'error', 'web/webpack.config.js'],
      ['build-warning', 'warning', 'file:///elsewhere/[c].js'],
      ['no-loader', 'error', `web/${ODD_NAME}`],
    ]);
    for (const { ruleId, ruleIndex } of results)
      expect(tool.driver.rules[ruleIndex].id).toBe(ruleId);
    expect(results[1].message.text).toBe(ODD_TEXT);
    expect(invocations).toMatchObject([
      {
        executionSuccessful: true,
        toolExecutionNotifications: [{ message: { text: 'Types were not checked.' } }, {}],
      },
    ]);
  });

  test('of which one config could not be checked is no successful run', () => {
    const stopped = { ...report, covered: [{}, { error: report.error }] };
    expect(readSarif(formatSarif(stopped, '/repo')).invocations[0].executionSuccessful).toBe(false);
    expect(readCommands(formatGithub(stopped, '/repo')).at(-1).level).toBe('error');
  });
});

test.each([
  ['::error::a', '> ::error::a'],
  ['a\n \u200b::error::a', 'a\n \u200b> ::error::a'],
  ['a ##[error]b', 'a ## [error]b'],
  ['a::before { color: #fff }', 'a::before { color: #fff }'],
])('in a log, %j is written as %j', (text, written) => {
  expect(withoutCommands(text)).toBe(written);
});

test("paths start from git's top level, or else from the project", () => {
  const app = project({ 'linked/.git': 'gitdir: elsewhere', 'linked/web/a': '', 'web/src/a': '' });
  expect(repositoryRoot(app.path('linked/web'), app.path('linked/web'))).toBe(app.path('linked'));
  expect(repositoryRoot(app.path('web/src'), app.path('web'))).toBe(app.path('web'));
  expect(repositoryRoot(app.root, app.path('web'))).toBe(app.root);
});

test.each([
  ['check --format xml', '--format must be one of text, github, sarif, not "xml".'],
  ['check --format sarif --json', 'Give --json or --format sarif, not both.'],
  ['build --format github', '--format goes only with check.'],
  ['rules --max-warnings 1', '--max-warnings goes only with check.'],
  ['check --max-warnings -1', '--max-warnings takes a whole number from 0 up, not "-1".'],
  ['check --max-warnings 1.5', 'not "1.5"'],
  ['check --max-warnings=', 'not ""'],
])('`%s` is refused', (line, message) => {
  expect(() => parseArguments(line.split(' '))).toThrow(message);
});

test('a real warning is annotated from the top level, and fails only above the limit', async () => {
  const app = project({
    '.git/HEAD': '',
    'web/webpack.config.js': config("{ test: /index/, loader: './warns.js' }"),
    'web/warns.js': `module.exports = function (text) { this.emitWarning(new Error(${JSON.stringify(ODD_TEXT)})); return text; };`,
    'web/src/index.js': '',
  });
  const check = (line) => runCli(['check', ...line.split(' ')], { cwd: app.path('web') });
  const [over, within] = await Promise.all([
    check('--format github --max-warnings 0 --verbose'),
    check('--format sarif --max-warnings 1'),
  ]);
  expect([over.code, within.code]).toEqual([1, 0]);
  expect(readCommands(over.stdout)).toMatchObject([
    { level: 'warning', file: 'web/src/index.js', message: expect.stringContaining('a::b\n::e') },
    { level: 'error', message: 'Found 1 warning in 1 module, and --max-warnings allows 0.' },
  ]);
  expect(over.stderr).toContain('forged');
  expect(over.stderr + within.stderr).not.toMatch(ANY_COMMAND);
  expect(readSarif(within.stdout).results.map(uriOf)).toEqual(['web/src/index.js']);
});

test('a check that cannot start says so in the format that was asked for', async () => {
  const app = project({});
  const [github, sarif] = await Promise.all([
    app.run('check', '--format', 'github', '--config', 'no\n::error::such.js'),
    app.run('check', '--format=sarif', '--max-warnings', 'few'),
  ]);
  expect([github.code, sarif.code]).toEqual([2, 2]);
  expect(readCommands(github.stdout)).toMatchObject([
    { level: 'error', message: expect.stringContaining('There is no config file') },
  ]);
  expect(github.stderr).not.toMatch(ANY_COMMAND);
  expect(readSarif(sarif.stdout).invocations).toMatchObject([
    { executionSuccessful: false, toolExecutionNotifications: [{ level: 'error' }] },
  ]);
});
