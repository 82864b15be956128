import fs from 'node:fs';
import { createRequire } from 'node:module';
import path from 'node:path';
import { expect, test } from 'vitest';
import { noticesFor } from '../../../src/engines/builtin/notices.ts';
import * as support from '../../../src/engines/builtin/support.ts';
import { repository } from '../../support/project.mjs';

const schema = createRequire(import.meta.url)('webpack/schemas/WebpackOptions.json');

/** The forms that a value may take, with the references followed. */
function formsOf(node) {
  if (node.$ref) return formsOf(schema.definitions[node.$ref.split('/').at(-1)]);
  return (node.anyOf ?? node.oneOf)?.flatMap(formsOf) ?? [node];
}
const optionsOf = (...nodes) => [
  ...new Set(nodes.flatMap(formsOf).flatMap(({ properties = {} }) => Object.keys(properties))),
];
const { definitions } = schema;
const byType = ({ properties }) => optionsOf(...Object.values(properties));
const parserOptions = byType(definitions.ParserOptionsByModuleType);
const generatorOptions = byType(definitions.GeneratorOptionsByModuleType);
const resolveOptions = optionsOf(definitions.ResolveOptions);

/** Each place that holds options: its path, its part of the table, and what the schema has there. */
const PLACES = [
  ['', 'config', optionsOf(schema)],
  ['entry.a.', 'entry', optionsOf(definitions.EntryDescription)],
  ...['output', 'module', 'optimization', 'experiments'].map((name) => [
    `${name}.`,
    name,
    optionsOf(schema.properties[name]),
  ]),
  ['module.rules[0].', 'rule', optionsOf(definitions.RuleSetRule)],
  ['module.parser.a.', 'parser', parserOptions],
  ['module.rules[0].parser.', 'parser', parserOptions],
  ['module.generator.a.', 'generator', generatorOptions],
  ['module.rules[0].rules[0].generator.', 'generator', generatorOptions],
  ...['resolve.', 'resolveLoader.', 'resolve.byDependency.a.', 'module.rules[0].resolve.'].map(
    (place) => [place, 'resolve', resolveOptions],
  ),
];

const configWith = (option, value) =>
  option
    .split(/\.|(?=\[)/)
    .reduceRight((inner, key) => (key === '[0]' ? [inner] : { [key]: inner }), value);

test.each(PLACES)(
  "each option of webpack's schema at '%s' is understood, harmless or reported",
  (place, section, keys) => {
    const { understood, harmless, onlyOff } = support.OPTIONS[section];
    expect(keys.length).toBeGreaterThan(5);
    for (const key of keys) {
      const isNamed = (value) =>
        noticesFor(configWith(place + key, value)).some((it) => it.includes(`: ${place}${key}`));
      const isListed = understood.includes(key) || harmless.includes(key);
      expect([isNamed('web'), isNamed(false)], key).toEqual([
        !isListed,
        !isListed && !onlyOff.includes(key),
      ]);
    }
    // The table has no misspelt name: what the schema lacks is from an older webpack.
    const older = {
      config: ['debug'],
      module: ['loaders'],
      rule: ['loaders', 'query'],
      experiments: ['layers'],
    };
    expect([...understood, ...harmless, ...onlyOff].filter((it) => !keys.includes(it))).toEqual(
      older[section] ?? [],
    );
  },
);

test("the manual's tables are the engine's", () => {
  const manual = fs.readFileSync(path.join(repository, 'docs/builtin-engine.md'), 'utf8');
  const cellsOf = (label) =>
    manual
      .split('\n')
      .find((line) => line.startsWith(`| ${label} |`))
      .split('|')
      .slice(2, -1)
      .map((cell) => [...cell.matchAll(/`(.+?)`/g)].map(([, name]) => name));
  for (const [section, lists] of Object.entries(support.OPTIONS)) {
    expect(cellsOf(section), section).toEqual(Object.values(lists));
  }
  const rows = {
    Targets: support.TARGETS,
    'Module types': support.MODULE_TYPES,
    'Placeholders of a chunk': support.PLACEHOLDERS.chunk,
    'Placeholders of an asset': support.PLACEHOLDERS.asset,
    'Magic comments': support.MAGIC_COMMENTS,
    'Names in code': support.NAMES,
  };
  for (const [label, names] of Object.entries(rows))
    expect(cellsOf(label)[0], label).toEqual(names);
});
