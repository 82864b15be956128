import { expect, test } from 'vitest';
import { config, project } from '../../support/fixture.mjs';
import { webpackCli } from '../../support/oracle.mjs';
import { session } from '../../support/session.mjs';

const typed = (options = '') =>
  project({
    'webpack.config.js': config(
      `{ test: /\\.ts$/, loader: 'ts-loader', options: { ${options} } }`,
      "entry: './src/a.ts', resolve: { extensions: ['.ts'] },",
    ),
    'tsconfig.json': '{ "compilerOptions": { "rootDir": "src", "types": [], "lib": ["es5"] } }',
    'src/a.ts': "import { word } from './b';\nexport const size: number = word;\n",
    'src/b.ts': "export const word = 'one';\n",
  });

test("a type error that fails the project's build is told, until its cause is mended", async () => {
  const app = typed();
  const { inspect } = session(app);
  expect((await webpackCli(app.root)).stdout).toContain('TS2322');
  expect((await inspect('./src/a.ts')).notices).toEqual([
    expect.stringMatching(/likely to fail the build.* Line 2: TS2322: Type 'string'/),
  ]);
  app.write({ 'src/b.ts': 'export const word = 1;\n' });
  expect((await inspect('./src/a.ts')).notices).toEqual([]);
});

test.each(['transpileOnly: true', 'ignoreDiagnostics: [2322]'])(
  'with %s the build passes, and nothing is said',
  async (options) => {
    const app = typed(options);
    const [trace, own] = await Promise.all([app.inspect('src/a.ts'), webpackCli(app.root)]);
    expect([trace.code, trace.notices, own.code]).toEqual([0, [], 0]);
  },
);
