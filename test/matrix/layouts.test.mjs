import fs from 'node:fs';
import { expect, test } from 'vitest';
import { config, marking, names } from '../support/fixture.mjs';
import { snapshot } from '../support/oracle.mjs';
import { runCli, runNode } from '../support/project.mjs';
import { managerPath } from './installs.mjs';
import { copyOf } from './matrix.mjs';

test.each([
  ['pnpm', 'pnpm', 'exec'],
  ['yarn-pnp', 'yarn', 'run'],
])('a %s monorepo with a linked package', async (name, manager, verb) => {
  const app = copyOf(name, {
    'packages/app/webpack.config.mjs': `import webpack from 'webpack';
      ${config("{ test: /\\.css$/, use: ['style-loader', 'css-loader'] }, { test: /kit.index/, loader: 'kit/mark.js' }", 'plugins: [new webpack.DefinePlugin({})],').replace('module.exports =', 'export default')}`,
    'packages/app/src/index.js': 'import "kit/index.js"; import "./a.css";',
    'packages/app/src/a.css': '@import "kit/b.css";',
    'packages/kit/index.js': 'export const kit = 1;',
    'packages/kit/b.css': '.b { top: 0 }',
    'packages/kit/mark.js': marking('mark'),
  });
  const cwd = app.path('packages/app');
  const fields = {
    ...JSON.parse(app.read('packages/app/package.json')),
    scripts: { build: 'webpack' },
  };
  app.write({ 'packages/app/package.json': JSON.stringify(fields) });
  const own = await runNode([managerPath(manager), verb, 'webpack'], { cwd });
  expect(own.code, own.stdout + own.stderr).toBe(0);
  const expected = snapshot(`${cwd}/dist`);
  fs.rmSync(`${cwd}/dist`, { recursive: true });
  expect((await runCli(['build'], { cwd })).code).toBe(0);
  expect(snapshot(`${cwd}/dist`)).toEqual(expected);

  const css = await app.inspect('packages/app/src/a.css');
  expect([css.setup.command, css.notices]).toEqual(['webpack', []]);
  expect([css.engine.name, names(css), css.findings]).toEqual([
    'webpack',
    ['style-loader', 'css-loader'],
    [],
  ]);
  expect(css.children[0].children.map(({ resourcePath }) => resourcePath)).toEqual([
    app.path('packages/kit/b.css'),
  ]);

  const linked = await app.inspect('packages/kit/index.js');
  expect(linked.setup.root).toBe(cwd);
  expect(linked.result.text).toBe('export const kit = 1;\n// mark');
  expect(expected['main.js']).toContain('const kit = 1;\n// mark');

  const missing = await app.inspect(
    'absent-loader!./a.css',
    '--issuer',
    'packages/app/src/index.js',
  );
  expect(missing.findings[0].message).toContain(`${manager} add -D absent-loader`);
});
