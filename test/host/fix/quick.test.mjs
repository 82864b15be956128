import fc from 'fast-check';
import { expect, test } from 'vitest';
import { extensionsIn, withExtension } from '../../../src/host/checks/edits/extension-pattern.ts';
import { differencesBetween } from '../../../src/host/fix/config-difference.ts';
import { findByHalves } from '../../../src/host/fix/halves.ts';
import { smallestSet } from '../../../src/host/fix/history/causing-hunks.ts';
import { hunksOf, withoutHunks } from '../../../src/host/fix/history/hunks.ts';
import { isMeantBy } from '../../../src/host/fix/meant-differences.ts';

test.each([
  [/\.[jt]s$/, 'jsx', /\.[jt]sx?$/],
  [/\.(js|ts)$/i, 'tsx', /\.(js|tsx?)$/i],
  [/\.m?js$/, 'cjs', /\.(m?js|cjs)$/],
  [/\.(?:png|jpe?g)(\?.*)?$/, 'gif', /\.(?:png|jpe?g|gif)(\?.*)?$/],
  [/\.css$|\.s[ac]ss$/, 'less', /\.css$|\.(s[ac]ss|less)$/],
  [/.*\.svg/, 'png', /.*\.(svg|png)/],
])('%s with .%s is %s', (pattern, extension, wider) => {
  expect(withExtension(String(pattern), extension)).toBe(String(wider));
});

test.each([/\.module\.css$/, /\.[a-z]+$/, /src/, /\.js\w/])(
  '%s is no list of extensions',
  (pattern) => {
    expect(extensionsIn(String(pattern))).toBeUndefined();
  },
);

test('halving finds the one guilty item, in few runs', async () => {
  await fc.assert(
    fc.asyncProperty(fc.integer({ min: 1, max: 200 }), fc.nat(), async (count, pick) => {
      const guilty = pick % count;
      let runs = 0;
      const without = async (items) => (runs++, items.includes(guilty) ? 'gone' : 'same');
      expect(await findByHalves([...Array(count).keys()], without)).toBe(guilty);
      expect(runs).toBeLessThanOrEqual(Math.ceil(Math.log2(count)) + 2);
    }),
    { seed: 1 },
  );
});

test('an item that only leads to another failure is not blamed', async () => {
  const without = async (items) =>
    items.includes(0) ? 'other' : items.includes(5) ? 'gone' : 'same';
  expect(await findByHalves([0, 1, 2, 3, 4, 5], without)).toBe(5);
  expect(await findByHalves([0, 1], without)).toBeUndefined();
});

const withRules = (...rules) => ({ module: { rules } });
const unmeant = (before, after, ...changes) =>
  differencesBetween(before, after).filter((it) => !isMeantBy({ changes }, it));

test("a rule's other spelling is no difference, and a loader that is lost with a new one is", () => {
  const before = withRules({ test: '/a/', loader: 'x', options: { b: 1 } });
  const listed = (...use) => withRules({ test: '/a/', use });
  const kept = { loader: 'x', options: { b: 1 } };
  expect(differencesBetween(before, listed(kept))).toEqual([]);
  expect(unmeant(before, listed('y', kept), { type: 'add-loader' })).toEqual([]);
  expect(unmeant(before, listed('y', 'x'), { type: 'add-loader' })).toMatchObject([
    { kind: 'removed', what: 'x' },
  ]);
});

test('a new alias may not cost another', () => {
  const aliases = (alias) => ({ resolve: { alias } });
  const change = { type: 'set-path', path: ['resolve', 'alias', 'b'] };
  expect(unmeant(aliases({ a: 1 }), aliases({ a: 1, b: 2 }), change)).toEqual([]);
  expect(unmeant(aliases({ a: 1 }), aliases({ b: 2 }), change)).toEqual([
    { path: ['resolve', 'alias', 'a'], kind: 'removed' },
  ]);
});

test('the smallest set of changes is the guilty one', async () => {
  await fc.assert(
    fc.asyncProperty(fc.uniqueArray(fc.nat(19), { minLength: 1, maxLength: 3 }), async (guilty) => {
      const suffices = async (some) => guilty.every((it) => some.includes(it));
      expect((await smallestSet([...Array(20).keys()], suffices)).sort()).toEqual(guilty.sort());
    }),
    { seed: 1 },
  );
});

test('to take back every hunk gives the old file', () => {
  const file = fc
    .array(fc.constantFrom('a\n', 'b\n', 'grün\n', '\n'), { maxLength: 12 })
    .map((it) => Buffer.from(it.join('')));
  fc.assert(
    fc.property(file, file, (old, now) => {
      const restored = withoutHunks(hunksOf({ file: 'f', old, now })).f;
      expect(restored === undefined ? now : Buffer.from(restored, 'base64')).toEqual(old);
    }),
    { seed: 1 },
  );
});
