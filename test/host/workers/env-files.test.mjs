import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, manifest, project } from '../../support/fixture.mjs';
import { session } from '../../support/session.mjs';

const appWith = ({ inConfig = '', inLoader = '', build = 'webpack' }) =>
  project({
    'package.json': manifest({ build }),
    'webpack.config.js': inConfig + config("{ test: /index/, loader: './says.js' }"),
    'says.js': `module.exports = () => { ${inLoader}; return '// ' + process.env.WORD };`,
    'src/index.js': '',
  });

test.each([
  ['the config loads', '.env', { inConfig: 'process.loadEnvFile();' }],
  ['a loader loads at each call', 'words', { inLoader: "process.loadEnvFile('words')" }],
  [
    'a flag of Node names',
    'words',
    { build: 'F=wor; node --env-file=${F}ds ../node_modules/webpack/bin/webpack.js' },
  ],
])('an edit of the variables that %s is noticed', async (_, file, parts) => {
  const app = appWith(parts);
  const { inspect } = session(app);
  for (const word of ['old', 'newer']) {
    app.write({ [file]: `WORD=${word}` });
    const { result, notices } = await inspect('./src/index.js');
    expect([result.text, notices]).toEqual([`// ${word}`, []]);
  }
});

test('so is a file of variables that appears', async () => {
  const app = appWith({ inConfig: 'try { process.loadEnvFile() } catch {}' });
  const { inspect } = session(app);
  expect((await inspect('./src/index.js')).result.text).toBe('// undefined');
  app.write({ '.env': 'WORD=here' });
  expect((await inspect('./src/index.js')).result.text).toBe('// here');
});

test('a config can load the variables that it has just written', async () => {
  const app = appWith({
    inConfig: "require('fs').writeFileSync('.env', 'WORD=made'); process.loadEnvFile();",
  });
  expect((await app.inspect('src/index.js')).result.text).toBe('// made');
  expect(fs.existsSync(app.path('.env'))).toBe(false);
});
