import fs from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { writeEdit } from '../../src/source/edits/apply.ts';
import { makeEdits } from '../../src/source/edits/index.ts';
import { project } from '../support/fixture.mjs';

const listed = (name, position, count) => ({ rule: 'rule', name, position, count });

/** The rule is the object that starts with `test`. */
function edit(text, changes, app = project({}, { packages: [] }), name = 'webpack.config.js') {
  app.write({ [name]: text });
  const lines = text
    .slice(0, text.search(/\{\s*test/))
    .replace('\ufeff', '')
    .split('\n');
  const location = { file: app.path(name), line: lines.length, column: lines.at(-1).length + 1 };
  return makeEdits(
    { title: '', changes },
    { config: app.path(name), rules: new Map([['rule', location]]) },
  )[0];
}

function edited(text, ...changes) {
  const made = edit(text, changes);
  writeEdit(made);
  return fs.readFileSync(made.files[0].file, 'utf8');
}

const inLines = (...use) =>
  `x = {\n\ttest: /a/,\n\tuse: [\n${use.map((it) => `\t\t${it}\n`).join('')}\t],\n};\n`;

test('a loader that moves takes its comments along', () => {
  const text = inLines('// reads', '"a", // first', '"b", /* second */', '"c" // last');
  expect(
    edited(text, { type: 'move-loader', loader: listed('c', 2, 3), to: listed('a', 0, 3) }),
  ).toBe(inLines('"c", // last', '// reads', '"a", // first', '"b" /* second */'));
});

test.each([
  ['before', ['// reads', '"a" // only'], ['"new",', '// reads', '"a" // only']],
  ['after', ['"a" // only'], ['"a", // only', '"new"']],
  ['after', ['"a",'], ['"a",', '"new",']],
])(
  'a loader that is added %s another follows the quotes, the indent, the line ends and the BOM',
  (side, before, after) => {
    const saved = (use) => `\ufeff${inLines(...use).replaceAll('\n', '\r\n')}`;
    expect(
      edited(saved(before), { type: 'add-loader', beside: listed('a', 0, 1), side, name: 'new' }),
    ).toBe(saved(after));
  },
);

test.each([
  ["x = { test: 1, loader: 'a' }", "x = { test: 1, loader: 'a', options: { b: { c: 1 } } }"],
  [
    'x = { test: 1, use: A.loader }',
    'x = { test: 1, use: { loader: A.loader, options: { b: { c: 1 } } } }',
  ],
  [
    "x = { test: 1, use: [...more, 'a'] }",
    "x = { test: 1, use: [...more, { loader: 'a', options: { b: { c: 1 } } }] }",
  ],
  [
    "const o = { b: true }; x = { test: 1, loader: 'a', options: o }",
    "const o = { b: { c: 1 } }; x = { test: 1, loader: 'a', options: o }",
  ],
])('an option is set in %s', (before, after) => {
  expect(
    edited(before, { type: 'set-option', loader: listed('a', 0, 1), path: ['b', 'c'], value: 1 }),
  ).toBe(after);
});

test.each([
  ["x = { test: 1, use: loadersFor('a') }", /computes the loaders/],
  ["x = { test: 1, loader: 'a', options: optionsFor() }", /computes options/],
  ["x = { test: 1, use: ['a?b'] }", /not written as an object/],
])('%s is left alone', (text, why) => {
  expect(() =>
    edit(text, [{ type: 'set-option', loader: listed('a', 0, 1), path: ['b'], value: 1 }]),
  ).toThrow(why);
});

test('a value goes after a spread, but no object that could hide one of the spread', () => {
  const text = "x = { test: 1, loader: 'a', options: { ...rest } }";
  const set = (...path) => ({ type: 'set-option', loader: listed('a', 0, 1), path, value: 1 });
  expect(edited(text, set('b'))).toBe(text.replace('rest', 'rest, b: 1'));
  expect(() => edit(text, [set('b', 'c')])).toThrow(/b may come from a spread/);
});

test('an object that loses its last option closes up', () => {
  const text = "x = { test: 1, loader: 'a', options: { b: 1 } }";
  expect(edited(text, { type: 'move-option', loader: listed('a', 0, 1), from: ['b'] })).toBe(
    text.replace('{ b: 1 }', '{}'),
  );
});

test('nothing in node_modules is edited, nor a file that has changed meanwhile', () => {
  const app = project({}, { packages: [] });
  const changes = [{ type: 'set-field', rule: 'rule', path: ['type'], value: 'asset' }];
  expect(() => edit('x = { test: 1 }', changes, app, 'node_modules/a/rules.js')).toThrow(
    /is in node_modules/,
  );
  const made = edit('x = { test: 1 }', changes, app);
  app.write({ 'webpack.config.js': 'x = { test: 2 }' });
  expect(() => writeEdit(made)).toThrow(/has changed since/);
  expect(app.read('webpack.config.js')).toBe('x = { test: 2 }');
});

test('in any layout, a change to a list gives the list that was meant, and keeps each comment', () => {
  const app = project({}, { packages: [] });
  const layouts = fc.record({
    remarks: fc.array(fc.constantFrom('', '// a, b]\n', '/* c */ '), {
      minLength: 2,
      maxLength: 5,
    }),
    gap: fc.constantFrom(' ', '\n  ', '\r\n\t', ''),
    ending: fc.constantFrom('', ','),
    kind: fc.constantFrom('move', 'add', 'remove'),
    picks: fc.tuple(fc.nat(), fc.nat()),
  });
  const holds = ({ remarks, gap, ending, kind, picks }) => {
    const names = remarks.map((_, at) => `l${at}`);
    const text = `({ test: 1, use: [${gap}${names.map((it, at) => `${remarks[at]}'${it}'`).join(`,${gap}`)}${ending}${gap}] })`;
    const [from, to] = picks.map((it) =>
      listed(names[it % names.length], it % names.length, names.length),
    );
    fc.pre(kind !== 'move' || from.position !== to.position);
    const without = names.toSpliced(from.position, 1);
    const [change, meant] = {
      move: [
        { type: 'move-loader', loader: from, to },
        without.toSpliced(to.position, 0, from.name),
      ],
      add: [
        { type: 'add-loader', beside: from, side: 'after', name: 'new' },
        names.toSpliced(from.position + 1, 0, 'new'),
      ],
      remove: [{ type: 'remove-loader', loader: from }, without],
    }[kind];
    writeEdit(edit(text, [change], app));
    const after = app.read('webpack.config.js');
    expect(new Function(`return ${after}`)().use).toEqual(meant);
    expect(after.match(/\/[/*]/g)?.length).toBe(text.match(/\/[/*]/g)?.length);
  };
  fc.assert(fc.property(layouts, holds), { seed: 14, numRuns: 400 });
});

test.each([
  [
    'a helper',
    "const css = (...more) => ['a', ...more]; x = { test: 1, use: css() }",
    "const css = (...more) => ['a', 'new', ...more]; x = { test: 1, use: css() }",
  ],
  [
    'a list that is pushed onto',
    "const use = []; if (on) use.push('a'); x = { test: 1, use }",
    "const use = []; if (on) use.push('a', 'new'); x = { test: 1, use }",
  ],
  [
    'a member of an object',
    "const all = { css: ['a'], js: ['b'] }; x = { test: 1, use: all.css.filter(Boolean) }",
    "const all = { css: ['a', 'new'], js: ['b'] }; x = { test: 1, use: all.css.filter(Boolean) }",
  ],
  [
    'a spread',
    "function shared() { return { use: ['a'] } } x = { test: 1, ...shared() }",
    "function shared() { return { use: ['a', 'new'] } } x = { test: 1, ...shared() }",
  ],
])('a loader is followed through %s', (_, before, after) => {
  expect(
    edited(before, { type: 'add-loader', beside: listed('a', 0, 1), side: 'after', name: 'new' }),
  ).toBe(after);
});

test('a field is set in the file that has it, through merge and an import', () => {
  const app = project(
    { 'base.mjs': "export const base = { resolve: { extensions: ['.js'] } };" },
    { packages: [] },
  );
  const text =
    "import { base } from './base.mjs';\nexport default merge(base, { module: { rules: [{ test: 1 }] } });";
  writeEdit(
    edit(
      text,
      [{ type: 'append-field', path: ['resolve', 'extensions'], value: '.ts', orElse: [] }],
      app,
    ),
  );
  expect([app.read('base.mjs'), app.read('webpack.config.js')]).toEqual([
    "export const base = { resolve: { extensions: ['.js', '.ts'] } };",
    text,
  ]);
});

test("a preset's option is set in a settings file, as JSON", () => {
  const app = project({ '.babelrc': '{ "presets": ["env", "preset-react"] }' }, { packages: [] });
  const file = app.path('.babelrc');
  writeEdit(
    edit(
      'x = { test: 1 }',
      [{ type: 'set-add-on-option', file, name: /react/, key: 'runtime', value: 'automatic' }],
      app,
    ),
  );
  expect(JSON.parse(app.read('.babelrc')).presets).toEqual([
    'env',
    ['preset-react', { runtime: 'automatic' }],
  ]);
});

test("a language's compiler goes among a helper's arguments, for that rule alone", () => {
  const text = "const css = (...more) => ['a', ...more]; x = { test: 1, use: css() }";
  const change = {
    type: 'add-loader',
    beside: listed('a', 0, 1),
    side: 'after',
    name: 'sass-loader',
  };
  expect(edited(text, change)).toBe(text.replace('css()', "css('sass-loader')"));
});
