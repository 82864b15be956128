import { expect, test } from 'vitest';
import { compareRuns, marksOf, summarizeComparison } from '../../../src/host/present/comparison.ts';
import { recorded, ROOT } from '../../support/recordings.mjs';

const outline = (comparison) =>
  comparison.pairs.map((pair) => [pair.name, ...marksOf(pair, comparison)].join(', '));

test('two modes are lined up, and the first output that differs is found', () => {
  const [production, development] = ['production', 'development'].map((mode) =>
    recorded(`two-modes/${mode}`),
  );
  const comparison = compareRuns(production, development, 'development');
  expect(outline(comparison)).toEqual([
    'Source',
    'first.js',
    'mark.js, options, output',
    'last.js, only in development',
  ]);
  expect(comparison.first.differences[0].detail).toBe(
    'mode is "production" in mode production, "development" in development',
  );
  expect(summarizeComparison(comparison)).toMatch(/first differs at mark\.js/);
  expect(outline(compareRuns(development, production, '')).at(-1)).toBe(
    'last.js, only in mode development',
  );
});

test('another folder is no difference, and another version of a loader is none in the content', () => {
  const ours = recorded('example/sheet');
  const { version } = ours.loaders.find(({ name }) => name === 'sass-loader').package;
  const theirs = JSON.parse(
    JSON.stringify(ours)
      .replaceAll(ROOT, '/home/another')
      .replaceAll(`"version":"${version}"`, '"version":"1.0.0"'),
  );
  const { pairs, first } = compareRuns(ours, theirs, 'old.json');
  expect(first).toBeUndefined();
  expect(pairs.flatMap(({ differences }) => differences)).toEqual([
    { what: 'version', detail: `${version} in today's run, 1.0.0 in old.json` },
  ]);
});

test('a run that fails is named as such', () => {
  const comparison = compareRuns(
    recorded('look-alikes/a-scss'),
    recorded('own-mistakes/a-scss'),
    '',
  );
  expect(comparison.first.name).toBe('Source');
  expect(summarizeComparison(comparison)).toMatch(/in the source.*fails.*Undefined variable/);
});
