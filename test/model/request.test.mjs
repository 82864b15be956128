import fc from 'fast-check';
import { expect, test } from 'vitest';
import webpack from 'webpack';
import {
  parseRequest,
  requestForFile,
  splitLoader,
  splitResource,
  stringifyRequest,
} from '../../src/model/request.ts';

const piece = fc.constantFrom(
  'a',
  'b',
  './',
  '-',
  '!',
  '!!',
  '!=!',
  '=',
  '?',
  '#',
  '\0#',
  '\0!',
  'x=1',
  '{"k":"v"}',
  'data:',
  'C:\\',
  ' ',
  'é',
);
const request = fc.array(piece, { minLength: 1, maxLength: 8 }).map((pieces) => pieces.join(''));
const seeded = { seed: 1, numRuns: 2000 };

test('a request round-trips, and each segment knows its place', () => {
  fc.assert(
    fc.property(request, (text) => {
      const parsed = parseRequest(text);
      const segments = [...parsed.loaders, parsed.resource];
      for (const { text: part, start } of segments)
        expect(text.slice(start, start + part.length)).toBe(part);
      // A run of separators is one separator.
      if (!/[^!]!!|!!!/.test(text)) expect(stringifyRequest(parsed)).toBe(text);
    }),
    seeded,
  );
});

test('any file name survives being a request', () => {
  const name = fc.string({ unit: fc.constantFrom('a', '#', '?', ' ', '/', 'é') });
  fc.assert(
    fc.property(name, (file) => splitResource(requestForFile(file)).path === file),
    seeded,
  );
});

/** What the real factory sets out to resolve, and which of three probing rules it keeps. */
function readByWebpack() {
  const rules = [undefined, 'pre', 'post'].map((enforce) => ({
    enforce,
    loader: `rule-${enforce}`,
  }));
  // With this resolver plugin every name exists, and is its own path.
  const unchanged = {
    apply: (resolver) =>
      resolver
        .getHook('parsed-resolve')
        .tapAsync({ name: 'test', stage: -1 }, (it, _, done) =>
          done(null, { ...it, path: it.request }),
        ),
  };
  const compiler = webpack({
    mode: 'none',
    module: { rules },
    resolve: { plugins: [unchanged] },
    resolveLoader: { plugins: [unchanged] },
  });
  const params = compiler.newCompilationParams();
  compiler.newCompilation(params);
  return (text) =>
    new Promise((resolve, reject) => {
      const data = {
        context: '/',
        contextInfo: { issuer: '' },
        dependencies: [webpack.EntryPlugin.createDependency(text, {})],
      };
      params.normalModuleFactory.create(data, (error, { module }) =>
        error ? reject(error) : resolve(module),
      );
    });
}

test("the reading is webpack's", async () => {
  const read = readByWebpack();
  const word = fc.constantFrom('a', './b', '-c', 'd?x=1', 'e?{"k":"#"}', 'f\0!g');
  const wellFormed = fc
    .tuple(
      fc.constantFrom('', 'm.css!=!', '/m?q!=!'),
      fc.constantFrom('', '!', '-!', '!!'),
      fc.array(fc.tuple(word, fc.constantFrom('!', '!!')), { maxLength: 3 }),
      fc.constantFrom('/r', '/r?q', '/r?q#f'),
    )
    .map((parts) => parts.flat(2).join(''));

  const agrees = async (text) => {
    const module = await read(text);
    const { matchResource, prefix, loaders, resource } = parseRequest(text);
    const [inline, ruled] = [false, true].map((isRule) =>
      module.loaders.filter(({ loader }) => loader.startsWith('rule-') === isRule),
    );
    expect(
      inline.map(({ loader, options }) => [
        loader.replaceAll('\0', ''),
        options ? `?${options}` : '',
      ]),
    ).toEqual(loaders.map(({ text: it }) => Object.values(splitLoader(it))));
    expect(ruled).toHaveLength({ '': 3, '!': 2, '-!': 1, '!!': 0 }[prefix]);
    expect([module.matchResource, module.resource]).toEqual([matchResource, resource.text]);
  };
  await fc.assert(fc.asyncProperty(wellFormed, agrees), { seed: 1, numRuns: 300 });
});
