import { expect, test } from 'vitest';
import { config, marking, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';

const rule = (options) =>
  `{ test: /\\.js$/, loader: require.resolve('./loader.js'), options: ${options} }`;

test('a warm worker sees the unsaved text of a config, a loader and a file that it reads, and then loses it', async () => {
  const app = project({
    'webpack.config.js': config(rule("{ from: 'disk' }")),
    'loader.js': marking('saved'),
    'note.txt': 'saved note',
    'src/index.js': '',
  });
  const { inspect } = session(app);
  const output = async (files) => {
    const overlays = Object.fromEntries(
      Object.entries(files).map(([name, text]) => [
        app.path(name),
        Buffer.from(text).toString('base64'),
      ]),
    );
    return (await inspect('./src/index.js', { overlays })).result.text.trim();
  };
  const reader =
    "module.exports = () => '// ' + require('fs').readFileSync(__dirname + '/note.txt');";
  expect(await output({})).toBe('// saved{"from":"disk"}');
  expect(await output({ 'webpack.config.js': config(rule("{ from: 'editor' }")) })).toBe(
    '// saved{"from":"editor"}',
  );
  expect(await output({ 'loader.js': reader })).toBe('// saved note');
  expect(await output({ 'loader.js': reader, 'note.txt': 'typed note' })).toBe('// typed note');
  expect(await output({})).toBe('// saved{"from":"disk"}');
});
