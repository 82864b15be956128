import { expect, test } from 'vitest';
import reports from '../cases/reports.mjs';
import { config } from '../support/fixture.mjs';
import { expectCured } from '../support/reports.mjs';
import { sampled } from '../support/sampled.mjs';
import { projectOn } from './matrix.mjs';

sampled(2).each([
  ['loader-too-new-for-webpack-4', 'sass-loader-12', true],
  ['postcss-config-not-found', 'tailwind', false],
])('%s is named, and cured', (name, install, isAdvice) => {
  const report = reports.find((it) => it.name === name);
  return expectCured(projectOn(install, report.files), report, { isAdvice });
});

const compiling = (loader, options, file, code) =>
  projectOn('native-compilers', {
    'package.json': '{}',
    'webpack.config.js': config(`{ test: /src/, loader: '${loader}', options: { ${options} } }`),
    'src/index.js': `import './${file}';`,
    [`src/${file}`]: code,
  });

sampled(2).each([
  ['swc-loader', 'JSX', '', 'a.js', 'console.log(<b />);'],
  ['swc-loader', 'TypeScript', "jsc: { parser: { syntax: 'ecmascript' } }", 'a.ts', 'let a: 1;'],
  ['esbuild-loader', 'JSX', '', 'a.js', 'console.log(<b />);'],
])('%s without %s is named, and cured', (loader, syntax, options, file, code) =>
  expectCured(compiling(loader, options, file, code), {
    request: `src/${file}`,
    names: `needs ${syntax} switched on`,
  }),
);

test('a mistake in the file is not blamed on how its compiler is set up', async () => {
  const trace = await compiling('swc-loader', '', 'a.js', 'console.log(<b>);').inspect('src/a.js');
  expect([trace.code, trace.findings]).toEqual([1, []]);
});
