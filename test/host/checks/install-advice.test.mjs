// What is advised for a package that is not there. The folders are real, and no bundler runs.
import { expect, test } from 'vitest';
import { ProjectDisk } from '../../../src/host/checks/disk.ts';
import { gatherFacts } from '../../../src/host/checks/examine.ts';
import { nearestNames } from '../../../src/host/checks/facts/spelling.ts';
import { diagnose, suggestionsFor } from '../../../src/host/checks/index.ts';
import { knownPackages } from '../../../src/model/loaders.ts';
import { emptyTrace, runningStep } from '../../../src/model/trace.ts';
import { makeEdits } from '../../../src/source/edits/index.ts';
import { project } from '../../support/fixture.mjs';

const INSTALLED = ['ts-loader', 'css-loader', 'graphql-loader', '@svgr/webpack', 'postcss-nested'];
const shop = (files) =>
  project(
    {
      'package.json': JSON.stringify({
        devDependencies: { 'rss-loader': '1', 'yaml-loader': '1', 'sass-laoder': '1' },
      }),
      'loaders/banner-loader.js': '',
      ...Object.fromEntries(INSTALLED.map((name) => [`node_modules/${name}/package.json`, '{}'])),
      ...files,
    },
    { packages: [] },
  );

function findingFor(app, fields) {
  const input = { ...emptyTrace('./a.txt'), resourcePath: app.path('a.txt'), ...fields };
  gatherFacts(input, new ProjectDisk(app.root));
  const trace = diagnose(input);
  expect(trace.findings).toHaveLength(1);
  return { ...trace.findings[0], suggestions: suggestionsFor(trace, trace.findings[0]) };
}

function missingLoader(app, name) {
  const rule = 'module.rules[0]';
  const location = { file: app.path('webpack.config.js'), line: 1 };
  const searched = [app.path('node_modules'), app.path('loaders')];
  return findingFor(app, {
    error: { kind: 'loader-not-found', message: '' },
    rules: [{ path: rule, loaders: [name], author: 'user', location }],
    evidence: { missingLoader: { name, origin: 'config', rule, searched, packageManager: 'npm' } },
  });
}

function failingPlugin(app, plugin, complaint) {
  app.write({ '.postcssrc': `{ "plugins": { "${plugin}": {} } }` });
  const settings = { found: [app.path('.postcssrc')], missing: [] };
  return findingFor(app, {
    error: { kind: 'loader', message: complaint },
    loaders: [{ name: 'postcss-loader', path: '/postcss-loader.js', origin: 'config' }],
    steps: [{ ...runningStep(0, 'normal'), status: 'error', errors: [complaint], settings }],
  });
}

test('a slip for a loader of the project is corrected by an edit', () => {
  const app = shop();
  for (const [written, meant] of [
    ['ts-laoder', 'ts-loader'],
    ['st-loader', 'ts-loader'],
    ['tsloader', 'ts-loader'],
    ['TS_Loader', 'ts-loader'],
    ['ts', 'ts-loader'],
    ['grapqhl-loader', 'graphql-loader'],
    ['grapql', 'graphql-loader'],
    ['@svgr/wepback', '@svgr/webpack'],
    ['css-laoder/locals', 'css-loader'],
    ['baner-loader', 'banner-loader'],
    ['yml-loader', 'yaml-loader'],
  ]) {
    const { fix, needsInstall, suggestions } = missingLoader(app, written);
    expect(fix, written).toContain(`Write ${meant}.`);
    expect(fix, written).not.toMatch(/install/i);
    expect(needsInstall).toBeUndefined();
    expect(suggestions.map(({ title }) => title)).toEqual([`Write ${meant}`]);
  }
});

test('an install is advised only for a name that looks sound', () => {
  const app = shop();
  const add = 'Run npm install --save-dev';
  const doubt = 'or correct the name. package.json does not list it, so check its spelling first.';
  for (const [written, advice] of [
    ['less-loader', `${add} less-loader, or correct the name.`],
    ['csv-loader', `${add} csv-loader, or correct the name.`],
    ['svg-loader', `${add} svg-loader, ${doubt}`],
    ['rss-loader', 'Run npm install: package.json lists rss-loader.'],
    ['bable-loader', `${add} babel-loader, and write that in place of bable-loader.`],
    ['sass-laoder', `${add} sass-loader, and write that in place of sass-laoder.`],
    [
      'stylus',
      `${add} stylus-loader, and write that in place of stylus. The ending -loader is never added for you.`,
    ],
  ]) {
    expect(missingLoader(app, written), written).toMatchObject({
      fix: advice,
      needsInstall: true,
      suggestions: [],
    });
  }
  for (const written of [
    'quux',
    'quux-laoder',
    '@kit/quux-loder',
    'Quux-loader',
    'quux/lib',
    './quux.js',
    'builtin:quux-loader',
  ]) {
    const { fix, needsInstall } = missingLoader(app, written);
    expect(fix, written).toMatch(/^Correct the (name|path)/);
    expect(fix, written).not.toMatch(/install |quux-loader/);
    expect(needsInstall).toBeUndefined();
  }
});

test('a plugin is judged in the same way, also where a tool advises installing it', () => {
  const app = shop();
  const unfound = (name) => failingPlugin(app, name, `Cannot find module '${name}'`).fix;
  expect(unfound('postcss-nestde')).toMatch(/ Write postcss-nested\.$/);
  expect(unfound('cssnanno')).toBe('Install cssnano, and write that in place of cssnanno.');
  expect(unfound('tailwindcss/nesting')).toBe('Install tailwindcss, or correct its name there.');
  expect(unfound('./own-plugin')).toBe('Correct that setting, or remove it.');

  const advised = (name) =>
    failingPlugin(app, name, `The plugin "${name}" failed. Please install ${name} first.`).fix;
  expect(advised('postcss-nestde')).toMatch(/ Write postcss-nested\.$/);
  expect(advised('cssnanno')).toBe('Install cssnano, and write that in place of cssnanno.');
  expect(advised('postcss-windy')).toBe('Please install postcss-windy first.');
});

test('the edit corrects the misspelt name, and not a longer one that starts with it', () => {
  const app = shop({ 'webpack.config.js': "use(['css-loader', 'css-loade']);\n" });
  const [suggestion] = missingLoader(app, 'css-loade').suggestions;
  expect(makeEdits(suggestion, { rules: new Map() })[0].files[0].diff.at(-1)).toBe(
    "+use(['css-loader', 'css-loader']);",
  );
});

test('every dropped, doubled or swapped letter of a known name leads back to it', () => {
  const known = knownPackages();
  for (const name of known.filter(({ length }) => length > 4)) {
    for (let at = 0; at < name.length - 1; at++) {
      const [before, one, two, after] = [
        name.slice(0, at),
        name[at],
        name[at + 1],
        name.slice(at + 2),
      ];
      const slips = [two, one + one + two, two + one].map((it) => before + it + after);
      for (const slip of slips.filter((it) => !known.includes(it))) {
        expect(nearestNames([slip], known), slip).toContain(name);
      }
    }
  }
});
